import {
  checkCount,
  checkDuration,
  checkFunction,
  runReporting,
  startTimer,
} from '@x/core/internal'

/** `closed` lets calls through, `open` refuses them, and `half-open` lets one trial through. */
export type CircuitState = 'closed' | 'open' | 'half-open'

/** The options of `circuitBreaker`. */
export interface CircuitBreakerOptions {
  /**
   * How many failures in a row open the circuit.
   * @default 5
   */
  threshold?: number | undefined
  /**
   * How long the circuit stays open before a trial, in milliseconds.
   * @default 30_000
   */
  coolDown?: number | undefined
  /** Called after each change of state. What it throws is reported as uncaught. */
  onChange?: ((state: CircuitState) => void) | undefined
}

/** Stops calling something that keeps failing. */
export interface CircuitBreaker {
  /** Settles as `work` does, or rejects with a `CircuitOpenError` without calling it. */
  readonly run: <T>(work: () => T | PromiseLike<T>) => Promise<T>
  /** The present state. It is not tracked: follow it with `onChange`. */
  readonly state: CircuitState
}

/** A circuit breaker refused a call. `cause` is the failure that opened the circuit. */
export class CircuitOpenError extends Error {
  override readonly name = 'CircuitOpenError'
}

/**
 * Makes a breaker that opens after `threshold` failures in a row and refuses calls for `coolDown`.
 * Then one trial decides whether it closes or opens again.
 */
export function circuitBreaker(options: CircuitBreakerOptions = {}): CircuitBreaker {
  const { threshold = 5, coolDown = 30_000, onChange } = options
  checkCount('threshold', threshold)
  checkDuration('coolDown', coolDown)
  if (onChange !== undefined) checkFunction('onChange', onChange)

  // One object for each stay in a state, so that a call that outlasts its own has no say later.
  let period: { state: CircuitState; failures: number; isRefusing: boolean; cause?: unknown } = {
    state: 'closed',
    failures: 0,
    isRefusing: false,
  }

  function enter(state: CircuitState, cause?: unknown): void {
    period = { state, failures: 0, isRefusing: state === 'open', cause }
    if (state === 'open') startTimer(() => enter('half-open', cause), coolDown, 'background')
    runReporting(() => onChange?.(state))
  }

  async function guard<T>(work: () => T | PromiseLike<T>): Promise<T> {
    const own = period
    if (own.isRefusing) throw new CircuitOpenError('The circuit is open', { cause: own.cause })
    const isTrial = own.state === 'half-open'
    own.isRefusing = isTrial
    try {
      const result = await work()
      own.failures = 0
      if (isTrial) enter('closed')
      return result
    } catch (error) {
      if (own === period && (isTrial || ++own.failures >= threshold)) enter('open', error)
      throw error
    }
  }

  return {
    get state() {
      return period.state
    },
    run(work) {
      checkFunction('work', work)
      return guard(work)
    },
  }
}
