import { throwAll } from '@x/core/internal'
import {
  Flag,
  type Computation,
  type Edge,
  type GraphSource,
  type Job,
  type Observer,
} from './node.ts'
import { graph, joinGraph } from './state.ts'

const MAX_ROUNDS = 100

/** The lists of observers that `markStale` has yet to finish. */
const branches: Edge[] = []

/** Has `job` run when the graph next flushes its changes. */
export function enqueue(job: Job): void {
  graph.queue[graph.queued++] = job
}

/** Keeps an error for the call that started the delivery. */
export function throwLater(error: unknown): void {
  ;(graph.errors ??= []).push(error)
}

/**
 * Tells all that depends on `source` that it has changed. Its version must have advanced first.
 * @param flags To set on the observers that read `source` directly.
 */
export function propagate(source: GraphSource, flags: number = Flag.None): void {
  // The source's own observers have to run, and are spared their check, unless this write takes an
  // earlier one back, or one of them is running and may yet read the new value.
  const isCertain = graph.depth === graph.batches && source.version === graph.version
  markStale(source, isCertain ? flags | Flag.Dirty : flags)
  if (graph.firstObserver) markStale(graph, Flag.None)
  if (graph.depth === 0) flush()
}

/** Whatever is stale already has only stale observers, so the walk turns back there. */
function markStale(source: GraphSource, directFlags: number): void {
  let edge = source.firstObserver
  while (edge !== undefined) {
    const { observer } = edge
    const { flags } = observer
    let marked = flags | Flag.Stale
    if (edge.source === source) {
      // This write may undo the one that made the observer dirty. Its check will find out.
      if (!(flags & Flag.Refreshing)) marked &= ~Flag.Dirty
      marked |= directFlags
    }
    observer.flags = marked
    edge = edge.nextObserver
    if (!(flags & Flag.Stale)) {
      if (flags & Flag.Derived) {
        if (edge !== undefined) branches.push(edge)
        edge = (observer as Computation).firstObserver
      } else {
        enqueue(observer as Observer & Job)
      }
    }
    edge ??= branches.pop()
  }
}

/**
 * Calls `run`, and lets no job run until it and every such call around it have ended. It passes
 * arguments on, to spare its callers a closure.
 */
export function deferJobs<T, A, B>(run: (first: A, second: B) => T, first?: A, second?: B): T {
  joinGraph().depth++
  try {
    return run(first as A, second as B)
  } catch (error) {
    // The flush throws it together with whatever the jobs throw.
    if (graph.depth === 1) throwLater(error)
    throw error
  } finally {
    if (--graph.depth === 0) flush()
  }
}

/** Runs the queue, in rounds: the jobs that one round queues make up the next. */
function flush(): void {
  graph.depth++
  for (let index = 0, round = 0, roundEnd = 0; index < graph.queued; index++) {
    if (index === roundEnd) {
      roundEnd = graph.queued
      if (round++ === MAX_ROUNDS) {
        throwLater(new Error(`Cycle detected: effects woke each other for ${MAX_ROUNDS} rounds`))
      }
    }
    const job = graph.queue[index] as Job
    graph.queue[index] = undefined
    try {
      // Only a derived value that keeps writing to its own source outlasts the halt.
      if (round < 2 * MAX_ROUNDS) job.update(round > MAX_ROUNDS)
    } catch (error) {
      throwLater(error)
    }
  }
  for (; graph.checkpoint !== undefined; graph.checkpoint = graph.checkpoint.next) {
    graph.checkpoint.source.checkpoint = undefined
  }
  graph.queued = graph.depth = 0
  const { errors } = graph
  graph.errors = undefined
  throwAll(errors)
}
