import { checkFunction } from '@x/core/internal'
import { connect, dropUnread } from './edges.ts'
import { Edge, Flag, type GraphSource, type Observer } from './node.ts'
import { refresh } from './refresh.ts'
import { propagate } from './scheduler.ts'
import { graph, joinGraph } from './state.ts'

/** Makes the running observer depend on `source`. Returns the edge on the run's first read. */
export function track(source: GraphSource): Edge | undefined {
  // The rest stands apart so that a repeated read is small enough to be inlined everywhere.
  return source.readInRun === graph.run ? undefined : confirmSource(source)
}

function confirmSource(source: GraphSource): Edge | undefined {
  const { run } = graph
  if (run === 0) return undefined
  source.readInRun = run
  const observer = graph.observer as Observer
  const { cursor } = observer
  const next = cursor === undefined ? observer.firstSource : cursor.nextSource
  // Most runs read what the last one read, in the same order.
  if (next === undefined || next.source !== source) return addSource(observer, source, next)
  next.version = source.version
  return (observer.cursor = next)
}

/** Inserts an edge at the observer's cursor, in front of `nextSource`. */
export function addSource(observer: Observer, source: GraphSource, nextSource?: Edge): Edge {
  const edge = new Edge(source, observer, nextSource)
  if (observer.cursor) observer.cursor.nextSource = edge
  else observer.firstSource = edge
  if (observer.flags & Flag.Watched) connect(edge)
  return (observer.cursor = edge)
}

/** Leaves the code that tracks reads on the graph, where the nodes of light-nodes.ts find it. */
export function offerTracker(): void {
  joinGraph().tracker ??= { track, run: runTracked, update: refresh, notify: propagate }
}

/** Calls `run`, and makes what it reads the observer's sources. */
export function runTracked<T>(observer: Observer, run: () => T): T {
  const { observer: outerObserver, run: outerRun } = graph
  graph.observer = observer
  graph.run = ++graph.runs
  observer.cursor = undefined
  try {
    return run()
  } finally {
    graph.observer = outerObserver
    graph.run = outerRun
    dropUnread(observer)
  }
}

/** Calls `run` as if no effect or derived value were running: nothing tracks it or owns it. */
export function detached<T>(run: () => T): T {
  return runUntracked(undefined, run)
}

function runUntracked<T>(observer: Observer | undefined, run: () => T): T {
  const { observer: outerObserver, run: outerRun } = joinGraph()
  graph.observer = observer
  graph.run = 0
  try {
    return run()
  } finally {
    graph.observer = outerObserver
    graph.run = outerRun
  }
}

/**
 * Calls `run` and returns its result, without depending on what it reads.
 * @example
 * effect(() => log(page.value, untracked(() => user.value))) // Runs when `page` changes.
 * @throws {TypeError} If `run` is no function.
 */
export function untracked<T>(run: () => T): T {
  checkFunction('run', run)
  return runUntracked(joinGraph().observer, run)
}

/** Whether the innermost function that is running computes a derived value, `untracked` or not. */
export function isDeriving(): boolean {
  const { observer } = joinGraph()
  return observer !== undefined && (observer.flags & Flag.Derived) !== 0
}

/** Whether a read would now make a derived value or an effect depend on what is read. */
export function isTracking(): boolean {
  return joinGraph().run !== 0
}

/** A number that is the same for all tracked reads of one run, and 0 while reads are not tracked. */
export function currentRun(): number {
  return joinGraph().run
}
