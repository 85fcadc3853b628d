import {
  abortError,
  abortReason,
  checkCount,
  checkFunction,
  checkOptional,
  checkOptions,
  checkSignal,
  onAbort,
} from '@x/core/internal'
import { untracked } from '@x/watchable'
import { lightDerive } from '@x/watchable/internal'
import { change, changeReporting } from './cache/change.ts'
import type { Entry } from './cache/entry.ts'
import { toMatcher } from './cache/filter.ts'
import { idOf } from './cache/key.ts'
import type { Layer } from './cache/layered-data.ts'
import { Store, type FilterAction } from './cache/store.ts'
import {
  readDehydrated,
  toDehydratedQuery,
  toDehydratedState,
  type DehydratedState,
} from './dehydrated.ts'
import { Environment } from './fetching/environment.ts'
import type { Waiter } from './fetching/pending-load.ts'
import { toSnapshot, type QuerySnapshot } from './inspection.ts'
import {
  checkBoolean,
  DEFAULT_POLICY,
  resolveOptions,
  toPolicy,
  type Policy,
} from './observing/resolved-options.ts'
import type {
  ClearOptions,
  DataKey,
  FetchOptions,
  PagedFetchOptions,
  PagedOptions,
  PagedQueryOptions,
  QueryClientOptions,
  QueryFilter,
  QueryKey,
  QueryOptions,
  TypedFilter,
  TypedKey,
} from './options.ts'
import { KeyedPagedQuery, type PagedQuery } from './paged-query.ts'
import { KeyedQuery, type Query } from './query.ts'

/** The hidden property of a client that holds its store, for extension.ts. */
export const STORE = Symbol.for('@x/query.store')

/**
 * A cache of remote data by key. On a server, make one for each request.
 *
 * Every method throws a `TypeError` or a `RangeError` for a bad argument. Those that write or fetch
 * throw a `DisposedError` after `dispose`.
 *
 * @example
 * const client = new QueryClient({ staleTime: 10_000, onError: (error) => showToast(error) })
 */
export class QueryClient implements Disposable {
  readonly #store: Store
  readonly #policy: Policy

  constructor(defaults: QueryClientOptions = {}) {
    this.#policy = toPolicy(defaults, DEFAULT_POLICY)
    const { maxEntries = 10_000, onError } = defaults
    checkCount('maxEntries', maxEntries)
    checkOptional(checkFunction, 'onError', onError)
    this.#store = new Store(maxEntries, this.#policy.gcTime, new Environment(defaults), onError)
    Object.defineProperty(this, STORE, { value: this.#store })
  }

  /** Its name, which also keeps Vue from wrapping it in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'QueryClient'
  }

  /** How long data counts as fresh for a query that sets no `staleTime` of its own. */
  get staleTime(): number {
    return this.#policy.staleTime
  }

  /**
   * Makes a view of a key. Nothing is fetched or kept until it is watched.
   *
   * @throws A `TypeError` or `RangeError` for a bad key or option.
   * @example
   * const rooms = client.query({ key: ['rooms'], fetch: ({ signal }) => getRooms(signal) })
   * const stop = rooms.watch((state) => render(state))
   */
  query<T>(options: QueryOptions<T>): Query<T> {
    const resolved = resolveOptions(options, this.#policy)
    return new KeyedQuery(this.#store, resolved, options.key) as Query<T>
  }

  /**
   * Makes a view of a key whose data comes a page at a time.
   *
   * @throws A `TypeError` or `RangeError` for a bad key or option.
   * @example
   * const feed = client.pagedQuery({
   *   key: ['feed'],
   *   firstPage: 1,
   *   fetch: ({ page, signal }) => getFeed(page, signal),
   *   next: ({ last }) => last.next,
   * })
   */
  pagedQuery<T, P>(options: PagedOptions<T, P>): PagedQuery<T>
  /** The same, with `nextPage`, for which only `undefined` ends the list. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- Each has its own documentation.
  pagedQuery<T, P>(options: PagedQueryOptions<T, P>): PagedQuery<T>
  pagedQuery(options: { key: QueryKey }): unknown {
    const resolved = resolveOptions(options, this.#policy, true)
    return new KeyedPagedQuery(this.#store, resolved, options.key)
  }

  /** For a paged query: loads its first page, or the pages that are held, and resolves to them all. */
  fetch<T, P>(options: PagedFetchOptions<T, P>): Promise<T[]>
  /**
   * Resolves to fresh data from the cache, or else from a request that it shares with everyone who
   * wants the key. Optimistic changes that may yet fail are left out.
   *
   * @example
   * const room = await client.fetch({ key: ['rooms', 7], fetch: () => getRoom(7) })
   */
  fetch<T>(options: FetchOptions<T>): Promise<T>
  fetch(given: Pick<FetchOptions<unknown>, 'key' | 'signal'>): Promise<unknown> {
    const store = this.#liveStore
    const options = resolveOptions(given, this.#policy)
    const { key, signal } = given
    const id = idOf(key)
    checkSignal(signal)
    if (signal?.aborted) return Promise.reject(abortReason(signal))

    return new Promise((resolve, reject) => {
      const entry = store.open(id, key)
      if (entry.isFreshFor(options)) {
        resolve(entry.data.confirmed)
        entry.update(() => entry.keepFor(options))
        return
      }
      const onEnd: Waiter['onEnd'] = (failure) => {
        stopListening()
        if (failure) reject(failure.error)
        else resolve(entry.data.confirmed)
      }
      const waiter = { options, onEnd }
      const stopListening = onAbort(signal, (reason) => {
        reject(reason)
        entry.update(() => entry.pending?.waiters?.delete(waiter))
      })
      entry.request(options, 'fetch', waiter)
    })
  }

  /** The data of a key from `queryOptions`, with its type. */
  getData<T>(key: DataKey<T>): T | undefined
  /** The data of a key as queries show it, or `undefined`. It is not tracked, and starts nothing. */
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters, @typescript-eslint/unified-signatures -- A plain key has no type.
  getData<T = unknown>(key: QueryKey): T | undefined
  getData(key: QueryKey): unknown {
    return this.#store.get(idOf(key))?.data.shown
  }

  /**
   * Writes fresh data, which no request that is already under way will replace. A function is given
   * the present data, without optimistic changes that may yet fail, and returns the new. If there is
   * no data and it returns `undefined`, nothing changes.
   *
   * @example
   * client.setData(['rooms', 7], savedRoom)
   */
  setData<T>(key: TypedKey<T>, data: T | ((current: T | undefined) => T | undefined)): void {
    const store = this.#liveStore
    const id = idOf(key)
    change(() => {
      let next: unknown = data
      if (typeof data === 'function') {
        const held = store.get(id)?.data
        next = (data as (current: unknown) => unknown)(held?.hasData ? held.accepted : undefined)
        if (next === undefined && !held?.hasData) return
      }
      store.open(id, key).set(next)
    })
  }

  /**
   * Edits the data of the keys that match, without claiming that it is fresh: its age, an
   * invalidation and any request under way all stay. Keys without data are skipped. A bare key is
   * exact here, since an updater fits one shape of data; pass `{ key }` for a prefix.
   *
   * @throws What `update` throws, and then nothing has changed.
   * @example
   * client.patch(['rooms'], (rooms: Room[]) => rooms.filter((room) => room.id !== 7))
   */
  patch<T>(filter: TypedFilter<T>, update: (data: T, key: QueryKey) => T): void {
    const store = this.#liveStore
    checkFunction('update', update)
    change(() => {
      const entries = store.find(toMatcher(filter, true)).filter(({ data }) => data.hasData)
      const results = entries.map(({ data, key }) => update(data.confirmed as T, key))
      entries.forEach((entry, index) => entry.patch(results[index]))
    })
  }

  /**
   * Marks the keys that match as out of date, and fetches those that are in use. Resolves when they
   * have settled, and never rejects.
   *
   * @example
   * await client.invalidate(['rooms'])
   */
  invalidate(filter?: QueryFilter): Promise<void>
  /** `invalidate` for the keys that begin with `keyPrefix`. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- `Parameters<…>` and `bind` see only the last.
  invalidate(keyPrefix?: QueryKey): Promise<void>
  invalidate(filter: QueryFilter = []): Promise<void> {
    const entries = this.#findLive(filter, 'invalidate')
    const loads: Promise<unknown>[] = []
    changeReporting(() => {
      for (const entry of entries) {
        entry.invalidate()
        const load = entry.settled()
        if (load) loads.push(load)
      }
    })
    return Promise.all(loads).then(() => undefined)
  }

  /**
   * Aborts the requests of the keys that match. Each state is what it was before them, and a waiting
   * `fetch` rejects with an `AbortError`.
   */
  cancel(filter: QueryFilter = []): void {
    const entries = this.#findLive(filter)
    const reason = abortError('The query was cancelled')
    change(() => {
      for (const entry of entries) entry.cancel(reason)
    })
  }

  /**
   * As `clear`, for the keys that match.
   *
   * @example
   * client.remove(['rooms', 7], { refetch: false })
   */
  remove(filter: QueryFilter, options?: ClearOptions): void {
    const refetch = shouldRefetch(options)
    const entries = this.#findLive(filter, 'remove')
    const reason = abortError('The query was removed')
    change(() => {
      this.#store.removeCount++
      this.#store.resets.bump()
      for (const entry of entries) entry.clear(reason, refetch)
    })
  }

  /** How many of the keys that match have a request under way. It is tracked. */
  fetching(filter: QueryFilter = []): number {
    const { changes, fetchingEntries } = this.#store
    const { matches } = toMatcher(filter)
    // Derived, so that a reader runs again only when the number is different.
    return lightDerive(() => {
      changes.track()
      return [...fetchingEntries].filter(matches).length
    })()
  }

  /**
   * Shows `change` of the data while `work` runs, and settles as that does. A failure takes back
   * this change alone. A success invalidates the key, and the change stays until newer data comes.
   * `change` is called again whenever the data beneath it changes, and must not alter its argument.
   */
  optimistic<T, R>(
    key: TypedKey<T>,
    change: (data: T) => T,
    work: () => R | PromiseLike<R>,
  ): Promise<R> {
    this.#store.checkNotDisposed()
    checkFunction('change', change)
    checkFunction('work', work)
    const layer = { change, isAccepted: false } as Layer
    return this.#runUnder(idOf(key), layer, work)
  }

  /**
   * Lists the keys that match, for debugging and for tools. It is tracked, and any change of any key
   * counts. Looking is not watching: it starts no fetch, and keeps no key from being evicted.
   */
  inspect(filter: QueryFilter = []): QuerySnapshot[] {
    this.#store.changes.track()
    return this.#store.find(toMatcher(filter)).map(toSnapshot)
  }

  /**
   * Copies the confirmed data of the keys that match into JSON, for `hydrate`. Errors and requests
   * are left out. `undefined`, `NaN`, `bigint`, `Date`, `Map` and `Set` come back as they were.
   *
   * @throws A `TypeError` with the path to what would not come back, such as an instance of a class.
   */
  dehydrate(filter?: QueryFilter): DehydratedState
  /** `dehydrate` for the keys that begin with `keyPrefix`. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- `Parameters<…>` and `bind` see only the last.
  dehydrate(keyPrefix?: QueryKey): DehydratedState
  dehydrate(filter: QueryFilter = []): DehydratedState {
    const entries = this.#store.find(toMatcher(filter)).filter(({ data }) => data.hasData)
    return toDehydratedState(entries.map(toDehydratedQuery))
  }

  /**
   * Takes in what `dehydrate` gave, except where this client has data as new or newer.
   *
   * @throws If the state is damaged or of another version, and then nothing has changed.
   */
  hydrate(state: DehydratedState): void {
    const store = this.#liveStore
    const queries = readDehydrated(state)
    change(() => {
      for (const { id, data, updatedAt, invalidated, cursors } of queries) {
        store.open(id).hydrate(data, updatedAt, invalidated, cursors)
      }
    })
  }

  /**
   * Forgets all data and aborts all requests, as on signing out. A waiting `fetch` rejects with an
   * `AbortError`. Keys that are still watched at the end of this tick load afresh, unless `refetch`
   * is false.
   *
   * @example
   * client.clear({ refetch: false })
   */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- `Parameters<…>` and `bind` see only the last.
  clear(options?: ClearOptions): void
  /** `clear` without options, which once bound can be the handler of any event. */
  clear(): void
  clear(options?: ClearOptions): void {
    const store = this.#liveStore
    const refetch = shouldRefetch(options)
    change(() => store.clear(abortError('The query client was cleared'), refetch))
  }

  /** Stops every request, timer and listener. The data can still be read. */
  dispose(): void {
    if (!this.#store.isDisposed) change(() => this.#store.dispose())
  }

  [Symbol.dispose](): void {
    this.dispose()
  }

  /** The store, for a call that a disposed client refuses. */
  get #liveStore(): Store {
    this.#store.checkNotDisposed()
    return this.#store
  }

  /** @param action What the caller is about to do to them, if that concerns stored copies too. */
  #findLive(filter: QueryFilter, action?: FilterAction): Entry[] {
    return untracked(() => this.#liveStore.find(toMatcher(filter), action))
  }

  async #runUnder<R>(id: string, layer: Layer, work: () => R | PromiseLike<R>): Promise<R> {
    const store = this.#store
    const { clearCount } = store
    // Before anything is changed, so that a `change` that throws only rejects.
    const data = store.get(id)?.data
    const shown = data?.hasData ? untracked(() => layer.change(data.shown)) : undefined
    store.open(id).addLayer(layer, shown)
    try {
      const result = await untracked(work)
      layer.isAccepted = true
      return result
    } finally {
      // After `clear` the key is another user's, and is left alone.
      if (store.clearCount === clearCount) store.get(id)?.settleLayer(layer)
    }
  }
}

function shouldRefetch(options: ClearOptions | undefined): boolean {
  checkOptions(options)
  const refetch = options?.refetch ?? true
  checkBoolean('refetch', refetch)
  return refetch
}
