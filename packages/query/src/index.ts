export type { DehydratedQuery, DehydratedState } from './dehydrated.ts'
export type {
  FetchContext,
  FetchOptions,
  PageContext,
  PagedQueryOptions,
  QueryClientOptions,
  QueryKey,
  QueryOptions,
} from './options.ts'
export type { PagedQuery } from './paged-query.ts'
export { QueryClient } from './query-client.ts'
export type { Query } from './query.ts'
