import { runReporting } from '@x/core/internal'
import { Counter } from '@x/watchable/internal'
import type { Environment } from '../fetching/environment.ts'
import type { Answer } from '../fetching/fetch-run.ts'
import { Loader, type LoaderHost } from '../fetching/loader.ts'
import type { PendingLoad, Waiter } from '../fetching/pending-load.ts'
import { Poller, type PollerHost } from '../fetching/poller.ts'
import type { ResolvedOptions } from '../observing/resolved-options.ts'
import type { Failure, KeyState } from '../observing/state.ts'
import type { Watcher } from '../observing/watcher.ts'
import type { FetchReason, QueryKey } from '../options.ts'
import { changeReporting } from './change.ts'
import type { IdleNode } from './idle-list.ts'
import { keyOf } from './key.ts'
import { LayeredData, type Cursors, type Layer } from './layered-data.ts'
import { share } from './share.ts'

/** What an entry needs of the store that holds it. */
export interface EntryHost {
  readonly isDisposed: boolean
  readonly environment: Environment
  /** Whether `onError` callbacks are running. A fetch that they cause could fail again, and so loop. */
  isReportingError: boolean
  readonly onError: ((error: unknown, key: QueryKey | undefined) => void) | undefined
  countWatcher(change: 1 | -1): void
  /** Called after each update of an entry, which says whether its state is different. */
  commit(entry: Entry, hasChanged: boolean): void
}

/**
 * All that is known of one key, and who uses it. Only its own methods write its fields, and each
 * does so inside `update` or `updateInBatch`.
 */
export class Entry implements KeyState, LoaderHost, PollerHost {
  readonly id: string
  data = new LayeredData()
  /** Why the last request was given up, until data is written. */
  failure: Failure | undefined
  /** Whether the data is known to be out of date. */
  isInvalid = false
  /** Why its last request was started. */
  fetchReason: FetchReason | undefined
  /** The longest that any of its users has asked for. */
  gcTime: number | undefined
  idleNode: IdleNode<Entry> | undefined
  /** Added by the store when it lets go of the entry. */
  declare isEvicted?: true
  /** Added when `key` is first read. Most entries only ever need their id. */
  declare private knownKey?: QueryKey
  // A cache holds many entries, so each of the next four exists only while it is needed.
  #changes: Counter | undefined
  /** A lone watcher is held as it is: a `Set` would add a fifth to the heap of a watched key. */
  #watchers: Watcher | Set<Watcher> | undefined
  #loader: Loader | undefined
  #poller: Poller | undefined
  readonly #host: EntryHost
  /** When a request last began or the key was invalidated. Data from before is no answer to that. */
  #askedAt: number | undefined
  /** Set by `refetch: false`: polling, focus and reconnecting fetch nothing until someone asks. */
  #isPaused = false
  #isUpdating = false

  constructor(host: EntryHost, id: string) {
    this.#host = host
    this.id = id
  }

  /** It is read from the id, since the caller may have changed the key that it passed. */
  get key(): QueryKey {
    return (this.knownKey ??= keyOf(this.id))
  }

  get watchers(): Watcher[] | Set<Watcher> {
    const watchers = this.#watchers
    return watchers instanceof Set ? watchers : watchers ? [watchers] : []
  }

  get pending(): PendingLoad | undefined {
    return this.#loader?.pending
  }

  get isLoading(): boolean {
    // An error stays on screen during a back-off. Otherwise its view would unmount and mount again.
    return !!this.pending && !(this.pending.cancelBackoff && this.failure)
  }

  get isFetching(): boolean {
    return !!this.pending && !!this.#loader?.hasRuns
  }

  get isInUse(): boolean {
    return !!(this.#watchers || this.#loader?.isBusy || this.data.layers?.size)
  }

  /** Whether it has nothing that is worth keeping once nobody uses it. */
  get isBlank(): boolean {
    return !this.data.hasData && !this.failure && !this.#loader
  }

  /** The options to fetch with: those of someone who awaits the data, or of an enabled watcher. */
  get wantedBy(): ResolvedOptions | undefined {
    if (this.#host.isDisposed) return undefined
    for (const { options } of this.pending?.waiters ?? []) if (options) return options
    for (const { options } of this.watchers) if (options.enabled) return options
    return undefined
  }

  /** Makes whatever is running in the graph depend on this entry. */
  track(): void {
    ;(this.#changes ??= new Counter()).track()
  }

  /** Has all that watches this entry look at it again, once the present batch has ended. */
  publish(): void {
    this.#changes?.bump()
    const watchers = this.#watchers
    if (watchers instanceof Set) for (const watcher of watchers) watcher.schedule()
    else watchers?.schedule()
  }

  isFreshFor({ policy }: ResolvedOptions): boolean {
    const { staleTime } = policy
    // With the default of 0 there is no need to read the clocks.
    return !!staleTime && !this.isInvalid && !this.failure && this.data.age < staleTime
  }

  /**
   * Runs a change of this entry, and then does all that must follow any change: it sets the poll
   * timer, has the store tell the watchers and keep or evict the entry, and aborts requests that
   * nobody wants.
   */
  update(run: () => void): void {
    changeReporting(() => this.updateInBatch(run))
  }

  /** `update` for a caller who is inside `change` already, which spares the commonest calls a second. */
  updateInBatch(run: () => void): void {
    if (this.#isUpdating) {
      run()
      return
    }
    const { data, failure, isInvalid, isLoading, pending } = this
    const { version } = data
    const wantedPage = pending?.wantsPage
    this.#isUpdating = true
    runReporting(run)
    this.#isUpdating = false
    if (this.#loader?.isSpent) this.#loader = undefined
    this.#poller?.schedule()
    const isSame =
      data === this.data &&
      version === data.version &&
      failure === this.failure &&
      isInvalid === this.isInvalid &&
      isLoading === this.isLoading &&
      wantedPage === this.pending?.wantsPage
    this.#host.commit(this, !isSame)
    if (!this.#isAbandoned()) return
    // Not at once, since someone may return in the same tick, as React does in StrictMode.
    queueMicrotask(() => {
      if (this.#isAbandoned()) this.cancel()
    })
  }

  /** Keeps a key that has instances in it, since those cannot be read back from the id. */
  rememberKey(key: QueryKey): void {
    if (/(toJSON|Array|Buffer|View)\(/.test(this.id)) this.knownKey = key
  }

  /** Makes sure that the data is kept for as long as these options ask. */
  keepFor({ policy }: ResolvedOptions): void {
    this.gcTime = Math.max(this.gcTime ?? 0, policy.gcTime)
  }

  /** Call it inside `change`. */
  addWatcher(watcher: Watcher): void {
    this.updateInBatch(() => {
      watcher.start(this)
      const watchers = this.#watchers
      const { options } = watcher
      if (watchers instanceof Set) watchers.add(watcher)
      else this.#watchers = watchers ? new Set([watchers, watcher]) : watcher
      this.keepFor(options)
      if (options.enabled && options.interval) {
        ;(this.#poller ??= new Poller(this, this.#host.environment)).watchers.add(watcher)
      }
      this.#refresh(options, 'watcher')
      this.#host.countWatcher(1)
    })
  }

  removeWatcher(watcher: Watcher): void {
    this.update(() => {
      const watchers = this.#watchers
      if (watchers instanceof Set && watchers.size > 1) watchers.delete(watcher)
      else this.#watchers = undefined
      this.#poller?.watchers.delete(watcher)
      this.#host.countWatcher(-1)
    })
  }

  /** Fetches for someone who awaits the result, or shares the request that is under way. */
  request(options: ResolvedOptions, reason: FetchReason, waiter?: Waiter): void {
    this.update(() => {
      this.keepFor(options)
      // A running request for one more page refreshes none of the others, so it cannot be shared.
      if (reason !== 'page' && this.#loader?.isExtending) this.#markInvalid()
      this.#load(options, reason, waiter)
    })
  }

  /** The user is back at the page, or the browser is online again. */
  wake(reason: 'focus' | 'reconnect', isAllowed: (options: ResolvedOptions) => boolean): void {
    if (!this.#watchers || this.#isPaused) return
    this.update(() => {
      for (const { options } of this.watchers) {
        if (isAllowed(options)) this.#refresh(options, reason)
      }
    })
  }

  poll(): void {
    this.update(() => {
      if (!this.#isPaused) this.#loadIfWanted('poll')
    })
  }

  /** Writes data that is newer than the answer to any request under way. Call it inside `change`. */
  set(data: unknown): void {
    this.updateInBatch(() => {
      this.data.write(data)
      this.#markFresh()
    })
  }

  /** Edits the data. Its age, an invalidation and the requests under way stay as they are. */
  patch(data: unknown): void {
    this.update(() => this.data.edit(data))
  }

  hydrate(value: unknown, updatedAt: number, isInvalid: boolean, cursors?: Cursors): void {
    this.update(() => {
      const { data } = this
      if (data.hasData && updatedAt <= Math.max(data.updatedAt, data.hydratedAt ?? -Infinity))
        return
      data.cursors = cursors
      data.write(share(data.shown, value))
      data.markHydrated(updatedAt)
      // A page that is on its way would not fit the new list.
      if (updatedAt > (this.#askedAt ?? 0) || this.#loader?.isExtending) {
        this.#markFresh()
        if (isInvalid) this.invalidate()
      } else {
        this.isInvalid ||= isInvalid
        this.#loader?.discardSuperseded()
      }
    })
  }

  /**
   * Marks the data as out of date, and fetches it if someone awaits it or an enabled query watches.
   * Call it inside `change`.
   */
  invalidate(): void {
    this.updateInBatch(() => {
      this.#markInvalid()
      this.#loadIfWanted(this.#host.isReportingError ? 'error' : 'invalidation')
    })
  }

  /** Resolves when the load that follows an invalidation has ended, if one does. */
  settled(): Promise<unknown> | undefined {
    const { pending } = this
    if (!pending || !this.wantedBy) return undefined
    return new Promise((onEnd) => (pending.waiters ??= new Set()).add({ onEnd }))
  }

  addLayer(layer: Layer, shown: unknown): void {
    this.update(() => this.data.add(layer, shown))
  }

  settleLayer(layer: Layer): void {
    this.update(() => {
      this.data.settle(layer)
      if (!layer.isAccepted) return
      this.invalidate()
      // There is no telling whether their answers have the change in them.
      this.#loader?.discardSuperseded()
    })
  }

  /** Aborts the requests, and fails those who wait for them. */
  cancel(reason?: unknown): void {
    this.update(() => this.#loader?.abort(reason))
  }

  /** Forgets the data, and whatever was on its way. */
  clear(reason: unknown, refetch: boolean): void {
    this.update(() => {
      this.data = new LayeredData()
      this.failure = undefined
      this.isInvalid = false
      this.#isPaused = !refetch
      const loader = this.#loader
      // The back-off after failures lasts only for a key that is watched, since only that can loop.
      if (!this.#watchers) this.#loader = undefined
      loader?.abort(reason)
      if (refetch && this.wantedBy) (this.#loader ??= new Loader(this)).loadAfterClear()
    })
  }

  /** Stops all work, and leaves the data to be read. */
  dispose(reason: unknown): void {
    this.#poller?.watchers.clear()
    this.cancel(reason)
  }

  /** Gives the key an error that did not come from a request. Call it inside `update`. */
  fail(error: unknown): void {
    this.failure ??= { error }
  }

  onRunStart(reason: FetchReason): void {
    this.#askedAt = Date.now()
    this.fetchReason = reason
  }

  applyAnswer(answer: Answer, isCurrent: boolean): void {
    const { data } = this
    // The error of a refresh is about the pages that are held, so a further page does not end it.
    const kept = answer.isPartial ? this.failure?.ofRefresh : undefined
    const { failure } = answer
    if (failure) {
      this.failure = { ...failure, ofRefresh: answer.isPartial ? kept : failure }
      return
    }
    this.failure = kept && { ...kept, ofRefresh: kept }
    data.cursors = answer.cursors
    if (answer.isPartial) {
      data.edit(answer.data)
    } else {
      data.write(share(data.shown, answer.data), answer.arrivedAt)
      if (isCurrent) this.isInvalid = false
    }
  }

  report(waiters: Set<Waiter> | undefined, failure: Failure | undefined): void {
    const host = this.#host
    const { data } = this
    const value = data.confirmed
    const users: (ResolvedOptions | undefined)[] = []
    const note = ({ options }: Watcher | Waiter): void => {
      if (options?.onSuccess ?? options?.onError) users.push(options)
    }
    this.watchers.forEach(note)
    waiters?.forEach(note)
    if (!users.length && !failure) return
    host.isReportingError = !!failure
    // A query that both watches and waits is told once.
    for (const options of new Set(users)) {
      runReporting(() => {
        if (failure) options?.onError?.(failure.error)
        // An earlier callback may have cleared the client.
        else if (data === this.data) options?.onSuccess?.(value)
      })
    }
    if (failure) runReporting(() => host.onError?.(failure.error, this.key))
    host.isReportingError = false
  }

  #isAbandoned(): boolean {
    return !!this.#loader?.isBusy && !this.#watchers && !this.wantedBy
  }

  #markFresh(): void {
    this.failure = undefined
    this.isInvalid = this.#isPaused = false
    this.#loader?.overtake()
  }

  #markInvalid(): void {
    this.isInvalid = true
    this.#askedAt = Date.now()
    if (this.data.hasData) this.failure = undefined
    this.#loader?.supersede()
  }

  /** Fetches for a watcher, if it allows that and the data is not fresh. */
  #refresh(options: ResolvedOptions, reason: FetchReason): void {
    if (options.enabled && !this.isFreshFor(options)) this.#load(options, reason)
  }

  #loadIfWanted(reason: FetchReason): void {
    const options = this.wantedBy
    if (options) this.#load(options, reason)
  }

  #load(options: ResolvedOptions, reason: FetchReason, waiter?: Waiter): void {
    if (this.#host.isDisposed) return
    this.#isPaused = false
    ;(this.#loader ??= new Loader(this)).load(options, reason, waiter)
  }
}
