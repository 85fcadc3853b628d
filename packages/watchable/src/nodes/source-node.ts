import type { Equals } from '@x/core'
import { checkFunction, checkOptional } from '@x/core/internal'
import { Flag, type Checkpoint, type Edge, type GraphSource } from '../graph/node.ts'
import { enqueue } from '../graph/scheduler.ts'
import { graph, GRAPH, joinGraph } from '../graph/state.ts'
import { untracked } from '../graph/tracking.ts'
import { endSubscriptions } from './subscription.ts'
import { WatchableBase, type ValueSource } from './watchable-base.ts'

/** What written and derived values share: a value with its version, and its observers. */
export abstract class SourceNode<T> extends WatchableBase<T> implements ValueSource {
  flags: number
  version: number
  readInRun: number
  firstObserver: Edge | undefined
  lastObserver: Edge | undefined
  current: T
  checkpoint: Checkpoint<T> | undefined
  readonly equals: Equals<unknown> | undefined

  constructor(flags: number, current: T, equals: Equals<T> | undefined) {
    super()
    joinGraph()
    checkOptional(checkFunction, 'equals', equals)
    // `flags` comes first in every kind of node, so that V8 reads it from all of them in one way.
    this.flags = flags
    this.version = 0
    this.readInRun = 0
    this.firstObserver = undefined
    this.lastObserver = undefined
    this.checkpoint = undefined
    this.current = current
    this.equals = equals as Equals<unknown> | undefined
  }

  get [GRAPH](): this {
    return this
  }

  isSame(held: T, value: T): boolean {
    const { equals } = this
    if (equals) return callEquals(equals, held, value)
    // V8 does not inline `Object.is`, so it is asked only about zeros and `NaN`, which are falsy.
    return held ? held === value : Object.is(held, value)
  }

  /**
   * Stores a value that differs from the current one. If it is the value from before the batch, the
   * version from then comes back with it, so that those who read it then see no change.
   */
  store(value: T, version: number, threw?: boolean): void {
    const { checkpoint } = this
    if (checkpoint === undefined) {
      if (graph.batches > 0 && !(this.flags & Flag.Failed)) {
        graph.checkpoint = this.checkpoint = {
          source: this,
          current: this.current,
          version: this.version,
          next: graph.checkpoint,
        }
      }
    } else if (!threw && this.isSame(checkpoint.current, value)) {
      ;({ current: value, version } = checkpoint)
    }
    this.current = value
    this.version = version
  }
}

/** Whoever happens to write or read a value must not come to depend on what its `equals` reads. */
function callEquals(equals: Equals<unknown>, held: unknown, value: unknown): boolean {
  return untracked(() => equals(held, value))
}

/** Ends the node's subscriptions and loops, and refuses new ones. */
export function disposeNode(node: GraphSource): void {
  node.flags |= Flag.Disposed
  // Effects may go on reading it, so the last observer may never leave.
  if (node.onWatched) enqueue(node.onWatched)
  endSubscriptions(node, () => true)
}
