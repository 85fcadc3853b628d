import { sleep } from '@x/core'
import { getEventListeners } from 'node:events'
import { beforeEach, expect, test, vi } from 'vitest'

beforeEach(() => {
  vi.useFakeTimers()
})

test.each([0, 100, 2 ** 31, 2 ** 33 + 5])('resolves after exactly %d ms', async (ms) => {
  const start = Date.now()
  const ended = sleep(ms).then(() => Date.now())
  await vi.runAllTimersAsync()
  expect((await ended) - start).toBe(ms)
})

test('an infinite sleep ends only by an abort, and leaves no timer', async () => {
  const controller = new AbortController()
  const settled = vi.fn()
  const sleeping = sleep(Infinity, { signal: controller.signal })
  sleeping.then(settled, settled)
  await vi.advanceTimersByTimeAsync(2 ** 35)
  expect(settled).not.toHaveBeenCalled()
  controller.abort(0)
  await expect(sleeping).rejects.toBe(0)
  expect(vi.getTimerCount()).toBe(0)
})

test('rejects if the signal has already aborted', async () => {
  await expect(sleep(10, { signal: AbortSignal.abort('late') })).rejects.toBe('late')
  expect(vi.getTimerCount()).toBe(0)
})

test('many sleeps share one abort listener, and leave none', async () => {
  const { signal } = new AbortController()
  const sleeps = Array.from({ length: 1000 }, (_, ms) => sleep(ms, { signal }))
  expect(getEventListeners(signal, 'abort')).toHaveLength(1)
  await vi.runAllTimersAsync()
  await Promise.all(sleeps)
  expect(getEventListeners(signal, 'abort')).toHaveLength(0)
})

test('refuses a bad duration at the call', () => {
  expect(() => sleep(-1)).toThrow(new RangeError('ms must be a number of at least 0, got -1'))
  expect(() => sleep(NaN)).toThrow(RangeError)
  expect(() => sleep('5')).toThrow(new TypeError('ms must be a number of at least 0, got "5"'))
})

test('refuses a controller in place of its signal, and starts no timer', () => {
  expect(() => sleep(1, { signal: new AbortController() })).toThrow(
    new TypeError('signal must be an AbortSignal, got [object AbortController]'),
  )
  expect(vi.getTimerCount()).toBe(0)
})

test('it can be handed to map', async () => {
  const sleeps = Promise.all([10, 20].map(sleep))
  await vi.advanceTimersByTimeAsync(20)
  await expect(sleeps).resolves.toEqual([undefined, undefined])
})
