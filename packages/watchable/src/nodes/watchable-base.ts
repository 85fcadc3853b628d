/*
 * This folder puts the public methods of a watchable on top of the graph.
 *
 * `WatchableBase` has the ways of watching: `watch`, `subscribe` and `for await` (iterate.ts). Each
 * makes a `Subscription`, which is an observer of one node (subscription.ts). Subscriptions and
 * effects both begin in start-observer.ts, which ends them again if their first run throws.
 *
 * `SourceNode` adds a value and its version, and so is a node itself (source-node.ts); `watchable`
 * and `derive` extend it. A read-only view and a `CustomWatchable` extend the base alone, and pass
 * on the changes of another's node.
 */

import type { Unsubscribe } from '@x/core'
import {
  addAbortHandler,
  checkFunction,
  checkOptions,
  checkSignal,
  keyedByIdentity,
  runReporting,
} from '@x/core/internal'
import type { GraphSource } from '../graph/node.ts'
import { GRAPH } from '../graph/state.ts'
import { detached } from '../graph/tracking.ts'
import type { Watchable, WatchOptions } from '../types.ts'
import { iterate } from './iterate.ts'
import { startObserver } from './start-observer.ts'
import { endSubscriptions, Subscription } from './subscription.ts'

/** A source that holds a value. */
export interface ValueSource extends GraphSource {
  readonly current: unknown
  /** Whether `value` counts as the same as `held`. */
  isSame(held: unknown, value: unknown): boolean
}

/** The ways of watching, built on `peek` and a node. */
export abstract class WatchableBase<T> implements Watchable<T> {
  /** The node whose changes it passes on. */
  abstract readonly [GRAPH]: ValueSource
  abstract readonly value: T
  abstract peek(): T

  /** Vue wraps no object that has a tag, and a wrapped node would be another node to the graph. */
  get [Symbol.toStringTag](): string {
    return 'Watchable'
  }

  /** Two watchables are different keys, although `toJSON` may give the same for both. */
  get [keyedByIdentity](): boolean {
    return true
  }

  /** What `JSON.stringify` writes for it: the same as for its value. */
  toJSON(key?: string): unknown {
    const value = this.value as { toJSON?: (key?: string) => unknown } | undefined
    // `JSON.stringify` asks only once, so a date in a watchable would be written as `{}`.
    return typeof value?.toJSON === 'function' ? value.toJSON(key) : value
  }

  watch(listener: (value: T, previous: T) => void, options?: WatchOptions): Unsubscribe {
    checkOptions(options)
    checkSignal(options?.signal)
    return listen(this, listener, listener, options?.signal)
  }

  unwatch(listener: (value: T, previous: T) => void): void {
    endSubscriptions(this[GRAPH], (each) => each.listener === listener && each.origin === this)
  }

  subscribe(listener: (value: T) => void): Unsubscribe {
    // What `onWatched` writes belongs in the first call, not in a second one.
    let started = false
    const dispose = listen(this, listener, (value) => {
      if (started) listener(value)
    })
    started = true
    startObserver({ dispose }, () => detached(() => listener(this.peek())))
    return dispose
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return iterate(this[GRAPH], () => this.peek())
  }
}

/** Calls `deliver` after each change of `origin`, in a subscription that belongs to `listener`. */
function listen<T>(
  origin: WatchableBase<T>,
  listener: unknown,
  deliver: (value: T, previous: T) => void,
  signal?: AbortSignal,
): Unsubscribe {
  checkFunction('listener', listener)
  const node = origin[GRAPH]
  let latest: T
  const subscription = new Subscription((forced) => {
    const previous = latest
    latest = origin.peek()
    // An earlier listener may have put the value back, so that this one has nothing to learn. But
    // an `equals` that finds a value different from itself asks for every write to be delivered.
    const hasChanged =
      forced || !Object.is(previous, latest) || !node.isSame(node.current, node.current)
    if (hasChanged) deliver(latest, previous)
  })
  subscription.origin = origin
  subscription.listener = listener
  const stop = subscription.start(node, () => {
    latest = origin.peek()
    if (signal?.aborted) subscription.dispose()
    else if (signal) subscription.onEnd = addAbortHandler(signal, () => runReporting(stop))
  })
  return stop
}

/** Passes on a watchable's value and changes, and nothing that could write it. */
export class ReadonlyView<T> extends WatchableBase<T> {
  readonly #owner: WatchableBase<T>

  constructor(owner: WatchableBase<T>) {
    super()
    this.#owner = owner
  }

  get [GRAPH](): ValueSource {
    return this.#owner[GRAPH]
  }

  get value(): T {
    return this.#owner.value
  }

  peek(): T {
    return this.#owner.peek()
  }
}
