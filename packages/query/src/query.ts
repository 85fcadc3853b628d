import type { Unsubscribe } from '@x/core'
import { Ephemeral } from '@x/ephemeral'
import { derive, watchable, type Watchable } from '@x/watchable'
import type { Cache } from './cache.ts'
import { changeReporting } from './change.ts'
import type { Entry } from './entry.ts'
import { idOf } from './key.ts'
import type { Outcome } from './loader.ts'
import type { QueryOptions } from './options.ts'
import { isSameState } from './same-state.ts'
import type { Load, Source } from './source.ts'

/** A view of one key. It costs the client nothing until it is watched, and needs no disposing. */
export interface Query<T> {
  /** What to show. It is tracked, and an effect that reads it counts as a watcher. */
  readonly state: Ephemeral<T>
  /** Calls `listener` on each change of state, and fetches unless there is fresh data. */
  readonly watch: (
    listener: (state: Ephemeral<T>, previous: Ephemeral<T>) => void,
    options?: { signal?: AbortSignal | undefined },
  ) => Unsubscribe
  /**
   * Fetches even if the data is fresh or the query is not enabled, or joins the request that is
   * under way. Resolves to the state after it, and never rejects.
   */
  readonly refetch: () => Promise<Ephemeral<T>>
}

type State = Ephemeral<unknown>

/** Only the query refers to the cache, until it is watched, so one that is dropped leaves nothing. */
export class KeyedQuery implements Query<unknown> {
  readonly #cache: Cache
  readonly #id: string
  readonly #source: Source
  readonly #initial: unknown
  readonly #isEmpty: ((data: unknown) => boolean) | undefined
  readonly #state: Watchable<State>

  constructor(cache: Cache, source: Source, options: QueryOptions<unknown>) {
    const id = (this.#id = idOf(options.key))
    this.#cache = cache
    this.#source = source
    this.#initial = options.initial
    this.#isEmpty = options.isEmpty
    // It never changes, and is read only to learn when this query is watched.
    const presence = watchable(undefined, { onWatched: () => this.#join() })
    this.#state = derive(() => presence.value ?? this.#present(cache.read(id)), {
      equals: isSameState,
    })
  }

  get state(): State {
    return this.#state.value
  }

  readonly watch: Query<unknown>['watch'] = (listener, options) => {
    const entry = this.entry()
    const wasWatched = entry?.watchers.has(this.#source)
    const unsubscribe = this.#state.watch(listener, options)
    // The graph tells only of the first watcher.
    if (wasWatched && !options?.signal?.aborted) changeReporting(() => entry?.refresh(this.#source))
    return unsubscribe
  }

  readonly refetch = (): Promise<State> => this.request().then(({ state }) => this.#present(state))

  protected get isDisposed(): boolean {
    return this.#cache.isDisposed
  }

  /** The entry of the key, if it has one, for a call that a disposed client refuses. */
  protected entry(): Entry | undefined {
    this.#cache.checkOpen()
    return this.#cache.entries.get(this.#id)
  }

  /** Waits for data as a caller, who keeps the request alive. */
  protected request(load?: Load): Promise<Outcome> {
    const source = this.#source
    this.#cache.checkOpen()
    let outcome!: Promise<Outcome>
    changeReporting(() => {
      const entry = this.#cache.open(this.#id, source)
      const { wait } = entry.loader
      // A request for one more page would leave the others as they are.
      if (!load && wait && wait.load !== wait.source.load && !entry.isInvalid) entry.invalidate()
      outcome = entry.call(source, load).promise
    })
    return outcome
  }

  #join(): (() => void) | undefined {
    let leave: (() => void) | undefined
    if (!this.isDisposed) {
      changeReporting(() => (leave = this.#cache.watch(this.#id, this.#source)))
    }
    return leave
  }

  /** The state of the key, as this query's own options have it. */
  #present(state: State): State {
    const value = this.#initial
    if (state.isSuccess && this.#isEmpty?.(state.value))
      return state.toEmpty({ value: state.value })
    if (state.hasValue || value === undefined) return state
    if (state.isError) return state.toError(state.error, { value })
    return state.isLoading ? state.toLoading({ value }) : Ephemeral.initial(value)
  }
}
