import type { Unsubscribe } from '@x/core'
import { refuse } from '@x/core/internal'
import type { Watchable } from '../types.ts'
import { needsCheck, refresh } from '../graph/refresh.ts'
import { deferJobs } from '../graph/scheduler.ts'
import { GRAPH, joinGraph } from '../graph/state.ts'
import { disposeNode } from '../nodes/source-node.ts'
import { Subscription } from '../nodes/subscription.ts'
import { ReadonlyView, WatchableBase, type ValueSource } from '../nodes/watchable-base.ts'

/** The node behind `source`. It refuses what is no watchable. */
export function nodeOf(source: Watchable<unknown>): ValueSource {
  if (!isWatchable(source)) refuse('source', 'a watchable', source, TypeError)
  // Another copy of the package may have made it, so this can be the first use of this copy.
  joinGraph()
  return (source as unknown as { [GRAPH]: ValueSource })[GRAPH]
}

/**
 * The base of a watchable that has its own `value` and `peek`. Listeners and loops are given
 * `peek()` when the trigger changes. `value` has to read the trigger, in order to be tracked.
 */
export abstract class CustomWatchable<T> extends WatchableBase<T> implements Disposable {
  readonly #node: ValueSource
  #view: Watchable<T> | undefined

  /** @param trigger Made by `watchable` or `derive` for this alone, and disposed with it. */
  constructor(trigger: Watchable<unknown>) {
    super()
    this.#node = nodeOf(trigger)
  }

  get [GRAPH](): ValueSource {
    return this.#node
  }

  /** A view of the same value that cannot be written. */
  asReadonly(): Watchable<T> {
    return (this.#view ??= new ReadonlyView(this))
  }

  /** Ends its subscriptions and loops, and refuses new ones. */
  dispose(): void {
    disposeNode(this.#node)
  }

  [Symbol.dispose](): void {
    this.dispose()
  }
}

/** Whether `value` was made by any copy of this package, or extends `CustomWatchable`. */
export function isWatchable(value: unknown): value is Watchable<unknown> {
  if (value instanceof WatchableBase) return true
  // The prototype is asked, so that a proxy which tracks what is read of it sees no read.
  return (
    typeof value === 'object' && value !== null && GRAPH in Object(Object.getPrototypeOf(value))
  )
}

/** A number that differs after each change of `source`, and after `notify`. It is not tracked. */
export function versionOf(source: Watchable<unknown>): number {
  const node = nodeOf(source)
  if (needsCheck(node)) deferJobs(refresh, node)
  return node.version
}

/**
 * Calls `onChange` when the version of `source` changes. Unlike `watch` it never reads the value,
 * so a derived value that throws is a change like any other.
 */
export function observe(source: Watchable<unknown>, onChange: () => void): Unsubscribe {
  return new Subscription(onChange).start(nodeOf(source))
}

/** Whether an effect or a listener depends on `source`, directly or through derived values. */
export function isWatched(source: Watchable<unknown>): boolean {
  return nodeOf(source).firstObserver !== undefined
}
