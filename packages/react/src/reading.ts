import type { Equals } from '@x/core'
import { refuse } from '@x/core/internal'
import { derive, type Watchable } from '@x/watchable'
import { observe } from '@x/watchable/internal'

/** A watchable, or a function whose reads are tracked. */
export type WatchSource<T> = Watchable<T> | (() => T)

/** Decides which changes are worth a render. */
export interface Filter<T> {
  /**
   * An equal result causes no render, and the one on screen keeps its identity.
   * @default `Object.is` for a function; a watchable decides for itself
   */
  equals?: Equals<T>
  /**
   * Given the value on screen and a new one, says whether to show the new one.
   * @default every change is shown
   */
  shouldUpdate?: (previous: T, next: T) => boolean
}

/** React compares boxes, so a new box around the same object announces a change made in place. */
export interface Box<T> {
  readonly value: T
}

type Outcome<T> = Box<T> | { readonly error: unknown }

/** One source seen through one filter. It subscribes to nothing until `watch` is called. */
export class Reading<T> {
  readonly #source: WatchSource<T>
  readonly #equals: Filter<T>['equals']
  readonly #shouldUpdate: Filter<T>['shouldUpdate']
  readonly #outcome: Watchable<Outcome<T>>
  #judged: Outcome<T> | undefined
  #shown: Box<T> | undefined

  /** `previous` is the reading on screen, which this one is to replace. */
  constructor(source: WatchSource<T>, filter: Filter<T>, previous?: Reading<T>) {
    this.#source = source
    this.#equals = filter.equals
    this.#shouldUpdate = filter.shouldUpdate
    if (previous && previous.#source === source) {
      this.#outcome = previous.#outcome
      this.#judged = previous.#judged
      this.#shown = previous.#shown
    } else {
      this.#outcome = outcomeOf(source)
      // An inline function is the same source in a new closure. Another watchable is another source.
      if (previous && typeof source === 'function') this.#shown = previous.#shown
    }
  }

  matches(source: WatchSource<T>, filter: Filter<T>): boolean {
    return (
      this.#source === source &&
      this.#equals === filter.equals &&
      this.#shouldUpdate === filter.shouldUpdate
    )
  }

  /** What to show now: the same box until there is a reason to render. */
  current(): Box<T> {
    const outcome = this.#outcome.peek()
    if ('error' in outcome) throw outcome.error
    if (!this.#shown || (outcome !== this.#judged && this.#accepts(this.#shown, outcome))) {
      this.#shown = outcome
    }
    this.#judged = outcome
    return this.#shown
  }

  watch(listener: () => void): () => void {
    return observe(this.#outcome, listener)
  }

  #accepts({ value: previous }: Box<T>, { value: next }: Box<T>): boolean {
    const equals = this.#equals ?? (typeof this.#source === 'function' ? Object.is : undefined)
    return !equals?.(previous, next) && (this.#shouldUpdate?.(previous, next) ?? true)
  }
}

function outcomeOf<T>(source: WatchSource<T>): Watchable<Outcome<T>> {
  if (typeof source !== 'function' && !(source as Partial<Watchable<T>> | undefined)?.peek) {
    refuse('source', 'a watchable or a function', source, TypeError)
  }
  return derive(() => {
    // A row may fail to read an item that was just removed. That must not reach whoever removed
    // it: the error belongs to the row's next render, which its parent will usually call off.
    try {
      return { value: typeof source === 'function' ? source() : source.value }
    } catch (error) {
      return { error }
    }
  })
}
