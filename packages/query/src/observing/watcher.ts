import type { Ephemeral } from '@x/ephemeral'
import { enqueue } from '@x/watchable/internal'
import type { ResolvedOptions } from './resolved-options.ts'
import { isSameState, stateOf, type KeyState } from './state.ts'

type State = Ephemeral<unknown>

/** What a watcher needs of the entry that it has joined. */
interface Watched extends KeyState {
  removeWatcher(watcher: Watcher): void
}

/** One subscription to a key: a call of `watch`, or all that reads one query through the graph. */
export class Watcher {
  readonly options: ResolvedOptions
  /** Set for as long as it watches. */
  entry: Watched | undefined
  /** Only a watcher with a signal has it. */
  declare onStop?: () => void
  #listener: ((state: State, previous: State) => void) | undefined
  #last: State | undefined
  #isQueued = false

  constructor(options: ResolvedOptions, listener?: (state: State, previous: State) => void) {
    this.options = options
    this.#listener = listener
  }

  /** Its listener starts from the state that `entry` has now. */
  start(entry: Watched): void {
    this.entry = entry
    this.#last = this.#listener && stateOf(entry, this.options)
  }

  /** Queues the watcher as a job of the graph, so that it keeps to the graph's batches and rounds. */
  schedule(): void {
    if (!this.#isQueued) enqueue(this)
    this.#isQueued = true
  }

  /** Calls the listener, if the state differs from the last one that it was given. */
  update(isHalted: boolean): void {
    this.#isQueued = false
    const listener = this.#listener
    const last = this.#last
    if (isHalted || !listener || !last) return
    const state = stateOf(this.entry, this.options)
    if (!isSameState(state, last)) listener((this.#last = state), last)
  }

  stop(): void {
    const { entry } = this
    this.entry = this.#listener = this.#last = undefined
    this.onStop?.()
    entry?.removeWatcher(this)
  }
}
