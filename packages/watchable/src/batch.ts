import { checkFunction } from '@x/core/internal'
import { deferJobs } from './graph/scheduler.ts'
import { joinGraph } from './graph/state.ts'

/**
 * Calls `run` and returns its result. Reads see its writes at once, but listeners and effects run
 * only when the outermost batch ends, and not at all for a value that is back where it began.
 * @example
 * batch(() => {
 *   firstName.value = 'Ada'
 *   lastName.value = 'Lovelace'
 * })
 * @throws What `run`, a listener or an effect throws; several errors as an `AggregateError`.
 */
export function batch<T>(run: () => T): T {
  checkFunction('run', run)
  return deferJobs(runBatch, run)
}

function runBatch<T>(run: () => T): T {
  joinGraph().batches++
  try {
    return run()
  } finally {
    joinGraph().batches--
  }
}
