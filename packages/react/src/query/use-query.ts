import { refuse } from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import type { Query, QueryOptions } from '@x/query'
import { useMemo } from 'react'
import type { Result } from './observer.ts'
import type {
  AnyOptions,
  ArrayButNoTuple,
  DataOf,
  ScreenOptions,
  SelectedOf,
  SelectOption,
  ListItem,
  WithoutSelect,
} from './options.ts'
import { PLAIN, useResult, useResults } from './use-results.ts'

/** The options of `useQuery`. */
export interface UseQueryOptions<T, Selected = T>
  extends QueryOptions<T>, ScreenOptions, SelectOption<T, Selected> {}

/** What `useQuery` returns. */
export type UseQueryResult<T, Selected = T> = Pick<Query<T>, 'refetch'> & {
  /** What to show. With `select`, its value is the result of that. */
  readonly state: Ephemeral<Selected>
}

/**
 * Watches a key of the `QueryClient` that a `Provider` holds. The options may be written inline.
 *
 * @throws A `TypeError` or a `RangeError` for a bad option.
 * @example
 * const { state } = useQuery({ key: ['user', id], fetch: ({ signal }) => getUser(id, signal) })
 */
export function useQuery<T>(options: UseQueryOptions<T> & WithoutSelect): UseQueryResult<T>
/** `useQuery` whose state holds what `select` makes of the data. */
export function useQuery<T, Selected = T>(
  options: UseQueryOptions<T, Selected>,
): UseQueryResult<T, Selected>
export function useQuery<T, Selected>(
  options: UseQueryOptions<T, Selected>,
): UseQueryResult<T, Selected> {
  return toPublic(useResult(options, PLAIN)) as UseQueryResult<T, Selected>
}

/**
 * `useQuery` for a list of any length. The queries load side by side, and each fails alone.
 *
 * @throws A `TypeError` or a `RangeError` for a bad option.
 * @example
 * const [user, rooms] = useQueries([userQuery(id), roomsQuery])
 */
export function useQueries<T, Selected = T>(
  list: ArrayButNoTuple<UseQueryOptions<T, Selected>>,
): UseQueryResult<T, NoInfer<Selected>>[]
/** `useQueries` for two queries. */
export function useQueries<A, B, SA = A, SB = B>(
  list: readonly [UseQueryOptions<A, SA>, UseQueryOptions<B, SB>],
): [UseQueryResult<A, NoInfer<SA>>, UseQueryResult<B, NoInfer<SB>>]
/** `useQueries` for one query. */
export function useQueries<A, SA = A>(
  list: readonly [UseQueryOptions<A, SA>],
): [UseQueryResult<A, NoInfer<SA>>]
/** `useQueries` for three queries. */
export function useQueries<A, B, C, SA = A, SB = B, SC = C>(
  list: readonly [UseQueryOptions<A, SA>, UseQueryOptions<B, SB>, UseQueryOptions<C, SC>],
): [UseQueryResult<A, NoInfer<SA>>, UseQueryResult<B, NoInfer<SB>>, UseQueryResult<C, NoInfer<SC>>]
/** `useQueries` for four queries. */
export function useQueries<A, B, C, D, SA = A, SB = B, SC = C, SD = D>(
  list: readonly [
    UseQueryOptions<A, SA>,
    UseQueryOptions<B, SB>,
    UseQueryOptions<C, SC>,
    UseQueryOptions<D, SD>,
  ],
): [
  UseQueryResult<A, NoInfer<SA>>,
  UseQueryResult<B, NoInfer<SB>>,
  UseQueryResult<C, NoInfer<SC>>,
  UseQueryResult<D, NoInfer<SD>>,
]
/** `useQueries` for any list. Here TypeScript needs a type on the parameter of an inline `select`. */
export function useQueries<const List extends readonly ListItem<UseQueryOptions<never>>[]>(
  list: List,
): { -readonly [I in keyof List]: UseQueryResult<DataOf<List[I]>, SelectedOf<List[I]>> }
export function useQueries(list: readonly unknown[]): UseQueryResult<unknown>[] {
  if (!Array.isArray(list)) refuse('list', 'an array of options', list, TypeError)
  const results = useResults(list as AnyOptions[], PLAIN)
  return useMemo(() => results.map(toPublic), [results])
}

function toPublic({ state, observer }: Result): UseQueryResult<unknown> {
  return { state, refetch: observer.query.refetch }
}
