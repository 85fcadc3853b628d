import type { Job } from './node.ts'
import { deferJobs, enqueue } from './scheduler.ts'
import { joinGraph } from './state.ts'

/** A job that has to come first or last in a delivery. */
interface Marker extends Job {
  readonly place?: 'first' | 'last'
}

/**
 * Marks the start and the end of the delivery that follows the current batch, so that a caller can
 * tell the writes of the batch from those of the listeners and effects that it wakes.
 * @param before Runs ahead of every queued job. It is skipped if the delivery has begun already.
 * @param after Runs once no other job is left. Jobs that it queues still run.
 */
export function aroundDelivery(before: () => void, after: () => void): void {
  deferJobs(() => {
    // A job's slot is emptied when it runs.
    const { queue, queued } = joinGraph()
    const hasBegun = queued > 0 && queue[0] === undefined
    if (!hasBegun) enqueueFirst({ place: 'first', update: () => before() })
    const last: Marker = {
      place: 'last',
      update(halted) {
        if (halted || !hasWaitingJobs()) after()
        else enqueue(last)
      },
    }
    enqueue(last)
  })
}

function enqueueFirst(marker: Marker): void {
  const graph = joinGraph()
  const queue: (Marker | undefined)[] = graph.queue
  let index = graph.queued++
  for (; index > 0 && queue[index - 1]?.place !== 'first'; index--) queue[index] = queue[index - 1]
  queue[index] = marker
}

function hasWaitingJobs(): boolean {
  const graph = joinGraph()
  const queue: (Marker | undefined)[] = graph.queue
  let index = graph.queued - 1
  while (queue[index]?.place === 'last') index--
  return queue[index] !== undefined
}
