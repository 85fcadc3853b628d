import { interval, Interval } from '@x/interval'
import { inspect } from 'node:util'
import { runInNewContext } from 'node:vm'
import { Temporal } from 'temporal-polyfill'
import { describe, expect, test, vi } from 'vitest'

const { parse } = Interval

describe('operations', () => {
  test('both ends are included by default', () => {
    const range = interval(1, 10)
    expect([0, 1, 5, 10, 11].filter((value) => range.contains(value))).toEqual([1, 5, 10])
    expect({ ...range }).toEqual({ start: 1, end: 10, bounds: '[]', isEmpty: false })
    expect(range.length).toBe(9)
  })

  test('intersection, span, gap and difference', () => {
    expect(String(interval(10, 20).intersection(interval(15, 25)))).toBe('[15,20]')
    expect(String(interval(10, 20).span(interval(15, 25)))).toBe('[10,25]')
    expect(String(interval(10, 20).gap(interval(1, 5)))).toBe('(5,10)')
    expect(parse('[1,10)').difference(parse('(3,5]')).map(String)).toEqual(['[1,3]', '(5,10)'])
  })

  test('closed intervals that touch overlap, and half-open ones are adjacent', () => {
    expect(String(interval(0, 10).intersection(interval(10, 20)))).toBe('[10,10]')
    expect(parse('[0,10)').overlaps(parse('[10,20)'))).toBe(false)
    expect(parse('[0,10)').isAdjacent(parse('[10,20)'))).toBe(true)
  })

  test('an empty interval overlaps nothing, and equals every other of any type', () => {
    const empty = interval(1, 1, { bounds: '[)' })
    expect(empty).toMatchObject({ isEmpty: true, start: null, end: null, length: 0 })
    expect(empty.overlaps(interval(null, null))).toBe(false)
    expect(empty.equals(interval('a', 'a', { bounds: '()' }))).toBe(true)
  })

  test('falsy bounds are bounds', () => {
    expect(interval(0, null).contains(-1)).toBe(false)
    expect(interval(null, 0n).contains(1n)).toBe(false)
    expect(interval(null, '').contains('a')).toBe(false)
    expect(interval(-0, 0).equals(interval(0, -0))).toBe(true)
  })

  test('Infinity is a value, which an unbounded end lies beyond', () => {
    expect(parse('[0,Infinity)').contains(Infinity)).toBe(false)
    expect(parse('[0,)').contains(Infinity)).toBe(true)
  })

  test('an interval is frozen, and shows its content to matchers, logs and JSON', () => {
    expect(() => Object.assign(interval(1, 2), { end: 3 })).toThrow(TypeError)
    expect(interval(1, 2)).not.toEqual(interval(1, 3))
    expect(interval(new Date(1), null)).not.toEqual(interval(new Date(2), null))
    expect(inspect(interval(1, 2))).toBe('Interval [1,2]')
    expect(JSON.stringify({ range: interval(null, 5) })).toBe('{"range":"(,5]"}')
  })
})

describe('length and duration', () => {
  test.each([
    [interval(1n, 2n ** 64n), 2n ** 64n - 1n],
    [interval(1n, 1n, { bounds: '()' }), 0n],
    [interval(new Date(5), new Date(25)), 20],
    [interval(1, null), Infinity],
    [interval(null, 1n), Infinity],
    [interval(Infinity, Infinity), 0],
  ])('the length of %s is %s', (range, length) => {
    expect(range.length).toBe(length)
  })

  test('1 to 31 January lasts 30 days', () => {
    expect(interval(new Date('2023-01-01'), new Date('2023-01-31')).duration).toEqual({
      days: 30,
      hours: 720,
      minutes: 43_200,
      seconds: 2_592_000,
      milliseconds: 2_592_000_000,
    })
  })

  test('the day on which the clocks go forward in Berlin lasts 23 hours', () => {
    const midnight = (day) =>
      new Date(Temporal.PlainDate.from(day).toZonedDateTime('Europe/Berlin').epochMilliseconds)
    expect(interval(midnight('2023-03-26'), midnight('2023-03-27')).duration.hours).toBe(23)
  })

  test('types that have neither say so', () => {
    expect(() => interval('a', 'b').length).toThrow(/length needs .* got string/)
    expect(() => interval(1, 2).duration).toThrow(/duration needs .* Date, got number/)
  })
})

describe('Dates', () => {
  test('changing a Date that was given or read does not change the interval', () => {
    const start = new Date(0)
    const range = interval(start, new Date(1000))
    start.setTime(500)
    range.start.setTime(600)
    range.end.setTime(700)
    expect([range.start, range.end]).toEqual([new Date(0), new Date(1000)])
    expect(String(range)).toBe('[1970-01-01T00:00:00.000Z,1970-01-01T00:00:01.000Z]')
  })

  test('they may come from another realm or from fake timers', () => {
    const foreign = runInNewContext('new Date(0)')
    vi.useFakeTimers({ now: 10 })
    expect(interval(foreign, new Date()).length).toBe(10)
  })
})

describe('compare', () => {
  const day = (number) => new Temporal.PlainDate(2024, 2, number)
  const options = { compare: Temporal.PlainDate.compare }

  test('orders other types, and results inherit it', () => {
    const all = interval(null, null)
    const week = all.intersection(interval(day(1), day(7), options))
    const [, rest] = week.difference(interval(day(3), day(4), options))
    expect(String(rest)).toBe('(2024-02-04,2024-02-07]')
    expect([4, 5, 7, 8].filter((number) => rest.contains(day(number)))).toEqual([5, 7])
    expect(parse(String(rest), Temporal.PlainDate.from, options).equals(rest)).toBe(true)
  })

  test('replaces the natural order, and receives Dates as Dates', () => {
    expect(interval(10, 1, { compare: (a, b) => b - a }).length).toBe(9)
    const compare = (a, b) => a.getUTCFullYear() - b.getUTCFullYear()
    const year = interval(new Date('2020-06-01'), new Date('2020-06-01'), { compare })
    expect(year.contains(new Date('2020-01-01'))).toBe(true)
  })
})

test.each([
  [() => interval(2, 1), RangeError, 'start must not be after end, got 2 and 1'],
  [() => interval(NaN, 1), RangeError, 'start must be a valid number, got NaN'],
  [() => interval(null, new Date('no')), RangeError, 'end must be a valid Date'],
  [() => interval(1, 2n), TypeError, 'end must be of type number'],
  [() => interval(new Date(), '2024'), TypeError, 'end must be of type Date, got "2024"'],
  [() => interval(undefined, 1), TypeError, 'start must be of type number, got undefined'],
  [() => interval({}, {}), TypeError, 'compare must be given'],
  [() => interval(1, 2, '[)'), TypeError, 'options must be an object, got "[)"'],
  [() => interval(1, 2, { bounds: '[[' }), RangeError, 'bounds must be one of'],
  [() => interval(1, 2, { compare: 1 }), TypeError, 'compare must be a function'],
  [() => interval(1, 2, { compare: (a, b) => a > b }), TypeError, 'must be a number, got false'],
  [() => interval(1, 2).contains('1'), TypeError, 'value must be of type number'],
  [() => interval(1, 2).contains(NaN), RangeError, 'value must be a valid number'],
  [() => interval(null, null).contains(null), TypeError, 'value must be a value, got null'],
  [() => interval(1, 2).overlaps([1, 2]), TypeError, 'other must be an Interval'],
  [() => interval(1, 2).span(interval(new Date(), null)), TypeError, 'got number and Date'],
  [
    () => interval(1, 2).gap(interval(2, 1, { compare: (a, b) => b - a })),
    TypeError,
    'both intervals or to neither',
  ],
])('a bad argument fails at the call: %s', (call, Kind, message) => {
  expect(call).toThrow(Kind)
  expect(call).toThrow(message)
})
