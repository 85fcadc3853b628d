import { circuitBreaker, createRetry, exponentialBackoff, retry } from '@x/retry'
import { expectTypeOf, test } from 'vitest'

test('the result has the type of the work', () => {
  expectTypeOf(retry(({ attempt }) => attempt)).toEqualTypeOf<Promise<number>>()
  expectTypeOf(createRetry({})(() => Promise.resolve('a'))).toEqualTypeOf<Promise<string>>()
  expectTypeOf(circuitBreaker().run(() => Promise.resolve(1))).toEqualTypeOf<Promise<number>>()
})

test('errors are unknown, and onRetry may return anything', () => {
  const errors: unknown[] = []
  void retry(() => 1, {
    retryIf: (error) => expectTypeOf(error).toBeUnknown(),
    onRetry: (error) => errors.push(error),
  })
})

test('wrong options do not compile', () => {
  // @ts-expect-error -- a back-off is a function
  void retry(() => 1, { backoff: 100 })
  // @ts-expect-error -- there is no such jitter
  exponentialBackoff({ jitter: 'half' })
})
