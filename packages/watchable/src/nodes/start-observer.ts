import type { Unsubscribe } from '@x/core'
import { toUnsubscribe } from '@x/core/internal'
import { deferJobs } from '../graph/scheduler.ts'

interface Stoppable {
  dispose(): void
}

function dispose(observer: Stoppable): void {
  observer.dispose()
}

/** Bound to an observer, it takes less memory than a closure would. */
function stop(this: Stoppable): void {
  deferJobs(dispose, this)
}

function abandon(observer: Stoppable, error: unknown): never {
  observer.dispose()
  throw error
}

function beginOrAbandon<T extends Stoppable>(observer: T, begin: (observer: T) => void): void {
  try {
    begin(observer)
  } catch (error) {
    // This comes before the jobs, so that none runs on behalf of a failed observer.
    abandon(observer, error)
  }
}

/**
 * Calls `begin` and then the jobs that it queued, and returns the function that ends the observer.
 * If anything throws, the caller will not have that function, so the observer ends here.
 */
export function startObserver<T extends Stoppable>(
  observer: T,
  begin: (observer: T) => void,
): Unsubscribe {
  try {
    deferJobs(beginOrAbandon<T>, observer, begin)
  } catch (error) {
    deferJobs(abandon, observer, error)
  }
  return toUnsubscribe(stop.bind(observer))
}
