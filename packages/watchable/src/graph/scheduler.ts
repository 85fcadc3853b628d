import { throwAll } from '@x/core/internal'
import { Flag, type Computation, type Job, type Link, type Observer, type Source } from './node.ts'

const MAX_ROUNDS = 100

/** Stands for every source at once. Its version counts all writes. */
export const clock: Source = {
  flags: Flag.None,
  version: 0,
  readInRun: 0,
  firstObserver: undefined,
  lastObserver: undefined,
}

/** Slots are emptied rather than removed, since resizing an array on every write is slow. */
const queue: (Job | undefined)[] = []
let queued = 0
/** Where `markStale` has yet to go on. */
const branches: Link[] = []
/** How many batches, effects and computations are under way. Jobs wait until there is none. */
export let holds = 0
let errors: unknown[] | undefined

/** A source's value before a batch changed it. */
export interface Checkpoint<T = unknown> {
  readonly owner: { checkpoint: unknown }
  readonly value: T
  readonly version: number
  readonly next: Checkpoint | undefined
}

let checkpoints: Checkpoint | undefined

/** Makes a checkpoint, which its owner loses once the graph is at rest. */
export function createCheckpoint<T>(
  owner: Checkpoint['owner'],
  value: T,
  version: number,
): Checkpoint<T> {
  return (checkpoints = { owner, value, version, next: checkpoints })
}

export function enqueue(job: Job): void {
  queue[queued++] = job
}

/** Keeps an error for the call that started the delivery. */
export function throwLater(error: unknown): void {
  ;(errors ??= []).push(error)
}

/** Tells all that depends on `source` that it has changed. The clock must have advanced first. */
export function announce(source: Source): void {
  // With nothing under way, nothing can take the write back or read it in time, so the source's
  // own observers have to run, and can be spared their check.
  if (holds === 0) markObservers(source, Flag.Dirty)
  markStale(source.firstObserver)
  if (clock.firstObserver !== undefined) markStale(clock.firstObserver)
  if (holds === 0 && queued > 0) flush()
}

/** Sets `flag` on those that read `source` directly. */
export function markObservers(source: Source, flag: Flag): void {
  for (let link = source.firstObserver; link !== undefined; link = link.nextObserver) {
    link.observer.flags |= flag
  }
}

/** Whatever is stale already has only stale observers, so the walk turns back there. */
function markStale(first: Link | undefined): void {
  let link = first
  while (link !== undefined) {
    const { observer, nextObserver } = link
    const { flags } = observer
    link = nextObserver
    if (!(flags & Flag.Stale)) {
      observer.flags = flags | Flag.Stale
      if (flags & Flag.Derived) {
        if (link !== undefined) branches.push(link)
        link = (observer as Computation).firstObserver
      } else {
        enqueue(observer as Observer & Job)
      }
    }
    if (link === undefined && branches.length > 0) link = branches.pop()
  }
}

/**
 * Calls `run`, and holds jobs back until it and every hold around it have ended. It passes arguments
 * on, to spare its callers a closure.
 */
export function hold<T, A, B>(run: (first: A, second: B) => T, first?: A, second?: B): T {
  holds++
  try {
    return run(first as A, second as B)
  } catch (error) {
    // The flush throws it together with whatever the jobs throw.
    if (holds === 1) throwLater(error)
    throw error
  } finally {
    if (--holds === 0) flush()
  }
}

/** Runs the queue, in rounds: the jobs that one round queues make up the next. */
function flush(): void {
  holds++
  for (let index = 0, round = 0, roundEnd = 0; index < queued; index++) {
    if (index === roundEnd) {
      roundEnd = queued
      if (round++ === MAX_ROUNDS) {
        throwLater(new Error(`Cycle detected: effects woke each other for ${MAX_ROUNDS} rounds`))
      }
    }
    const job = queue[index] as Job
    queue[index] = undefined
    try {
      // Only a derived value that keeps writing to its own source outlasts the halt.
      if (round < 2 * MAX_ROUNDS) job.update(round > MAX_ROUNDS)
    } catch (error) {
      throwLater(error)
    }
  }
  for (; checkpoints !== undefined; checkpoints = checkpoints.next)
    checkpoints.owner.checkpoint = undefined
  queued = holds = 0
  if (errors !== undefined) {
    const thrown = errors
    errors = undefined
    throwAll(thrown)
  }
}
