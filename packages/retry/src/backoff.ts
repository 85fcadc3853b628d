import { checkChoice, checkDuration, refuse } from '@x/core/internal'

/**
 * Gives the wait, in milliseconds, after `attempt` has failed. Attempts count from 1, and
 * `previousDelay` is 0 after the first.
 */
export type Backoff = (attempt: number, previousDelay: number) => number

/** The options of `linearBackoff`, in milliseconds. */
export interface LinearBackoffOptions {
  /**
   * The first wait.
   * @default 1000
   */
  initial?: number | undefined
  /**
   * What each wait adds to the one before.
   * @default 1000
   */
  increment?: number | undefined
  /**
   * The longest wait.
   * @default 30_000
   */
  maxDelay?: number | undefined
}

/** The options of `exponentialBackoff`. */
export interface ExponentialBackoffOptions extends Omit<LinearBackoffOptions, 'increment'> {
  /**
   * How many times longer each wait is than the one before.
   * @default 2
   */
  multiplier?: number | undefined
  /**
   * Spreads the waits, so that clients that failed together do not return together. `full` waits
   * for any part of the delay, and `equal` for at least half. `decorrelated` waits from `initial`
   * to three times the previous wait, and ignores `multiplier`.
   * @default 'none'
   */
  jitter?: 'none' | 'full' | 'equal' | 'decorrelated' | undefined
}

/** Waits for the same time after every failure: one second, unless `delay` says otherwise. */
export function constantBackoff(delay = 1000): Backoff {
  checkDuration('delay', delay)
  return () => delay
}

/** Waits longer by a fixed step after each failure: 1 s, 2 s, 3 s and so on, up to 30 s. */
export function linearBackoff(options: LinearBackoffOptions = {}): Backoff {
  const { initial = 1000, increment = 1000, maxDelay = 30_000 } = options
  checkDuration('initial', initial)
  checkDuration('increment', increment)
  checkDuration('maxDelay', maxDelay)
  // An infinite increment times 0 is NaN.
  return (attempt) => Math.min(maxDelay, initial + (increment * (attempt - 1) || 0))
}

/** Waits longer by a factor after each failure: 1 s, 2 s, 4 s and so on, up to 30 s. */
export function exponentialBackoff(options: ExponentialBackoffOptions = {}): Backoff {
  const { initial = 1000, multiplier = 2, maxDelay = 30_000, jitter = 'none' } = options
  checkDuration('initial', initial)
  checkDuration('maxDelay', maxDelay)
  checkChoice('jitter', jitter, ['none', 'full', 'equal', 'decorrelated'])
  if (!(typeof multiplier === 'number' && multiplier >= 1)) {
    refuse('multiplier', 'a number of at least 1', multiplier)
  }
  return (attempt, previousDelay) => {
    if (jitter === 'decorrelated') {
      return Math.min(maxDelay, between(initial, 3 * Math.max(initial, previousDelay)))
    }
    // The power overflows to Infinity, and 0 times that is NaN.
    const delay = Math.min(maxDelay, initial && initial * multiplier ** (attempt - 1))
    return jitter === 'none' ? delay : between(jitter === 'full' ? 0 : delay / 2, delay)
  }
}

/** `exponentialBackoff({ jitter: 'equal' })`, apart so that `retry` alone does not bundle that. */
export const defaultBackoff: Backoff = (attempt) =>
  Math.min(30_000, 1000 * 2 ** (attempt - 1)) * (0.5 + Math.random() / 2)

function between(lowest: number, highest: number): number {
  return highest === Infinity ? highest : lowest + Math.random() * (highest - lowest)
}
