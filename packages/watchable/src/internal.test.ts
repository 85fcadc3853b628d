import { DisposedError } from '@x/core'
import { combine, derive, effect, untracked, watchable } from '@x/watchable'
import {
  CustomWatchable,
  detached,
  isDeriving,
  isTracking,
  isWatchable,
  observe,
  versionOf,
} from '@x/watchable/internal'
import { expect, test, vi } from 'vitest'

test('isDeriving is true in computations alone', () => {
  expect(derive(isDeriving).value).toBe(true)
  expect(derive(() => untracked(isDeriving)).value).toBe(true)
  expect(combine([], isDeriving).value).toBe(true)
  const elsewhere = [isDeriving(), derive(() => detached(isDeriving)).value]
  derive(() => effect(() => void elsewhere.push(isDeriving()))).value
  expect(elsewhere).toEqual([false, false, false])
})

test('isTracking is true where a read would count', () => {
  const seen = [isTracking(), derive(isTracking).value]
  effect(() => void seen.push(isTracking(), untracked(isTracking)))
  expect(seen).toEqual([false, true, true, false])
})

test('isWatchable tells ours from a look-alike', () => {
  const candidates = [watchable(1).asReadonly(), derive(() => 1), { value: 1, peek: () => 1 }, null]
  expect(candidates.map(isWatchable)).toEqual([true, true, false, false])
})

test('a detached effect outlives the one around it', () => {
  const cleanUp = vi.fn()
  effect(() => void detached(() => effect(() => cleanUp)))()
  expect(cleanUp).not.toHaveBeenCalled()
})

test('a custom watchable gives its own peek to listeners, views and loops', async () => {
  const trigger = watchable(1)
  class Label extends CustomWatchable<string> {
    get value() {
      return `live ${trigger.value}`
    }
    peek() {
      return `still ${trigger.peek()}`
    }
  }
  const label = new Label(trigger)
  const listener = vi.fn()
  label.asReadonly().watch(listener)
  const iterator = label[Symbol.asyncIterator]()
  trigger.value = 2
  expect(listener.mock.calls).toEqual([['still 2', 'still 1']])
  expect(label.asReadonly().value).toBe('live 2')
  expect((await iterator.next()).value).toBe('still 2')
  label[Symbol.dispose]()
  expect((await iterator.next()).done).toBe(true)
  expect(() => label.watch(listener)).toThrow(DisposedError)
})

test('versionOf shows notify, and a change upstream', () => {
  const list = watchable([])
  const sources = [list, list.asReadonly(), derive(() => list.value.length)]
  const before = sources.map(versionOf)
  expect(sources.map(versionOf)).toEqual(before)
  list.value.push(1)
  list.notify()
  sources.forEach((source, index) => expect(versionOf(source)).not.toBe(before[index]))
})

test('observe takes an error for a change', () => {
  const text = watchable('{')
  const onChange = vi.fn()
  observe(
    derive(() => JSON.parse(text.value)),
    onChange,
  )
  for (const next of ['1', ' 1', '{']) text.value = next
  expect(onChange).toHaveBeenCalledTimes(2)
})
