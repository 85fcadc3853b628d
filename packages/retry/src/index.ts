export {
  constantBackoff,
  exponentialBackoff,
  linearBackoff,
  type Backoff,
  type ExponentialBackoffOptions,
  type LinearBackoffOptions,
} from './backoff.ts'
export { retryBudget, type RetryBudget, type RetryBudgetOptions } from './budget.ts'
export {
  circuitBreaker,
  CircuitOpenError,
  type CircuitBreaker,
  type CircuitBreakerOptions,
  type CircuitState,
} from './circuit-breaker.ts'
export type { RetryContext, RetryOptions } from './options.ts'
export { createRetry, retry } from './retry.ts'
