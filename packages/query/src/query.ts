import type { Unsubscribe } from '@x/core'
import { checkFunction, checkOptions, checkSignal, onAbort, toUnsubscribe } from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import { untracked, type WatchOptions } from '@x/watchable'
import { lightDerive } from '@x/watchable/internal'
import { change, changeReporting } from './cache/change.ts'
import { idOf } from './cache/key.ts'
import type { Store } from './cache/store.ts'
import type { Extension } from './fetching/pages.ts'
import type { ResolvedOptions } from './observing/resolved-options.ts'
import { stateOf, type Failure } from './observing/state.ts'
import { Watcher } from './observing/watcher.ts'
import type { FetchReason, QueryKey } from './options.ts'

/** A view of one key. It costs the client nothing until it is watched, and needs no disposing. */
export interface Query<T> {
  /** What to show. It is tracked, and an effect that reads it counts as a watcher. */
  readonly state: Ephemeral<T>
  /** Calls `listener` on each change of state, and fetches unless there is fresh data. */
  watch(
    listener: (state: Ephemeral<T>, previous: Ephemeral<T>) => void,
    options?: WatchOptions,
  ): Unsubscribe
  /** As `watch`, but it also calls `run` at once. This makes a query a Svelte store. */
  subscribe(run: (state: Ephemeral<T>) => void): Unsubscribe
  /**
   * Fetches even if the data is fresh or the query is not enabled, or joins the request that is
   * under way. Resolves to the state after it, and never rejects.
   */
  readonly refetch: () => Promise<Ephemeral<T>>
}

type State = Ephemeral<unknown>

/** Only the query refers to the store, until it is watched, so one that is dropped leaves nothing. */
export class KeyedQuery implements Query<unknown> {
  protected readonly store: Store
  protected readonly id: string
  protected readonly options: ResolvedOptions
  readonly #key: QueryKey
  // These two are made on demand, since many queries need neither.
  #readState: (() => State) | undefined
  #refetch: Query<unknown>['refetch'] | undefined

  constructor(store: Store, options: ResolvedOptions, key: QueryKey) {
    this.store = store
    this.id = idOf(key)
    this.options = options
    this.#key = key
  }

  get [Symbol.toStringTag](): string {
    return 'Query'
  }

  get state(): State {
    return (this.#readState ??= this.#enterGraph())()
  }

  get refetch(): Query<unknown>['refetch'] {
    return (this.#refetch ??= () => this.request('refetch', () => this.#peek()))
  }

  watch(listener: (state: State, previous: State) => void, options?: WatchOptions): Unsubscribe {
    checkFunction('listener', listener)
    checkOptions(options)
    const signal = options?.signal
    checkSignal(signal)
    this.store.checkNotDisposed()
    const watcher = new Watcher(this.options, listener)
    const stop = watcher.stop.bind(watcher)
    if (signal) watcher.onStop = onAbort(signal, stop)
    try {
      if (!signal?.aborted) change(() => this.#join(watcher))
    } catch (error) {
      // The caller gets this error instead of `stop`, and so could never end the watcher.
      stop()
      throw error
    }
    return toUnsubscribe(stop)
  }

  subscribe(run: (state: State) => void): Unsubscribe {
    checkFunction('run', run)
    let last: State | undefined
    const deliver = (state: State): void => {
      if (state !== last) run((last = state))
    }
    const stop = this.watch(deliver)
    try {
      untracked(() => deliver(this.#peek()))
    } catch (error) {
      stop()
      throw error
    }
    return stop
  }

  /** Waits for a load, and keeps it alive meanwhile. `getResult` is called the moment that it ends. */
  protected request<R>(
    reason: FetchReason,
    getResult: (failure: Failure | undefined) => R,
    extension?: Extension,
  ): Promise<R> {
    const { store, options } = this
    store.checkNotDisposed()
    return new Promise((resolve) => {
      const waiter = {
        options,
        extension,
        onEnd: (failure?: Failure) => resolve(getResult(failure)),
      }
      store.open(this.id, this.#key).request(options, reason, waiter)
    })
  }

  #peek(): State {
    return untracked(() => stateOf(this.store.get(this.id), this.options))
  }

  #join(watcher: Watcher): void {
    this.store.open(this.id, this.#key).addWatcher(watcher)
  }

  #enterGraph(): () => State {
    return lightDerive(
      () => stateOf(this.store.track(this.id), this.options),
      () => {
        const watcher = new Watcher(this.options)
        if (!this.store.isDisposed) changeReporting(() => this.#join(watcher))
        return () => watcher.stop()
      },
    )
  }
}
