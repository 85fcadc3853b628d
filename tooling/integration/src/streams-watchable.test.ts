import { bufferTime, debounce, pipe, take, toArray, withSignal } from '@x/streams'
import { derive, events, watchable } from '@x/watchable'
import { describe, expect, test, vi } from 'vitest'
import { operators, WORDS } from '../../../packages/streams/test/operators.ts'

describe.each(operators)('$name', ({ operator, expected }) => {
  test('reads events until they are disposed', async () => {
    const words = events()
    const results = toArray(pipe(words, operator))
    WORDS.forEach((word) => words.emit(word))
    words.dispose()
    expect(await results).toEqual(expected)
  })

  test('stops watching an idle watchable on an abort', async () => {
    vi.useFakeTimers()
    const word = watchable('a\n')
    const compute = vi.fn(() => word.value)
    const controller = new AbortController()
    const results = toArray(pipe(derive(compute), operator, withSignal(controller.signal)))
    await vi.advanceTimersByTimeAsync(1)
    word.value = 'b\n'
    await vi.advanceTimersByTimeAsync(1)
    expect(compute).toHaveBeenCalledTimes(2)

    controller.abort('enough')
    word.value = 'c\n'
    await expect(results).rejects.toBe('enough')
    expect(compute).toHaveBeenCalledTimes(2)
    expect(vi.getTimerCount()).toBe(0)
  })
})

test('typing into a watchable gives one search for each pause', async () => {
  vi.useFakeTimers()
  const text = watchable('')
  const searches = toArray(pipe(text, debounce(300), take(2)))
  for (const [typed, pause] of [
    ['r', 100],
    ['ro', 400],
    ['roo', 100],
    ['room', 400],
  ]) {
    text.value = typed
    await vi.advanceTimersByTimeAsync(pause)
  }
  expect(await searches).toEqual(['ro', 'room'])
})

test('events are batched by when they were emitted, not by when they are asked for', async () => {
  vi.useFakeTimers()
  const numbers = events()
  const batches = pipe(numbers, bufferTime(50))
  const first = batches.next()
  for (let number = 0; number < 6; number++) {
    numbers.emit(number)
    await vi.advanceTimersByTimeAsync(30)
  }
  numbers.dispose()
  expect([(await first).value, ...(await toArray(batches))]).toEqual([
    [0, 1],
    [2, 3],
    [4, 5],
  ])
})
