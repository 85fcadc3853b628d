import {
  bufferTime,
  debounce,
  filter,
  map,
  pipe,
  scan,
  take,
  takeWhile,
  throttle,
  toArray,
  withSignal,
} from '@x/streams'
import { getEventListeners } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { idleAfter, outcomeOf } from '../../test/sources.ts'

const DONE = { value: undefined, done: true }

describe('simple operators', () => {
  test('map and filter pass the index, and await promises in order', async () => {
    const results = pipe(
      ['a', 'b', 'c'],
      map((letter, index) => (index ? letter + index : setImmediate(letter))),
      filter(async (_, index) => index !== 1),
    )
    expect(await toArray(results)).toEqual(['a', 'c2'])
  })

  test('falsy values pass through', async () => {
    const values = [0, '', false, null, undefined]
    expect(
      await toArray(
        pipe(
          values,
          map((value) => value),
          bufferTime(9),
        ),
      ),
    ).toEqual([values])
    expect(await toArray(pipe(values, debounce(9)))).toEqual([undefined])
    expect(await toArray(pipe(values, throttle(9e9, { trailing: true })))).toEqual([0, undefined])
  })

  test('take closes the source with its last value, and reads no more', async () => {
    const source = idleAfter(1, 2)
    const results = pipe(source, take(1))
    expect(await results.next()).toEqual({ value: 1, done: false })
    expect(source.return).toHaveBeenCalledOnce()
    expect(await results.next()).toEqual(DONE)
    expect(source.next).toHaveBeenCalledOnce()
  })

  test.each([
    ['take(0)', take(0), {}],
    ['a signal that has aborted', withSignal(AbortSignal.abort(0)), { error: 0 }],
  ])('%s closes the source unread', async (_, operator, ending) => {
    const source = idleAfter(1)
    expect(await outcomeOf(pipe(source, operator))).toEqual({ values: [], ...ending })
    expect(source.next).not.toHaveBeenCalled()
    expect(source.return).toHaveBeenCalledOnce()
  })

  test('withSignal stops listening when the source ends', async () => {
    const { signal } = new AbortController()
    await toArray(pipe([1], withSignal(signal), withSignal(undefined)))
    expect(getEventListeners(signal, 'abort')).toEqual([])
  })
})

test('scan emits each total, and starts afresh for each source', async () => {
  const sums = scan(async (sum, value, index) => sum + value * index, 10)
  expect(await toArray(sums([1, 2, 3]))).toEqual([10, 12, 18])
  expect(await toArray(sums([1]))).toEqual([10])
})

test('scan starts with the first value only if it is given no initial total', async () => {
  const join = (total, value) => `${total}${value}`
  expect(await toArray(scan(join)('ab'))).toEqual(['a', 'ab'])
  expect(await toArray(scan(join, undefined)('a'))).toEqual(['undefineda'])
})

test.each([
  [(value) => value < 3, undefined, [1, 2]],
  [async (_, index) => index < 2, true, [1, 2, 3]],
])(
  'takeWhile closes the source at the first value that fails: %#',
  async (predicate, inclusive, values) => {
    const source = idleAfter(1, 2, 3, 1)
    expect(await toArray(pipe(source, takeWhile(predicate, inclusive)))).toEqual(values)
    expect(source.next).toHaveBeenCalledTimes(3)
    expect(source.return).toHaveBeenCalledOnce()
  },
)
