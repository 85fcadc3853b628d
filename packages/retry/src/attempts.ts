import { TimeoutError } from '@x/core'
import { checkDuration, onAbort, startTimer, WorkContext } from '@x/core/internal'
import { defaultBackoff } from './backoff.ts'
import type { RetryContext, RetryOptions } from './options.ts'

/** Of waits of zero, one in this many goes through the event loop, so that timers can run. */
const ATTEMPTS_PER_TURN = 16

/** One call of `retry`, with options that have been checked. Either signal ends it. */
export function runAttempts<T>(
  work: (context: RetryContext) => T | PromiseLike<T>,
  options: RetryOptions,
  sharedSignal?: AbortSignal,
): Promise<T> {
  const {
    maxAttempts = 3,
    backoff = defaultBackoff,
    retryIf = isRetryable,
    onRetry,
    retryAfter,
    attemptTimeout = Infinity,
    timeout = Infinity,
    budget,
    signal,
  } = options

  return new Promise((resolve, reject) => {
    const deadline = timeout < Infinity ? Date.now() + timeout : undefined
    let isOver = false
    let delay = 0
    /** The attempt whose outcome counts. One that was given up may still settle later. */
    let running: WorkContext | undefined
    /** Undoes what the present step holds: an attempt's timer, or a wait and the retry it took. */
    let leaveStep: (() => void) | undefined
    const cleanups: (() => void)[] = []

    function end(): void {
      isOver = true
      leaveStep?.()
      running = leaveStep = undefined
      for (const cleanup of cleanups) cleanup()
    }

    function giveUp(reason: unknown): void {
      const interrupted = running
      end()
      reject(reason)
      if (interrupted) WorkContext.abort(interrupted, reason)
    }

    function start(attempt: number): void {
      if (isOver) return
      const context = (running = new WorkContext(attempt))
      const succeed = (value: T): void => {
        if (running !== context) return
        end()
        resolve(value)
      }
      const fail = (error: unknown): void => {
        if (running !== context) return
        leaveStep?.()
        running = undefined
        recover(error, attempt).catch(giveUp)
      }
      leaveStep = limit(attemptTimeout, (error) => {
        WorkContext.abort(context, error)
        fail(error)
      })
      try {
        Promise.resolve(work(context)).then(succeed, fail)
      } catch (error) {
        // Later, as for a rejection: no hook runs before `retry` has returned.
        Promise.reject(error).catch(fail)
      }
    }

    /** Arranges the next attempt, or throws what the call is to reject with. */
    async function recover(error: unknown, attempt: number): Promise<void> {
      if (attempt >= maxAttempts || !retryIf(error)) throw error
      delay = retryAfter?.(error) ?? backoff(attempt, delay)
      checkDuration('the delay from retryAfter or backoff', delay)
      if (isOver || isTooLate(deadline, delay) || budget?.spend() === false) throw error

      let cancelWait: (() => void) | undefined
      leaveStep = () => {
        cancelWait?.()
        budget?.refund()
      }
      const answer = await onRetry?.(error, attempt, delay)
      // The hook may have taken its time.
      if (answer === false || (isOver as boolean) || isTooLate(deadline, delay)) throw error

      const next = (): void => start(attempt + 1)
      if (delay) cancelWait = startTimer(next, delay)
      else if (attempt % ATTEMPTS_PER_TURN) next()
      else nextTurn(next)
    }

    if (deadline !== undefined) cleanups.push(limit(timeout, giveUp) as () => void)
    for (const each of [signal, sharedSignal]) {
      if (each && !(isOver as boolean)) cleanups.push(onAbort(each, giveUp))
    }
    if (!(isOver as boolean)) budget?.earn()
    start(1)
  })
}

function isRetryable(error: unknown): boolean {
  return (error as { retryable?: unknown } | null | undefined)?.retryable !== false
}

function isTooLate(deadline: number | undefined, delay: number): boolean {
  return deadline !== undefined && Date.now() + delay >= deadline
}

/** Calls `expire` after `ms`, if that is finite, and returns a function that prevents it. */
function limit(ms: number, expire: (error: TimeoutError) => void): (() => void) | undefined {
  if (ms === Infinity) return undefined
  return startTimer(() => expire(new TimeoutError(`Timed out after ${ms} ms`)), ms)
}

/** A message takes a turn of the event loop without a timer's least delay, or its throttling. */
function nextTurn(callback: () => void): void {
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = () => {
    port1.close()
    callback()
  }
  port2.postMessage(0)
}
