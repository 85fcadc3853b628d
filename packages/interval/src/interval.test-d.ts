import { interval, Interval, IntervalIndex, IntervalSet, type Duration } from '@x/interval'
import { expectTypeOf, test } from 'vitest'

test('the type of the bounds is inferred, and widened', () => {
  expectTypeOf(interval(1, 10)).toEqualTypeOf<Interval<number>>()
  const { compare } = new Intl.Collator()
  expectTypeOf(interval('a', 'z', { compare })).toEqualTypeOf<Interval<string>>()
  expectTypeOf(interval(null, 'z').start).toEqualTypeOf<string | null>()
  expectTypeOf(Interval.parse('[1,2]')).toEqualTypeOf<Interval<number>>()
  expectTypeOf(Interval.parse('[1,2]', BigInt)).toEqualTypeOf<Interval<bigint>>()
  expectTypeOf(new IntervalSet([interval(1, 2)])).toEqualTypeOf<IntervalSet<number>>()
  expectTypeOf(new IntervalIndex([[interval(1, 2), 'a']]).at(1)).toEqualTypeOf<string[]>()
})

test('length and duration follow the bounds', () => {
  expectTypeOf(interval(new Date(), null).length).toEqualTypeOf<number>()
  expectTypeOf(interval(1n, null).length).toEqualTypeOf<bigint | number>()
  expectTypeOf(interval(new Date(), null).duration).toEqualTypeOf<Duration>()
  // @ts-expect-error Numbers have no duration.
  interval(1, 2).duration.days
})

test('types do not mix', () => {
  // @ts-expect-error The bounds differ in type.
  interval(1, 'a')
  // @ts-expect-error The intervals differ in type.
  interval(1, 2).overlaps(interval(new Date(), null))
  // @ts-expect-error There are four kinds of bounds.
  interval(1, 2, { bounds: '[[' })
})
