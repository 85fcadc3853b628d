import { startTimer } from '@x/core/internal'

/** React works for at least this many milliseconds before it lets other tasks run. */
const REACT_TIME_SLICE = 5
/**
 * One prompt timer proves little, since a timer that is due can overtake React's next slice. Many
 * would not do either, because browsers slow timers down from the sixth in a chain.
 */
const PROMPT_TIMERS_IN_A_ROW = 4

/**
 * Calls `callback` when React is not in the middle of a render, or after `longest` milliseconds.
 * Returns a function that cancels it.
 *
 * Timers of one millisecond that each fire within a time slice show that no slice runs between them.
 * Some browsers' timers are too coarse for that, so `requestIdleCallback` is asked too where it exists.
 */
export function whenIdle(callback: () => void, longest: number): () => void {
  let stopTimer: () => void
  const idleRequest = typeof requestIdleCallback === 'function' && requestIdleCallback(finish)
  const start = Date.now()
  let prompt = 0
  probe()
  return cancel

  function probe(): void {
    const before = Date.now()
    const check = (): void => {
      const now = Date.now()
      prompt = now - before < REACT_TIME_SLICE ? prompt + 1 : 0
      if (prompt === PROMPT_TIMERS_IN_A_ROW || now - start > longest) finish()
      else probe()
    }
    stopTimer = startTimer(check, 1, 'background')
  }

  function finish(): void {
    cancel()
    callback()
  }

  function cancel(): void {
    stopTimer()
    if (idleRequest !== false) cancelIdleCallback(idleRequest)
  }
}
