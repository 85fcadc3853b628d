import { Flag, type Computation, type GraphSource } from '../graph/node.ts'
import type { Watchable } from '../types.ts'
import { nodeOf } from './custom-watchable.ts'

/**
 * Whether watching `source` would run an `onWatched`: its own, or that of anything it read when it
 * was last computed. That is how a query starts to fetch, so a tool that only looks must not watch it.
 */
export function startsWorkWhenWatched(source: Watchable<unknown>): boolean {
  // The loop also visits the nodes that are added to the set while it runs.
  const nodes = new Set<GraphSource>([nodeOf(source)])
  for (const node of nodes) {
    if (node.onWatched) return true
    if (!(node.flags & Flag.Derived)) continue
    for (let edge = (node as Computation).firstSource; edge; edge = edge.nextSource) {
      nodes.add(edge.source)
    }
  }
  return false
}
