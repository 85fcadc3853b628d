import { refuse } from '@x/core/internal'
import type { QueryOptions } from '@x/query'
import { useEffect, useMemo } from 'react'
import { release } from './retain.ts'
import type { Result } from './observer.ts'
import type {
  AnyOptions,
  ArrayButNoTuple,
  SelectedOf,
  SelectOption,
  ListItem,
  WithoutSelect,
} from './options.ts'
import { suspend } from './suspend.ts'
import { useQueryClient } from './use-query-client.ts'
import { checkQueryOptions, openQuery, useResults, type Usage } from './use-results.ts'

/** The options of `useSuspenseQuery`. */
export type UseSuspenseQueryOptions<T, Selected = T> = Omit<
  QueryOptions<T>,
  'enabled' | 'initial' | 'isEmpty'
> &
  SelectOption<T, Selected>

/** Without it, a component would fetch again, as it mounts, the data that it has just waited for. */
const LEAST_STALE_TIME = 1000

const SUSPENDING: Usage = {
  open: openQuery,
  suspends: true,
  // These hooks give only the data, so a refresh that brings the same data needs no render.
  equals: (previous, next) =>
    previous.length === next.length &&
    previous.every((result, index) => hasSameData(result, next[index] as Result)),
}

function hasSameData(a: Result, b: Result): boolean {
  if (a === b) return true
  const bothHaveData = a.observer === b.observer && a.state.hasValue && b.state.hasValue
  return bothHaveData && Object.is(a.state.value, b.state.value)
}

/**
 * The data of a key. Until there is some it suspends, and a failure goes to the error boundary.
 * Data that is on screen stays there through a refresh, even one that fails.
 *
 * @throws The error of the request or of `select`, for the nearest error boundary.
 * @example
 * const user = useSuspenseQuery({ key: ['user', id], fetch: ({ signal }) => getUser(id, signal) })
 */
export function useSuspenseQuery<T>(options: UseSuspenseQueryOptions<T> & WithoutSelect): T
/** `useSuspenseQuery` that returns what `select` makes of the data. */
export function useSuspenseQuery<T, Selected = T>(
  options: UseSuspenseQueryOptions<T, Selected>,
): Selected
export function useSuspenseQuery<T, Selected>(
  options: UseSuspenseQueryOptions<T, Selected>,
): Selected {
  return useData([options])[0] as Selected
}

/**
 * `useSuspenseQuery` for a list of any length. The queries load side by side, where several calls of
 * the single hook would load one after another.
 *
 * @throws The first error of a request or of a `select`, for the nearest error boundary.
 * @example
 * const [user, rooms] = useSuspenseQueries([userQuery(id), roomsQuery])
 */
export function useSuspenseQueries<T, Selected = T>(
  list: ArrayButNoTuple<UseSuspenseQueryOptions<T, Selected>>,
): NoInfer<Selected>[]
/** `useSuspenseQueries` for two queries. */
export function useSuspenseQueries<A, B, SA = A, SB = B>(
  list: readonly [UseSuspenseQueryOptions<A, SA>, UseSuspenseQueryOptions<B, SB>],
): [NoInfer<SA>, NoInfer<SB>]
/** `useSuspenseQueries` for one query. */
export function useSuspenseQueries<A, SA = A>(
  list: readonly [UseSuspenseQueryOptions<A, SA>],
): [NoInfer<SA>]
/** `useSuspenseQueries` for three queries. */
export function useSuspenseQueries<A, B, C, SA = A, SB = B, SC = C>(
  list: readonly [
    UseSuspenseQueryOptions<A, SA>,
    UseSuspenseQueryOptions<B, SB>,
    UseSuspenseQueryOptions<C, SC>,
  ],
): [NoInfer<SA>, NoInfer<SB>, NoInfer<SC>]
/** `useSuspenseQueries` for four queries. */
export function useSuspenseQueries<A, B, C, D, SA = A, SB = B, SC = C, SD = D>(
  list: readonly [
    UseSuspenseQueryOptions<A, SA>,
    UseSuspenseQueryOptions<B, SB>,
    UseSuspenseQueryOptions<C, SC>,
    UseSuspenseQueryOptions<D, SD>,
  ],
): [NoInfer<SA>, NoInfer<SB>, NoInfer<SC>, NoInfer<SD>]
/** `useSuspenseQueries` for any list. Here TypeScript needs a type on the parameter of an inline `select`. */
export function useSuspenseQueries<
  const List extends readonly ListItem<UseSuspenseQueryOptions<never>>[],
>(list: List): { -readonly [I in keyof List]: SelectedOf<List[I]> }
export function useSuspenseQueries(list: readonly unknown[]): unknown[] {
  if (!Array.isArray(list)) refuse('list', 'an array of options', list, TypeError)
  return useData(list)
}

function useData(list: readonly unknown[]): unknown[] {
  const results = useLoadedResults(list, SUSPENDING)
  return useMemo(() => results.map(({ state }) => state.value), [results])
}

/** `useResults` that suspends until every result has a value, or throws the first failure. */
export function useLoadedResults(given: readonly unknown[], usage: Usage): Result[] {
  const client = useQueryClient()
  given.forEach(checkQueryOptions)
  const list = given as readonly AnyOptions[]
  const results = useResults(
    list.map((options) => withLeastStaleTime(options, client.staleTime)),
    usage,
  )
  // The component watches its keys by now, which keeps their data in the cache.
  useEffect(() => {
    for (const { observer } of results) release(client, observer.keyId)
  }, [client, results])

  if (results.every(({ state }) => state.hasValue)) return results
  const missing = results.flatMap(({ state, observer }, index) => {
    if (state.hasValue) return []
    // If the query has data and the result has none, it was `select` that failed.
    if (state.isError && observer.query.state.hasValue) throw state.error
    return { id: observer.keyId, options: list[index] as AnyOptions, state }
  })
  return suspend(client, missing)
}

function withLeastStaleTime(options: AnyOptions, clientStaleTime: number): AnyOptions {
  const { staleTime = clientStaleTime } = options
  const isShort = staleTime >= 0 && staleTime < LEAST_STALE_TIME
  // On Node 20, adding a property to an object that was made by spreading is several times slower.
  return Object.assign({}, options, { staleTime: isShort ? LEAST_STALE_TIME : staleTime })
}
