import { Ephemeral } from '@x/ephemeral'
import { watchable } from '@x/watchable'
import type { Cache } from './cache.ts'
import { changeReporting } from './change.ts'
import { Contents, type Layer } from './contents.ts'
import { Loader, type Failure, type Wait } from './loader.ts'
import { Poller } from './poller.ts'
import { isSameState } from './same-state.ts'
import { share } from './share.ts'
import type { Load, Source } from './source.ts'

/** All that is known of one key, and who uses it. Call its methods inside `change`. */
export class Entry {
  readonly id: string
  readonly state = watchable(Ephemeral.none<unknown>(), { equals: isSameState })
  readonly watchers = new Set<Source>()
  readonly loader = new Loader(this)
  contents = new Contents()
  /** Why the last request was given up, until data is written. */
  failure: Failure | undefined
  /** Whether the data is known to be out of date. */
  isInvalid = false
  /** The longest that any of its users has asked for. */
  gcTime: number | undefined
  readonly #cache: Cache
  #poller: Poller | undefined
  /** When a request last began or the key was invalidated. Data from before is no answer to that. */
  #askedAt = -Infinity

  constructor(id: string, cache: Cache) {
    this.id = id
    this.#cache = cache
  }

  get isWanted(): boolean {
    return this.watchers.size > 0 || !!this.loader.wait?.callers.size
  }

  isFreshFor({ policy }: Source): boolean {
    const { hasData, updatedAt } = this.contents
    // Hydrated data may come from a clock that is ahead.
    const age = Math.abs(Date.now() - updatedAt)
    return hasData && !this.isInvalid && !this.failure && age < policy.staleTime
  }

  join(source: Source): void {
    this.watchers.add(source)
    this.#countPolling(source, 1)
    this.review()
    this.refresh(source)
  }

  leave(source: Source): void {
    if (this.watchers.delete(source)) this.#countPolling(source, -1)
    this.review()
  }

  /** Fetches for a watcher, if it allows that and the data is not fresh. */
  refresh(source: Source): void {
    if (source.enabled && !this.isFreshFor(source)) this.loader.start(source)
  }

  /** Fetches for someone who awaits the result. */
  call(source: Source, load?: Load): Wait {
    const wait = this.loader.start(source, source, load)
    this.review()
    return wait
  }

  /** The user is back at the page, or the browser is online again. */
  wake(option: 'refetchOnFocus' | 'refetchOnReconnect'): void {
    this.#poller?.schedule()
    for (const source of this.watchers) if (source.policy[option]) this.refresh(source)
  }

  /** Writes data that is newer than the answer to any request under way. */
  set(data: unknown, updatedAt: number): void {
    this.contents.write(data, updatedAt)
    this.failure = undefined
    this.isInvalid = false
    this.loader.outdate()
    this.loader.ignoreOutdated()
    this.loader.finish()
    this.review()
  }

  /** Writes data that leaves the key as much in need of a request as it was. */
  receive(data: unknown, updatedAt: number): void {
    this.contents.write(share(this.contents.shown, data), updatedAt)
  }

  hydrate(data: unknown, updatedAt: number, isInvalid: boolean): void {
    if (this.contents.hasData && updatedAt <= this.contents.updatedAt) return
    if (updatedAt > this.#askedAt) {
      this.set(share(this.contents.shown, data), updatedAt)
      if (isInvalid) this.invalidate()
    } else {
      this.receive(data, updatedAt)
      this.isInvalid ||= isInvalid
      this.loader.ignoreOutdated()
      this.publish()
      this.review()
    }
  }

  /** Marks the data as out of date, and fetches it if someone awaits it or an enabled query watches. */
  invalidate(): void {
    this.isInvalid = true
    this.#askedAt = Date.now()
    if (this.contents.hasData) this.failure = undefined
    this.loader.outdate()
    this.#fetchIfWanted()
    this.publish()
  }

  addLayer(layer: Layer, shown: unknown): void {
    this.contents.add(layer, shown)
    this.publish()
    this.review()
  }

  settleLayer(layer: Layer): void {
    this.contents.settle(layer)
    if (layer.isAccepted) {
      this.invalidate()
      // There is no telling whether their answers have the change in them.
      this.loader.ignoreOutdated()
    }
    this.publish()
    this.review()
  }

  /** Forgets the data, and whatever was on its way. */
  clear(reason: unknown): void {
    this.contents = new Contents()
    this.failure = undefined
    this.isInvalid = false
    this.loader.abort(reason)
    this.#fetchIfWanted()
    this.review()
  }

  /** Stops all work, and leaves the data to be read. */
  dispose(reason: unknown): void {
    for (const source of this.watchers) this.#countPolling(source, -1)
    this.watchers.clear()
    this.loader.abort(reason)
  }

  beginFetching(): void {
    this.#askedAt = Date.now()
    this.#poller?.restart(true)
    this.publish()
  }

  endFetching(): void {
    this.#poller?.restart(false)
    this.publish()
  }

  publish(): void {
    const { hasData, shown, updatedAt } = this.contents
    const held = hasData ? { value: shown } : undefined
    let state: Ephemeral<unknown>
    if (this.loader.wait) state = held ? Ephemeral.refreshing(held) : Ephemeral.loading()
    else if (this.failure) state = Ephemeral.error(this.failure.error, held)
    else if (!held) state = Ephemeral.none()
    else if (this.isInvalid) state = Ephemeral.stale({ ...held, lastUpdated: new Date(updatedAt) })
    else state = Ephemeral.success(shown)
    this.state.value = state
  }

  /** After someone has come or gone: aborts what nobody wants, and tells the cache if it is in use. */
  review(): void {
    const { isWanted, loader } = this
    this.#cache.place(this, isWanted || loader.hasRequests || this.contents.hasLayers)
    if (isWanted || !loader.hasRequests) return
    // Not at once, since someone may return in the same tick, as React does in StrictMode.
    queueMicrotask(() => {
      if (this.isWanted || !loader.hasRequests) return
      changeReporting(() => {
        loader.abort()
        this.review()
      })
    })
  }

  #fetchIfWanted(): void {
    const source = this.loader.wait?.callers.values().next().value ?? this.#firstEnabled()
    if (source) this.loader.start(source)
  }

  #firstEnabled(): Source | undefined {
    for (const source of this.watchers) if (source.enabled) return source
    return undefined
  }

  #countPolling({ enabled, interval }: Source, change: 1 | -1): void {
    if (!enabled || interval === Infinity) return
    if (!this.#poller) {
      this.#poller = new Poller(() => changeReporting(() => this.#fetchIfWanted()))
      this.#poller.restart(!!this.loader.wait)
    }
    if (!this.#poller.count(interval, change)) this.#poller = undefined
  }
}
