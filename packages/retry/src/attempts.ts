import { TimeoutError } from '@x/core'
import { checkDuration, onAbort, startTimer, workControl, type WorkControl } from '@x/core/internal'
import { defaultBackoff } from './backoff.ts'
import type { RetryContext, RetryOptions } from './options.ts'

type Work<T> = (context: RetryContext) => T | PromiseLike<T>

/** Of waits of zero, one in this many goes through the event loop, so that timers can run. */
const ATTEMPTS_PER_TURN = 16

/** One call of `retry`, with options that have been checked. Either signal ends it. */
export function runAttempts<T>(
  work: Work<T>,
  options: RetryOptions,
  sharedSignal?: AbortSignal,
): Promise<T> {
  if ((options.signal ?? sharedSignal ?? options.timeout ?? options.attemptTimeout) !== undefined) {
    return supervise(work, options, sharedSignal)
  }
  // Most first attempts succeed, and nothing can interrupt this one, so it needs no supervision.
  options.budget?.earn()
  return call(work, workControl(1)).then(undefined, (error: unknown) =>
    supervise(work, options, undefined, { error }),
  )
}

/** Makes attempts, from the first or after its failure, and races them with limits and signals. */
function supervise<T>(
  work: Work<T>,
  options: RetryOptions,
  sharedSignal?: AbortSignal,
  firstFailure?: { error: unknown },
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
    const deadline = Date.now() + timeout
    let isOver = false
    let delay = 0
    /** The attempt whose outcome counts. One that was given up may still settle later. */
    let running: WorkControl | undefined
    /** Undoes what the present step holds: an attempt's timer, or a wait and the retry it took. */
    let leaveStep: (() => void) | undefined
    const cleanups = [limit(timeout, giveUp)]

    function end(): void {
      isOver = true
      leaveStep?.()
      running = leaveStep = undefined
      for (const cleanup of cleanups) cleanup?.()
    }

    function giveUp(reason: unknown): void {
      const interrupted = running
      end()
      reject(reason)
      interrupted?.abort(reason)
    }

    function canWait(): boolean {
      return !isOver && (timeout === Infinity || Date.now() + delay < deadline)
    }

    function start(attempt: number): void {
      if (isOver) return
      const control = (running = workControl(attempt))
      const fail = (error: unknown): void => {
        if (running !== control) return
        leaveStep?.()
        running = undefined
        recover(error, attempt).catch(giveUp)
      }
      leaveStep = limit(attemptTimeout, (error) => {
        control.abort(error)
        fail(error)
      })
      call(work, control).then((value) => {
        if (running !== control) return
        end()
        resolve(value)
      }, fail)
    }

    /** Arranges the next attempt, or throws what the call is to reject with. */
    async function recover(error: unknown, attempt: number): Promise<void> {
      if (attempt >= maxAttempts || !retryIf(error)) throw error
      delay = retryAfter?.(error) ?? backoff(attempt, delay)
      checkDuration('the delay from retryAfter or backoff', delay)
      if (!canWait() || budget?.spend() === false) throw error

      let cancelWait: (() => void) | undefined
      leaveStep = () => {
        cancelWait?.()
        budget?.refund()
      }
      // The hook may take its time.
      if ((await onRetry?.(error, attempt, delay)) === false || !canWait()) throw error

      const next = (): void => start(attempt + 1)
      if (delay) cancelWait = startTimer(next, delay)
      else if (attempt % ATTEMPTS_PER_TURN) next()
      else nextTurn(next)
    }

    if (firstFailure) return void recover(firstFailure.error, 1).catch(giveUp)
    for (const each of [signal, sharedSignal]) {
      cleanups.push(onAbort(each, giveUp))
      if (each?.aborted) return
    }
    budget?.earn()
    start(1)
  })
}

/** Turns a throw into a rejection, without the extra turns that an async function would take. */
function call<T>(work: Work<T>, control: WorkControl): Promise<T> {
  try {
    return Promise.resolve(work(control.context))
  } catch (error) {
    return Promise.reject(error)
  }
}

function isRetryable(error: unknown): boolean {
  return (error as { retryable?: unknown } | null | undefined)?.retryable !== false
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
