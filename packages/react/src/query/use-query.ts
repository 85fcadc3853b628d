import type { Query, QueryOptions } from '@x/query'
import { useShownState, type ScreenOptions } from './use-shown-state.ts'
import { openQuery, useView } from './use-view.ts'

/** The options of `useQuery`. */
export interface UseQueryOptions<T> extends QueryOptions<T>, ScreenOptions {}

/** What `useQuery` returns. */
export type UseQueryResult<T> = Pick<Query<T>, 'state' | 'refetch'>

/**
 * Watches a key of the `QueryClient` that a `Provider` holds. The options may be written inline.
 *
 * @example
 * const { state } = useQuery({ key: ['user', id], fetch: ({ signal }) => getUser(id, signal) })
 */
export function useQuery<T>(options: UseQueryOptions<T>): UseQueryResult<T> {
  const query = useView(options, openQuery<T>)
  return { state: useShownState(query, options), refetch: query.refetch }
}
