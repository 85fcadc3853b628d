import { interval, Interval, IntervalSet } from '@x/interval'
import { inspect } from 'node:util'
import { expect, test, vi } from 'vitest'

const setOf = (...texts) => new IntervalSet(texts.map((text) => Interval.parse(text)))

test('intervals are sorted and joined, and empty ones dropped', () => {
  const set = setOf('(5,10)', 'empty', '[2,3]', '[1,2)', '[6,7]')
  expect([...set]).toEqual([interval(1, 3), interval(5, 10, { bounds: '()' })])
  expect([set.size, set.length, set.isEmpty]).toEqual([2, 7, false])
  expect(JSON.stringify(set)).toBe('"{[1,3],(5,10)}"')
  expect(inspect(set)).toBe('IntervalSet {[1,3],(5,10)}')
})

test('an empty set has no length, and everything for its complement', () => {
  const set = new IntervalSet()
  expect([set.size, set.length, set.isEmpty, String(set)]).toEqual([0, 0, true, '{}'])
  expect(String(set.complement())).toBe('{(,)}')
})

test('operations take an interval or a set, and change neither', () => {
  const set = setOf('[1,3]')
  expect(String(set.union(interval(3, 4)))).toBe('{[1,4]}')
  expect(String(set.intersection(setOf('[0,1]', '(2,9]')))).toBe('{[1,1],(2,3]}')
  expect(set.equals(interval(1, 3))).toBe(true)
})

test('the free time of a day is the complement of its bookings', () => {
  const at = (hour) => new Date(Date.UTC(2024, 0, 1, hour))
  const slot = (start, end) => interval(at(start), at(end), { bounds: '[)' })
  const free = new IntervalSet([slot(10, 11), slot(9, 10), slot(13, 18)]).complement(slot(8, 17))
  expect([...free]).toEqual([slot(8, 9), slot(11, 13)])
  expect(free.length).toBe(3 * 3_600_000)
  expect([free.contains(at(9)), free.contains(at(11))]).toEqual([false, true])
})

test('bigints have a bigint length', () => {
  expect(new IntervalSet([interval(1n, 3n), interval(5n, 6n)]).length).toBe(3n)
})

test('a merge makes a linear number of comparisons, and a look-up a logarithmic one', () => {
  const compare = vi.fn((a, b) => a - b)
  const comb = (offset) =>
    new IntervalSet(
      Array.from({ length: 1000 }, (_, i) => interval(4 * i + offset, 4 * i + 2, { compare })),
    )
  const [a, b] = [comb(0), comb(1)]
  for (const operation of ['union', 'intersection', 'difference']) {
    compare.mockClear()
    expect(a[operation](b).size).toBe(1000)
    expect(compare.mock.calls.length).toBeLessThanOrEqual(4000)
  }
  compare.mockClear()
  expect(a.contains(2001)).toBe(true)
  expect(compare.mock.calls.length).toBeLessThan(15)
})

test.each([
  [() => new IntervalSet(interval(1, 2)), 'intervals must be an iterable of Intervals'],
  [() => new IntervalSet([[1, 2]]), 'each of intervals must be an Interval'],
  [() => new IntervalSet([interval(1, 2), interval('a', 'b')]), 'got number and string'],
  [() => setOf('[1,2]').union(interval(1n, 2n)), 'got number and bigint'],
  [() => setOf('[1,2]').union([interval(1, 2)]), 'other must be an Interval or an IntervalSet'],
  [() => setOf('[1,2]').contains('1'), 'value must be of type number'],
])('a bad argument is a TypeError: %s', (call, message) => {
  expect(call).toThrow(TypeError)
  expect(call).toThrow(message)
})
