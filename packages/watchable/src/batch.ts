import { checkFunction } from '@x/core/internal'
import { hold } from './graph/scheduler.ts'

/** How many calls of `batch` are under way. */
export let openBatches = 0

/**
 * Calls `run` and returns its result. Reads see its writes at once, but listeners and effects run
 * only when the outermost batch ends, and not at all for a value that is back where it began.
 */
export function batch<T>(run: () => T): T {
  checkFunction('run', run)
  return hold(runBatch, run)
}

function runBatch<T>(run: () => T): T {
  openBatches++
  try {
    return run()
  } finally {
    openBatches--
  }
}
