import { shallowEqual } from '@x/core'
import type { Ephemeral } from '@x/ephemeral'
import type { PagedOptions, PagedQuery, PagedQueryOptions } from '@x/query'
import type { Result } from './observer.ts'
import type { ScreenOptions, SelectOption, WithoutSelect } from './options.ts'
import { useResult, type Usage } from './use-results.ts'
import { useLoadedResults } from './use-suspense-query.ts'

/** The options of `usePagedQuery`, with `next`. */
export interface UsePagedOptions<T, P, Selected = T[]>
  extends PagedOptions<T, P>, ScreenOptions, SelectOption<T[], Selected> {}

/** The options of `usePagedQuery`, with `nextPage`. */
export interface UsePagedQueryOptions<T, P, Selected = T[]>
  extends PagedQueryOptions<T, P>, ScreenOptions, SelectOption<T[], Selected> {}

/** What `usePagedQuery` returns. */
export type UsePagedQueryResult<T, Selected = T[]> = Pick<
  PagedQuery<T>,
  'refetch' | 'loadMore' | 'hasMore' | 'loadPrevious' | 'hasPrevious' | 'isLoadingMore'
> & {
  /** What to show. Its value is the pages so far, or what `select` makes of them. */
  readonly state: Ephemeral<Selected>
}

/** The options of `useSuspensePagedQuery`. */
export type UseSuspensePagedOptions<T, P, Selected = T[]> = (
  | Omit<PagedOptions<T, P>, 'enabled' | 'initial' | 'isEmpty'>
  | Omit<PagedQueryOptions<T, P>, 'enabled' | 'initial' | 'isEmpty'>
) &
  SelectOption<T[], Selected>

/** What `useSuspensePagedQuery` returns. */
export type UseSuspensePagedQueryResult<T, Selected = T[]> = UsePagedQueryResult<T, Selected> & {
  /** The pages so far, or what `select` makes of them. */
  readonly data: Selected
}

const PAGED: Usage = {
  open: (client, options) =>
    client.pagedQuery(options as unknown as PagedOptions<unknown, unknown>),
  equals: shallowEqual,
}

/**
 * As `useQuery`, for data that comes a page at a time. The state holds the pages so far.
 *
 * @throws A `TypeError` or a `RangeError` for a bad option.
 * @example
 * const { state, hasMore, loadMore } = usePagedQuery({
 *   key: ['feed'],
 *   firstPage: 1,
 *   fetch: ({ page, signal }) => getFeed(page, signal),
 *   next: ({ last }) => last.next,
 * })
 */
export function usePagedQuery<T, P>(
  options: (UsePagedOptions<T, P> | UsePagedQueryOptions<T, P>) & WithoutSelect,
): UsePagedQueryResult<T>
/** `usePagedQuery` whose state holds what `select` makes of the pages. */
export function usePagedQuery<T, P, Selected = T[]>(
  options: UsePagedOptions<T, P, Selected> | UsePagedQueryOptions<T, P, Selected>,
): UsePagedQueryResult<T, Selected>
export function usePagedQuery<T, P, Selected>(
  options: UsePagedOptions<T, P, Selected> | UsePagedQueryOptions<T, P, Selected>,
): UsePagedQueryResult<T, Selected> {
  return toPagedResult(useResult(options, PAGED))
}

/**
 * `usePagedQuery` that suspends until there is a first page, and gives a failure of that page to the
 * error boundary. After that the pages stay on screen, and a failure shows in `state`.
 *
 * @throws The error of the first page or of `select`, for the nearest error boundary.
 * @example
 * const { data: pages, hasMore, loadMore } = useSuspensePagedQuery(feedQuery)
 */
export function useSuspensePagedQuery<T, P, Selected = T[]>(
  options: UseSuspensePagedOptions<T, P, Selected>,
): UseSuspensePagedQueryResult<T, NoInfer<Selected>> {
  const result = useLoadedResults([options], { ...PAGED, suspends: true })[0] as Result
  return { ...toPagedResult<T, Selected>(result), data: result.state.value as Selected }
}

function toPagedResult<T, Selected>({
  state,
  flags,
  observer,
}: Result): UsePagedQueryResult<T, Selected> {
  const { refetch, loadMore, loadPrevious } = observer.query as PagedQuery<T>
  return { state, ...flags, refetch, loadMore, loadPrevious } as UsePagedQueryResult<T, Selected>
}
