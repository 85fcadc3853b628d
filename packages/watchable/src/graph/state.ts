import type { Checkpoint, Computation, Edge, GraphSource, Job, Observer } from './node.ts'

/** The functions that make edges, check them and follow them. */
interface Tracker {
  readonly track: (source: GraphSource) => Edge | undefined
  readonly run: <T>(observer: Observer, run: () => T) => T
  readonly update: (derived: Computation) => void
  readonly notify: (source: GraphSource) => void
}

/**
 * What is going on in the graph. It is also a source that stands for every source at once: its
 * version counts all writes.
 */
interface Graph extends GraphSource {
  /** The effect or derived value whose function is running. */
  observer: Observer | undefined
  /** The number of that run, or 0 while reads are not tracked. */
  run: number
  /** How many runs there have been. */
  runs: number
  /** How many batches, effects and computations are under way. Jobs wait until there is none. */
  depth: number
  /** How many of those are calls of `batch`. */
  batches: number
  /** The jobs. Slots are emptied rather than removed, since resizing on every write is slow. */
  readonly queue: (Job | undefined)[]
  queued: number
  /** What jobs have thrown, for the call that made them run. */
  errors: unknown[] | undefined
  /** The newest checkpoint, from which `next` leads to the others. */
  checkpoint: Checkpoint | undefined
  /** One for each copy of telescope that is in use. See `live-parts.ts`. */
  converters?: Set<(result: unknown) => unknown>
  /**
   * Left here by the first effect or derived value that is made. Until then no read can be tracked, so
   * a package that only offers tracked reads need not import this code (internal/light-nodes.ts).
   */
  tracker?: Tracker
}

/**
 * The key of the graph on `globalThis`, and of a watchable's node. Other releases find this one's
 * graph and nodes under it, so their fields and flags may be added to, but never changed.
 */
export const GRAPH: unique symbol = /* @__PURE__ */ Symbol.for('@x/watchable')

/**
 * It is there after `joinGraph`, which whatever can be the package's first use has to call.
 *
 * A file that only one of the package's entries uses calls `joinGraph` every time instead. If such a
 * file imported the variable, the build would export it from the shared chunk, and V8 is slower to
 * read an exported variable: every write and read in the graph would take about 7% longer.
 */
export let graph: Graph

/**
 * Finds the graph, or makes it. An application can load the package twice, by a fault in its
 * dependencies or through hot reloading. With a graph for each copy, a derived value of one would
 * not notice that it reads a watchable of the other, and would go stale.
 */
export function joinGraph(): Graph {
  return ((graph as Graph | undefined) ??= (globalThis as { [GRAPH]?: Graph })[GRAPH] ??=
    {
      flags: 0,
      version: 0,
      readInRun: 0,
      firstObserver: undefined,
      lastObserver: undefined,
      observer: undefined,
      run: 0,
      runs: 0,
      depth: 0,
      batches: 0,
      queue: [],
      queued: 0,
      errors: undefined,
      checkpoint: undefined,
    })
}
