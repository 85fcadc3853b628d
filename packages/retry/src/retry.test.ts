import { getEventListeners } from 'node:events'
import { sleep, TimeoutError } from '@x/core'
import { constantBackoff, createRetry, exponentialBackoff, linearBackoff, retry } from '@x/retry'
import fc from 'fast-check'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'

beforeEach(() => vi.useFakeTimers({ now: 0 }))
afterEach(() => {
  vi.restoreAllMocks()
  vi.useRealTimers()
})

const fail = ({ attempt }) => Promise.reject(`failure ${attempt}`)
const hang = () => new Promise(() => {})
const noWait = constantBackoff(0)

function abortAfter(ms) {
  const controller = new AbortController()
  setTimeout(() => controller.abort('stop'), ms)
  return controller.signal
}

/** Runs a call to its end, and tells when each attempt began and when the call settled. */
async function observe(work, options, call = retry) {
  const start = Date.now()
  const starts = []
  const signals = []
  const outcome = call((context) => {
    starts.push(Date.now() - start)
    signals.push(context.signal)
    return work(context)
  }, options)
    .then(
      (value) => ({ value }),
      (error) => ({ error }),
    )
    .then((result) => ({ ...result, at: Date.now() - start, timers: vi.getTimerCount() }))
  await vi.runAllTimersAsync()
  const waits = starts.slice(1).map((time, index) => time - starts[index])
  return { ...(await outcome), starts, waits, signals }
}

describe('attempts', () => {
  test('the first starts at once, and a success ends the call', async () => {
    const work = vi.fn(() => undefined)
    const call = retry(work)
    expect(work).toHaveBeenCalledOnce()
    await expect(call).resolves.toBeUndefined()
    const third = (context) => (context.attempt < 3 ? fail(context) : 'done')
    expect(await observe(third, { maxAttempts: 9 })).toMatchObject({ value: 'done', timers: 0 })
  })

  test.each([{ code: 503 }, undefined, null, 0, ''])(
    'work that throws %j is called 3 times, and that is the rejection',
    async (thrown) => {
      const result = await observe(() => {
        throw thrown
      })
      expect(result.starts).toHaveLength(3)
      expect(result).toHaveProperty('error')
      expect(result.error).toBe(thrown)
    },
  )

  test('a copy of the context has the signal', async () => {
    expect(await retry((context) => ({ ...context }))).toEqual({
      attempt: 1,
      signal: expect.any(AbortSignal),
    })
  })

  test('an error that is not retryable ends the call, unless retryIf disagrees', async () => {
    const work = () => Promise.reject({ retryable: false })
    expect((await observe(work)).starts).toHaveLength(1)
    expect((await observe(work, { retryIf: () => true })).starts).toHaveLength(3)
    const retryIf = (error) => error === 'failure 1'
    expect(await observe(fail, { retryIf })).toMatchObject({ error: 'failure 2' })
  })
})

describe('waits', () => {
  test('exponential from 500 ms, capped at 5 s', async () => {
    const backoff = exponentialBackoff({ initial: 500, maxDelay: 5000 })
    const { waits } = await observe(fail, { backoff, maxAttempts: 6 })
    expect(waits).toEqual([500, 1000, 2000, 4000, 5000])
  })

  test('linear from 1 s', async () => {
    const { waits } = await observe(fail, { backoff: linearBackoff(), maxAttempts: 4 })
    expect(waits).toEqual([1000, 2000, 3000])
  })

  test.each([0, 0.5, 1])('the default is exponential with equal jitter (draw %d)', async (draw) => {
    vi.spyOn(Math, 'random').mockReturnValue(draw)
    const backoff = exponentialBackoff({ jitter: 'equal' })
    const expected = [1, 2, 3, 4, 5, 6, 7].map((attempt) => backoff(attempt, 0))
    expect((await observe(fail, { maxAttempts: 8 })).waits).toEqual(expected)
  })

  test('retryAfter overrides the back-off, which is told the previous wait', async () => {
    const backoff = vi.fn(() => 7)
    const retryAfter = (error) => ({ 'failure 2': 60_000, 'failure 4': 0 })[error]
    const { waits } = await observe(fail, { backoff, retryAfter, maxAttempts: 5 })
    expect(waits).toEqual([7, 60_000, 7, 0])
    expect(backoff.mock.calls).toEqual([
      [1, 0],
      [3, 60_000],
    ])
  })

  test('a wait longer than 2^31 ms is honoured, and so is an endless one', async () => {
    const options = { backoff: constantBackoff(2 ** 32), maxAttempts: 2 }
    expect((await observe(fail, options)).waits).toEqual([2 ** 32])
    const endless = { backoff: constantBackoff(Infinity), signal: abortAfter(2 ** 33) }
    expect(await observe(fail, endless)).toMatchObject({ error: 'stop', starts: [0] })
  })

  test('a wait that is no duration is an error that names its source', async () => {
    const { error } = await observe(fail, { backoff: () => NaN })
    expect(error).toBeInstanceOf(RangeError)
    expect(error.message).toMatch(/backoff must be a number of at least 0, got NaN/)
  })

  test('a zero wait sets no timer', async () => {
    await expect(retry(fail, { backoff: noWait, maxAttempts: 100 })).rejects.toBe('failure 100')
  })

  test('an endless loop of zero waits lets timers run', async () => {
    vi.useRealTimers()
    const options = { backoff: noWait, maxAttempts: Infinity, signal: abortAfter(1) }
    await expect(retry(fail, options)).rejects.toBe('stop')
  })
})

describe('onRetry', () => {
  test('is told of each failure but the last', async () => {
    const onRetry = vi.fn()
    await observe(fail, { onRetry, backoff: linearBackoff() })
    expect(onRetry.mock.calls).toEqual([
      ['failure 1', 1, 1000],
      ['failure 2', 2, 2000],
    ])
  })

  test.each([() => false, async () => false])('gives up by returning false', async (onRetry) => {
    expect(await observe(fail, { onRetry })).toMatchObject({ error: 'failure 1', at: 0 })
  })

  test('is awaited before the wait', async () => {
    const options = { onRetry: () => sleep(30), backoff: constantBackoff(100) }
    expect((await observe(fail, options)).waits).toEqual([130, 130])
  })

  test.each(['onRetry', 'retryIf', 'retryAfter', 'backoff'])(
    'a throwing %s rejects the call and leaves no timer',
    async (name) => {
      const result = await observe(fail, { [name]: () => JSON.parse('{'), timeout: 9000 })
      expect(result).toMatchObject({ error: expect.any(SyntaxError), starts: [0], timers: 0 })
    },
  )
})

describe('timeouts', () => {
  test('each attempt that hangs is aborted, and the next has a fresh signal', async () => {
    const options = { attemptTimeout: 100, maxAttempts: 4, backoff: noWait }
    const { error, starts, signals } = await observe(({ signal }) => {
      expect(signal.aborted).toBe(false)
      return hang()
    }, options)
    expect(starts).toEqual([0, 100, 200, 300])
    expect(error).toBeInstanceOf(TimeoutError)
    expect(signals.map(({ reason }) => reason.name)).toEqual(Array(4).fill('TimeoutError'))
    expect(signals[3].reason).toBe(error)
  })

  test('the late result of a timed-out attempt is ignored', async () => {
    const work = ({ attempt }) => sleep(attempt === 1 ? 120 : 50).then(() => attempt)
    const result = await observe(work, { attemptTimeout: 100, backoff: noWait })
    expect(result).toMatchObject({ value: 2, at: 150 })
  })

  test('a signal first read after the timeout is aborted', async () => {
    let context
    const call = retry((given) => hang((context = given)), { timeout: 1 }).catch(() => {})
    await vi.runAllTimersAsync()
    await call
    expect(context.signal.reason).toBeInstanceOf(TimeoutError)
  })

  test('timeout ends the call though the work ignores its signal', async () => {
    const { error, at, signals, timers } = await observe(hang, { timeout: 50, attemptTimeout: 99 })
    expect(error).toBeInstanceOf(TimeoutError)
    expect(signals[0].reason).toBe(error)
    expect([at, timers]).toEqual([50, 0])
  })

  test('a wait that would pass timeout is not started', async () => {
    const onRetry = vi.fn()
    const result = await observe(fail, { timeout: 1500, backoff: constantBackoff(), onRetry })
    expect(result).toMatchObject({ error: 'failure 2', at: 1000, timers: 0 })
    expect(onRetry).toHaveBeenCalledOnce()
    const slow = { timeout: 1500, backoff: constantBackoff(), onRetry: () => sleep(600) }
    expect(await observe(fail, slow)).toMatchObject({ error: 'failure 1', at: 600 })
  })

  test('the signal of an attempt that succeeded is never aborted', async () => {
    const options = { timeout: 10, attemptTimeout: 5, signal: abortAfter(20) }
    expect((await observe(() => 1, options)).signals[0].aborted).toBe(false)
  })
})

describe('abort', () => {
  test.each([
    ['a wait', fail, {}],
    ['an attempt', hang, { attemptTimeout: 100 }],
    ['onRetry', fail, { onRetry: hang }],
  ])('during %s rejects at once with the reason', async (_, work, options) => {
    const result = await observe(work, { ...options, signal: abortAfter(50), timeout: 9000 })
    expect(result).toMatchObject({ error: 'stop', at: 50, starts: [0], timers: 0 })
  })

  test('beforehand calls no work', async () => {
    const result = await observe(fail, { signal: AbortSignal.abort(0), timeout: 10 })
    expect(result).toMatchObject({ error: 0, starts: [], timers: 0 })
  })

  test.each(['work', 'retryIf', 'backoff', 'onRetry'])('from inside %s', async (name) => {
    const controller = new AbortController()
    const abort = () => controller.abort('stop') ?? 1
    const options = { [name]: abort, signal: controller.signal }
    const result = await observe(options.work ?? fail, options)
    expect(result).toMatchObject({ error: 'stop', starts: [0], timers: 0 })
  })

  test('1,000 calls leave no listener on the signal that they share', async () => {
    const { signal } = new AbortController()
    const calls = Array.from({ length: 1000 }, (_, index) =>
      retry(index % 2 ? fail : () => index, { signal, backoff: noWait }),
    )
    expect(getEventListeners(signal, 'abort')).toHaveLength(1)
    await Promise.allSettled(calls)
    expect(getEventListeners(signal, 'abort')).toEqual([])
  })

  test('whatever the timing, a call settles in time and leaves nothing behind', async () => {
    const time = fc.nat(8)
    const attempts = fc.array(fc.tuple(fc.constantFrom('succeed', 'fail', 'hang'), time), {
      minLength: 4,
      maxLength: 4,
    })
    const limits = fc.record({ attemptTimeout: time, timeout: fc.nat(30), abort: fc.nat(30) })
    await fc.assert(
      fc.asyncProperty(attempts, limits, time, async (attempts, limits, wait) => {
        const signal = abortAfter(limits.abort)
        const work = async ({ attempt }) => {
          const [kind, duration] = attempts[attempt - 1]
          await (kind === 'hang' ? hang() : sleep(duration))
          if (kind === 'fail') throw attempt
          return attempt
        }
        const options = { ...limits, signal, maxAttempts: 4, backoff: constantBackoff(wait) }
        const { at, starts, value } = await observe(work, options)
        expect(at).toBeLessThanOrEqual(Math.min(limits.timeout, limits.abort))
        expect(Math.max(...starts)).toBeLessThanOrEqual(at)
        expect([undefined, starts.length]).toContain(value)
        expect(getEventListeners(signal, 'abort')).toEqual([])
      }),
    )
  })
})

describe('createRetry', () => {
  test('concurrent calls keep their own count and waits', async () => {
    const policy = createRetry({ maxAttempts: 4, backoff: (_, previous) => previous + 10 })
    for (const result of await Promise.all([1, 2].map(() => observe(fail, undefined, policy)))) {
      expect(result).toMatchObject({ error: 'failure 4', waits: [10, 20, 30] })
    }
  })

  test("a call's options replace the defaults, unless they are undefined", async () => {
    const policy = createRetry({ maxAttempts: 2, backoff: constantBackoff(5) })
    const options = { maxAttempts: undefined, backoff: constantBackoff(9) }
    expect((await observe(fail, options, policy)).waits).toEqual([9])
  })

  test.each([
    [10, 20],
    [20, 10],
  ])("both the policy's signal and the call's end it", async (shared, own) => {
    const policy = createRetry({ signal: abortAfter(shared) })
    expect(await observe(hang, { signal: abortAfter(own) }, policy)).toMatchObject({ at: 10 })
  })
})

test.each([
  [{ maxAttempts: 0 }, RangeError, 'maxAttempts must be a whole number of at least 1, got 0'],
  [{ maxAttempts: 1.5 }, RangeError, 'maxAttempts'],
  [{ timeout: -1 }, RangeError, 'timeout must be a number of at least 0, got -1'],
  [{ attemptTimeout: '1' }, TypeError, 'attemptTimeout'],
  [{ backoff: 100 }, TypeError, 'backoff must be a function, got 100'],
  [{ retryIf: true }, TypeError, 'retryIf'],
  [{ onRetry: {} }, TypeError, 'onRetry'],
  [{ retryAfter: 5 }, TypeError, 'retryAfter'],
  [{ budget: 10 }, TypeError, 'budget must be a RetryBudget, got 10'],
  [{ signal: new AbortController() }, TypeError, 'signal must be an AbortSignal'],
  [3, TypeError, 'options must be an object, got 3'],
])('%j is refused at the call', (options, Kind, message) => {
  const calls = [retry, createRetry({}), (_, defaults) => createRetry(defaults)]
  for (const call of calls) {
    expect(() => call(hang, options)).toThrow(Kind)
    expect(() => call(hang, options)).toThrow(message)
  }
})

test('a promise in place of the work is refused', () => {
  expect(() => retry(hang())).toThrow('work must be a function, got [object Promise]')
})
