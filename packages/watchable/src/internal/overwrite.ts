import { propagate } from '../graph/scheduler.ts'
import { GRAPH, joinGraph } from '../graph/state.ts'
import type { SourceNode } from '../nodes/source-node.ts'
import { checkSourceNotDisposed } from '../nodes/subscription.ts'
import type { MutableWatchable } from '../types.ts'

/**
 * Assigns `value` even if the watchable's `equals` would drop it, as an undo has to. A watchable that
 * `watchable` did not make gets a plain `emit`.
 */
export function overwrite<T>(target: MutableWatchable<T>, value: T): void {
  const node = (target as { [GRAPH]?: SourceNode<T> })[GRAPH]
  if (node === undefined || node !== (target as unknown) || node.equals === undefined) {
    target.emit(value)
    return
  }
  checkSourceNotDisposed(node)
  if (Object.is(node.current, value)) return
  // `equals` must not bring the value from before the batch back either.
  node.checkpoint = undefined
  node.current = value
  node.version = ++joinGraph().version
  propagate(node)
}
