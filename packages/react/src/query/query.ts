import { checkFunction, checkOptional } from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import type { ChangeNotifier } from '@x/listenables'
import type { ReactNode } from 'react'
import { useListenable } from '../watching/use-listenable.ts'
import type { Result } from './observer.ts'
import type { SelectOption, WithoutSelect } from './options.ts'
import type { UseQueryOptions, UseQueryResult } from './use-query.ts'
import { checkQueryOptions, PLAIN, useResult } from './use-results.ts'

/** The props of `Query`. */
export interface QueryProps<T, Selected = T> {
  /** What `useQuery` takes. They are one prop because React keeps a prop named `key` to itself. */
  options: UseQueryOptions<T, Selected>
  /** Makes it render again, without a fetch, each time that it notifies. */
  updater?: ChangeNotifier
  /**
   * Given the state on screen and a new one of the same key, says whether to show the new one. It is
   * not asked when the data was cleared or removed.
   * @default every change is shown
   */
  shouldUpdate?: (previous: Ephemeral<Selected>, next: Ephemeral<Selected>) => boolean
  /** Shows the state. */
  children: (state: Ephemeral<Selected>, refetch: UseQueryResult<T>['refetch']) => ReactNode
}

/**
 * `useQuery` as a component: when the state changes, only this subtree renders again.
 *
 * @throws A `TypeError` or a `RangeError` for a bad option.
 * @example
 * <Query options={roomsQuery}>{(state) => state.value?.length ?? '…'}</Query>
 */
export function Query<T>(props: QueryProps<T> & { options: WithoutSelect }): ReactNode
/** `Query` whose state holds what `select` makes of the data. */
export function Query<T, Selected = T>(
  props: QueryProps<T, NoInfer<Selected>> & { options: SelectOption<T, Selected> },
): ReactNode
export function Query<T, Selected>({
  options,
  updater,
  shouldUpdate,
  children,
}: QueryProps<T, Selected>): ReactNode {
  checkQueryOptions(options)
  checkFunction('the child of Query', children)
  checkOptional(checkFunction, 'shouldUpdate', shouldUpdate)
  useListenable(updater)
  const usage = shouldUpdate && { ...PLAIN, shouldUpdate: filterOf(shouldUpdate) }
  const { state, observer } = useResult(options, usage ?? PLAIN)
  return children(
    state as Ephemeral<Selected>,
    observer.query.refetch as UseQueryResult<T>['refetch'],
  )
}

function filterOf<T>(
  shouldUpdate: (previous: Ephemeral<T>, next: Ephemeral<T>) => boolean,
): (previous: Result[], next: Result[]) => boolean {
  return ([previous], [next]) => {
    // A filter must not keep the data of another key on screen, nor data that was forgotten.
    if (!previous || next?.observer !== previous.observer) return true
    if (next.resetCount !== previous.resetCount) return true
    return shouldUpdate(previous.state as Ephemeral<T>, next.state as Ephemeral<T>)
  }
}
