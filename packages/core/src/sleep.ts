import { onAbort } from './internal/async/abort.ts'
import { checkDuration, checkSignal } from './internal/checks/checks.ts'
import { startTimer } from './internal/async/timer.ts'

/**
 * Resolves after `ms` milliseconds, which may be `Infinity`. An abort rejects at once with the
 * signal's reason.
 *
 * @throws A `RangeError` or `TypeError` if `ms` is not a number of at least 0.
 * @example
 * await sleep(1000, { signal })
 */
export function sleep(ms: number, options?: { signal?: AbortSignal | undefined }): Promise<void> {
  checkDuration('ms', ms)
  // A number in place of the options is let through, since `delays.map(sleep)` passes an index there.
  checkSignal(options?.signal)
  return new Promise((resolve, reject) => {
    const cancelTimer = startTimer(() => {
      stopListening()
      resolve()
    }, ms)
    const stopListening = onAbort(options?.signal, (reason) => {
      cancelTimer()
      reject(reason)
    })
  })
}
