export { Query, type QueryProps } from './query/query.ts'
export {
  usePagedQuery,
  type UsePagedQueryOptions,
  type UsePagedQueryResult,
} from './query/use-paged-query.ts'
export { useQuery, type UseQueryOptions, type UseQueryResult } from './query/use-query.ts'
export { useSuspenseQuery, type UseSuspenseQueryOptions } from './query/use-suspense-query.ts'
