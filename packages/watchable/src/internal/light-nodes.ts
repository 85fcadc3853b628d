// Nodes that can only be read, for packages that keep their state outside the graph. `watchable` and
// `derive` bring the ways of watching and writing into a bundle, which is over a kilobyte that such a
// package never calls. The code that tracks reads is left out too: it comes from `graph.tracker`, so
// that only an application with an effect or a derived value ships it.

import { Flag, type Computation, type Edge, type GraphSource, type Job } from '../graph/node.ts'
import { needsCheck } from '../graph/refresh.ts'
import { deferJobs } from '../graph/scheduler.ts'
import { joinGraph } from '../graph/state.ts'

/** A change counter: a `revision` without `watch` and `dispose`. */
export class Counter implements GraphSource {
  flags: number = Flag.None
  version = 0
  readInRun = 0
  firstObserver: Edge | undefined = undefined
  lastObserver: Edge | undefined = undefined
  declare onWatched?: Job

  constructor() {
    joinGraph()
  }

  /** Makes the running effect or derived value depend on it. */
  track(): number {
    joinGraph().tracker?.track(this)
    return this.version
  }

  /** Announces a change. Unless a batch is open, effects and listeners run before it returns. */
  bump(): void {
    const graph = joinGraph()
    this.version = ++graph.version
    graph.tracker?.notify(this)
  }
}

/**
 * Makes a function that reads `compute` as `derive(compute).value` would.
 * @param onWatched Called when something first watches it. What it returns is called when nothing does.
 */
export function lightDerive<T>(
  compute: () => T,
  onWatched?: () => (() => void) | undefined,
): () => T {
  const graph = joinGraph()
  let leave: (() => void) | undefined
  let result: unknown
  let hasThrown = false
  /** The graph's version at the last computation that was not tracked. */
  let computedAt = -1
  const node: Computation = Object.assign(new Counter(), {
    flags: Flag.Derived | Flag.Stale | Flag.Dirty,
    firstSource: undefined,
    cursor: undefined,
    checkedAt: -1,
    onWatched: onWatched && {
      update() {
        if (node.firstObserver) return void (leave ??= onWatched())
        const leaveOnce = leave
        leave = undefined
        leaveOnce?.()
      },
    },
    recompute() {
      const [previous, hadThrown] = [result, hasThrown]
      try {
        result = graph.tracker ? graph.tracker.run(node, compute) : compute()
        hasThrown = false
      } catch (error) {
        result = error
        hasThrown = true
      }
      if (hasThrown !== hadThrown || !Object.is(result, previous)) node.version++
    },
  })

  return () => {
    const { tracker } = graph
    if (tracker) {
      const edge = tracker.track(node)
      if (needsCheck(node)) {
        deferJobs(tracker.update, node)
        if (edge) edge.version = node.version
      }
    } else if (computedAt !== graph.version) {
      // The node stays dirty, so it finds its sources once there is a tracker.
      computedAt = graph.version
      node.recompute()
    }
    if (hasThrown) throw result
    return result as T
  }
}
