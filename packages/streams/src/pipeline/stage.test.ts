import * as streams from '@x/streams'
import { getEventListeners } from 'node:events'
import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { describe, expect, test, vi } from 'vitest'
import { operators, WORDS } from '../../test/operators.ts'
import { failingAfter, idleAfter, outcomeOf } from '../../test/sources.ts'

const { bufferCount, bufferTime, debounce, filter, map, pipe, split, take, toArray, withSignal } =
  streams
const DONE = { value: undefined, done: true }

describe.each(operators)('$name', ({ operator, expected }) => {
  test('reads nothing before the first next()', async () => {
    const source = idleAfter(...WORDS)
    pipe(source, operator)[Symbol.asyncIterator]()
    await setImmediate()
    expect(source[Symbol.asyncIterator]).not.toHaveBeenCalled()
  })

  test('closes the source once, even before the first next()', async () => {
    const source = idleAfter(...WORDS)
    const results = operator(source)
    await results.return()
    await results.return()
    expect(await results.next()).toEqual(DONE)
    expect(source.return).toHaveBeenCalledOnce()
    expect(source.next).not.toHaveBeenCalled()
  })

  test.each(['return', 'abort'])(
    '%s closes an idle source and clears timers at once',
    async (way) => {
      vi.useFakeTimers()
      const controller = new AbortController()
      const source = idleAfter(...WORDS)
      source.return.mockReturnValue(new Promise(() => {}))
      const results = pipe(source, operator, withSignal(controller.signal))
      const outcome = outcomeOf(results)
      await vi.advanceTimersByTimeAsync(1)

      const returned = way === 'return' ? results.return() : controller.abort('enough')
      expect(source.return).toHaveBeenCalledOnce()
      expect(vi.getTimerCount()).toBe(0)
      expect(getEventListeners(controller.signal, 'abort')).toEqual([])
      await returned
      expect((await outcome).error).toBe(way === 'abort' ? 'enough' : undefined)
    },
  )

  test.each([new Error('Broken'), undefined])(
    'emits what it holds, then throws %s',
    async (error) => {
      const results = operator(failingAfter(WORDS, error))
      expect(await outcomeOf(results)).toStrictEqual({ values: expected, error })
      expect(await results.next()).toEqual(DONE)
    },
  )

  test('answers overlapping calls of next() in order', async () => {
    const results = operator(WORDS)
    const answers = await Promise.all([...expected, 'end', 'end'].map(() => results.next()))
    expect(answers).toEqual([...expected.map((value) => ({ value, done: false })), DONE, DONE])
  })

  test('emits nothing for an empty source', async () => {
    expect(await toArray(operator([]))).toEqual([])
  })
})

describe('closing', () => {
  test('break waits for the clean-up of a generator, and throws what that throws', async () => {
    async function* source() {
      try {
        yield* WORDS
      } finally {
        await setImmediate().then(() => Promise.reject(new Error('Not closed')))
      }
    }
    const leaveEarly = async () => {
      for await (const line of pipe(source(), split(), map(String))) if (line) break
    }
    await expect(leaveEarly()).rejects.toThrow('Not closed')
  })

  test('an error in a callback closes the source, and hides an error from closing', async () => {
    const source = idleAfter('1', 'x', '3')
    source.return.mockRejectedValue(new Error('Not closed'))
    expect(
      await outcomeOf(
        pipe(
          source,
          map((text) => BigInt(text)),
          bufferCount(5),
        ),
      ),
    ).toEqual({
      values: [[1n]],
      error: expect.any(SyntaxError),
    })
    expect(source.return).toHaveBeenCalledOnce()
  })

  test.each([true, false])(
    'pipe closes the source past a generator; started: %s',
    async (started) => {
      async function* custom(input) {
        yield* input
      }
      const source = idleAfter()
      const results = pipe(source, custom, debounce(10), custom)
      const pending = started ? results.next() : DONE
      await setImmediate()
      await results.return()
      expect(await pending).toEqual(DONE)
      await setImmediate()
      expect(source.return).toHaveBeenCalledOnce()
    },
  )

  test.each([true, false])('an idle Node stream is destroyed; started: %s', async (started) => {
    const source = new Readable({ read() {} })
    const results = pipe(source, split())
    if (started) void results.next()
    await results.return()
    expect(source.destroyed).toBe(true)
  })

  test('a Web stream is unlocked, whether it is left, ends or fails', async () => {
    const cancel = vi.fn()
    const idle = new ReadableStream({ cancel })
    const results = pipe(idle)
    void results.next()
    await results.return()
    const ended = ReadableStream.from(WORDS)
    const failed = ReadableStream.from(failingAfter([], 'broken'))
    expect(await toArray(ended)).toEqual(WORDS)
    await expect(toArray(failed)).rejects.toBe('broken')
    expect(cancel).toHaveBeenCalledOnce()
    expect([idle.locked, ended.locked, failed.locked]).toEqual([false, false, false])
  })

  test('leaving one branch of a tee does not wait for the other', async () => {
    const [branch] = new ReadableStream({ start: (controller) => controller.enqueue(1) }).tee()
    expect(await toArray(pipe(branch, take(1)))).toEqual([1])
  })

  test('a callback that never settles does not delay an abort', async () => {
    const controller = new AbortController()
    const stuck = map(() => new Promise(() => controller.abort('enough')))
    await expect(toArray(pipe([1], stuck, withSignal(controller.signal)))).rejects.toBe('enough')
  })
})

test.each([
  [() => split(''), RangeError, 'separator must be a non-empty string, got ""'],
  [() => split(/\n/), TypeError, 'separator must be'],
  [() => split({ encoding: 'latin1' }), TypeError, 'separator must be'],
  [
    () => split('\n', { encoding: 'ansi' }),
    RangeError,
    'encoding must be known to TextDecoder, got "ansi"',
  ],
  [() => streams.splitBatches('\n', { maxLength: 0 }), RangeError, 'maxLength must be'],
  [() => debounce(-1), RangeError, 'ms must be a number of at least 0, got -1'],
  [() => debounce(1, { maxWait: NaN }), RangeError, 'maxWait must be'],
  [() => streams.throttle('1'), TypeError, 'ms must be'],
  [() => bufferCount(0), RangeError, 'size must be a whole number of at least 1, got 0'],
  [() => bufferTime(1, { maxSize: 1.5 }), RangeError, 'maxSize must be'],
  [() => split('\n', 'latin1'), TypeError, 'options must be an object, got "latin1"'],
  [() => debounce(1, null), TypeError, 'options must be an object, got null'],
  [() => streams.throttle(1, true), TypeError, 'options must be an object, got true'],
  [() => bufferTime(1, 10), TypeError, 'options must be an object, got 10'],
  [() => streams.fromEvent(new EventTarget(), 'a', true), TypeError, 'options must be an object'],
  [() => take(-1), RangeError, 'count must be'],
  [() => map(), TypeError, 'transform must be a function'],
  [() => filter(true), TypeError, 'predicate must be a function'],
  [() => withSignal(new AbortController()), TypeError, 'signal must be an AbortSignal'],
  [() => pipe(null), TypeError, 'source must be iterable or a stream, got null'],
  [() => pipe([], undefined), TypeError, 'operator must be a function'],
  [() => toArray(Promise.resolve([])), TypeError, 'got [object Promise]'],
  [() => streams.toTransformStream(), TypeError, 'operator must be a function'],
  [() => streams.fromEvent(null, 'click'), TypeError, 'target must be an EventTarget, got null'],
  [() => streams.fromEvent(new EventTarget(), 'a', { limit: 0 }), RangeError, 'limit must be'],
])('a bad argument fails at the call: %s', (call, Kind, message) => {
  expect(call).toThrow(Kind)
  expect(call).toThrow(message)
})
