import type { RetryOptions } from '@x/retry'

/** Names a piece of data, from the general to the particular: `['rooms', 7]`. Matched by content. */
export type QueryKey = readonly unknown[]

/** What a `fetch` function is given. */
export interface FetchContext {
  /** Aborts when nobody wants the answer any more. */
  readonly signal: AbortSignal
}

/** What the `fetch` function of a paged query is given. */
export interface PageContext<P> extends FetchContext {
  /** Which page to fetch: `firstPage`, or a result of `nextPage`. */
  readonly page: P
}

/** What a client sets for all of its queries, and each may set otherwise. Times are milliseconds. */
export interface QueryDefaults {
  /**
   * How long data counts as fresh, so that asking for it starts no request.
   * @default 0
   */
  staleTime?: number | undefined
  /**
   * How long data is kept once nobody uses it. Of several for one key, the longest holds.
   * @default 300_000
   */
  gcTime?: number | undefined
  /**
   * How a failed request is tried again. A query's options replace the client's one by one.
   * @default three attempts, or one for an error whose `retryable` is `false`
   */
  retry?: RetryOptions | undefined
  /**
   * Whether watched data that is not fresh is fetched when the user comes back to the page.
   * @default true
   */
  refetchOnFocus?: boolean | undefined
  /**
   * Whether watched data that is not fresh is fetched when the browser goes online.
   * @default true
   */
  refetchOnReconnect?: boolean | undefined
}

/** The options of a `QueryClient`. */
export interface QueryClientOptions extends QueryDefaults {
  /**
   * How many keys that nobody uses are kept. The one that was used longest ago goes first.
   * @default 10_000
   */
  maxEntries?: number | undefined
}

interface SharedOptions<T> extends QueryDefaults {
  /** Names the data. It must hold everything that the answer depends on. */
  key: QueryKey
  /** Called with the data each time that a request succeeds while this query watches or waits. */
  onSuccess?: ((data: T) => void) | undefined
  /** Called with the error each time that a request is given up while this query watches or waits. */
  onError?: ((error: unknown) => void) | undefined
}

interface WatchOptions<T> extends SharedOptions<T> {
  /**
   * `false` stops every automatic fetch. `refetch` still works.
   * @default true
   */
  enabled?: boolean | undefined
  /**
   * What the state holds until there is data. It is never cached, so other queries do not see it.
   * @default no value
   */
  initial?: T | undefined
  /**
   * While watched, fetches again this long after each request has settled.
   * @default Infinity
   */
  interval?: number | undefined
  /**
   * Whether data makes the state `empty` instead of `success`. The state still holds it.
   * @default () => false
   */
  isEmpty?: ((data: T) => boolean) | undefined
}

interface Fetching<T> {
  /** Gets the data, and throws or rejects if it cannot. */
  fetch: (context: FetchContext) => T | PromiseLike<T>
}

/** The options of `QueryClient.query`. */
export interface QueryOptions<T> extends WatchOptions<T>, Fetching<T> {}

/** The options of `QueryClient.fetch`. */
export interface FetchOptions<T> extends SharedOptions<T>, Fetching<T> {
  /** Rejects this call with the signal's reason. The request goes on if others want it. */
  signal?: AbortSignal | undefined
}

/** The options of `QueryClient.pagedQuery`, whose data is an array of pages. */
export interface PagedQueryOptions<T, P> extends WatchOptions<T[]> {
  /** Gets one page, and throws or rejects if it cannot. */
  fetch: (context: PageContext<P>) => T | PromiseLike<T>
  /** The number or cursor of the first page. */
  firstPage: P
  /** The number or cursor of the page after `last`, or `undefined` at the end. */
  nextPage: (last: T) => P | undefined
}
