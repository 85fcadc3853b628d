import { checkFunction, checkOptional, refuse } from '@x/core/internal'
import {
  compareCuts,
  compareExtents,
  cutBefore,
  encloses,
  isEmptyExtent,
  later,
  overlaps,
  type Cut,
  type Extent,
} from './extent.ts'
import { exposeContent, INSPECT } from './inspect.ts'
import {
  checkParseArguments,
  extentOf,
  fromExtent,
  fromParts,
  interval,
  Interval,
  type IntervalOptions,
} from './interval.ts'
import { totalLength, type Length } from './measure.ts'
import { ANY_ORDER, areEqualUnder, commonOrder, type Order } from './order.ts'
import {
  arrayOf,
  countUpTo,
  differenceOf,
  extentAt,
  intersectionOf,
  isInside,
  toCutList,
  unionOf,
  type CutList,
} from './persistent-list/cut-list.ts'
import { parseMultirange } from './text/notation.ts'

/** What a set is made of. An interval has this form too while it is an operand. */
interface Content {
  readonly order: Order
  readonly cuts: CutList
}

const NOTHING: Content = { order: ANY_ORDER, cuts: /* @__PURE__ */ toCutList([]) }

// One lasting instance also keeps V8 from discarding the optimised code that handles intervals.
const EVERYTHING = /* @__PURE__ */ interval<unknown>(null, null)

/**
 * An immutable set of values, kept as sorted intervals of which no two overlap or meet. Adding or
 * removing one interval takes logarithmic time, since the result shares the rest with this set.
 *
 * @example
 * const busy = new IntervalSet([interval(9, 10), interval(13, 14)])
 * const free = busy.complement(interval(9, 17)) // {(10,13),(14,17]}
 */
export class IntervalSet<T> implements Iterable<Interval<T>> {
  /** A copy of the intervals, in order. Test matchers compare this. */
  declare readonly intervals: Interval<T>[]
  #content: Content

  /**
   * Joins the intervals that overlap or meet, and drops empty ones.
   *
   * @throws A `TypeError` if one is not an interval, or they are of two types.
   */
  constructor(intervals?: Iterable<Interval<T>>) {
    this.#content = intervals === undefined ? NOTHING : joinAll(intervals)
    exposeContent(this, 'intervals')
  }

  /**
   * Reads what `toString` writes, and PostgreSQL's multiranges. The other arguments are as for
   * `Interval.parse`.
   *
   * @example
   * IntervalSet.parse('{[2025-03-03,2025-03-07),[2025-04-01,)}', readTimestamp)
   *
   * @throws A `SyntaxError` if the text or a bound cannot be read, or a number would be rounded. A
   * `RangeError` if a start is after its end.
   */
  static parse<T = number>(
    text: string,
    parseBound?: (text: string) => T | null,
    options: Pick<IntervalOptions<T>, 'compare'> = {},
  ): IntervalSet<T> {
    const ranges = parseMultirange(text, checkParseArguments(text, parseBound, options))
    return new IntervalSet(ranges.map((parts) => fromParts(parts, options.compare)))
  }

  /** The class's name. Having one also keeps Vue from wrapping the set in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'IntervalSet'
  }

  /** How many separate intervals the set has. */
  get size(): number {
    return this.#content.cuts.size / 2
  }

  /** Whether the set holds no value. */
  get isEmpty(): boolean {
    return this.size === 0
  }

  /** The sum of the intervals' lengths, in milliseconds for Dates. */
  get length(): Length<T> {
    return totalLength(this.#content.order, extentsOf(this.#content)) as Length<T>
  }

  /** The values that are in either. */
  union(other: Interval<T> | IntervalSet<T>): IntervalSet<T> {
    return IntervalSet.#combine(unionOf, this.#content, IntervalSet.#contentOf(other))
  }

  /** The values that are in both. */
  intersection(other: Interval<T> | IntervalSet<T>): IntervalSet<T> {
    return IntervalSet.#combine(intersectionOf, this.#content, IntervalSet.#contentOf(other))
  }

  /** The values that are in this set and not in `other`. */
  difference(other: Interval<T> | IntervalSet<T>): IntervalSet<T> {
    return IntervalSet.#combine(differenceOf, this.#content, IntervalSet.#contentOf(other))
  }

  /** The values that are not in the set: all of them, or those in `within`. */
  complement(within?: Interval<T>): IntervalSet<T> {
    return IntervalSet.#combine(
      (order, ours, whole) => differenceOf(order, whole, ours),
      this.#content,
      IntervalSet.#contentOf(within ?? (EVERYTHING as Interval<T>), 'within'),
    )
  }

  /** Whether `value` is in the set. */
  contains(value: T): boolean {
    return isInside(this.#cutsBefore(value))
  }

  /** The interval of the set that contains `value`, if there is one. */
  intervalAt(value: T): Interval<T> | undefined {
    const { order, cuts } = this.#content
    const passed = this.#cutsBefore(value)
    return isInside(passed) ? fromExtent(extentAt(order, cuts, passed >> 1) as Extent) : undefined
  }

  /** Whether every value of `other` is in the set. */
  encloses(other: Interval<T> | IntervalSet<T>): boolean {
    const theirs = IntervalSet.#contentOf(other)
    const order = commonOrder(this.#content.order, theirs.order)
    for (const extent of extentsOf(theirs)) {
      if (!hasMatch(encloses, order, this.#content.cuts, extent)) return false
    }
    return true
  }

  /** Whether the two share a value. */
  overlaps(other: Interval<T> | IntervalSet<T>): boolean {
    const ours = this.#content
    const theirs = IntervalSet.#contentOf(other)
    const order = commonOrder(ours.order, theirs.order)
    const [small, large] = ours.cuts.size < theirs.cuts.size ? [ours, theirs] : [theirs, ours]
    for (const extent of extentsOf(small)) {
      if (hasMatch(overlaps, order, large.cuts, extent)) return true
    }
    return false
  }

  /** Whether the two hold the same values. Empty sets all do; those of two types do not. */
  equals(other: Interval<T> | IntervalSet<T>): boolean {
    const ours = this.#content
    const theirs = IntervalSet.#contentOf(other)
    if (ours.cuts.size !== theirs.cuts.size) return false
    if (this.isEmpty || this === other) return true
    const theirCuts = arrayOf(theirs.cuts)
    return areEqualUnder(ours.order, theirs.order, (order) =>
      arrayOf(ours.cuts).every(
        (cut, index) => compareCuts(order, cut, theirCuts[index] as Cut) === 0,
      ),
    )
  }

  /** The intervals, in order. */
  *[Symbol.iterator](): IterableIterator<Interval<T>> {
    const { order, cuts } = this.#content
    for (let index = 0, extent; (extent = extentAt(order, cuts, index)); index++) {
      yield fromExtent(extent)
    }
  }

  /** PostgreSQL's notation for a multirange: `{[1,3],(5,10)}`. */
  toString(): string {
    return this.format()
  }

  /** As `toString`, with `writeBound` to give the text of each bound. Quotes are added as needed. */
  format(writeBound?: (bound: T) => string): string {
    checkOptional(checkFunction, 'writeBound', writeBound)
    return `{${Array.from(this, (each) => each.format(writeBound)).join(',')}}`
  }

  /** As `toString`, but Dates of any year are in ISO form, as everywhere in JSON. */
  toJSON(): string {
    return `{${Array.from(this, (each) => each.toJSON()).join(',')}}`
  }

  /** What Node's `console.log` shows. */
  [INSPECT](): string {
    return `IntervalSet ${this.toString()}`
  }

  static #contentOf<T>(value: Interval<T> | IntervalSet<T>, name = 'other'): Content {
    if (value instanceof IntervalSet) return value.#content
    if (!(value instanceof Interval))
      refuse(name, 'an Interval or an IntervalSet', value, TypeError)
    const { order, low, high } = extentOf(value, name)
    return { order, cuts: toCutList(value.isEmpty ? [] : [low, high]) }
  }

  static #combine<T>(operation: typeof unionOf, ours: Content, theirs: Content): IntervalSet<T> {
    const order = commonOrder(ours.order, theirs.order)
    const result = new IntervalSet<T>()
    result.#content = { order, cuts: operation(order, ours.cuts, theirs.cuts) }
    return result
  }

  #cutsBefore(value: T): number {
    const { order, cuts } = this.#content
    return countUpTo(order, cuts, cutBefore(order, 'value', value))
  }
}

function joinAll(intervals: Iterable<unknown>): Content {
  if (!(Symbol.iterator in Object(intervals))) {
    refuse('intervals', 'an iterable of Intervals', intervals, TypeError)
  }
  const extents = Array.from(intervals, (each) => extentOf(each, 'each of intervals'))
  const order = extents.reduce((common, each) => commonOrder(common, each.order), ANY_ORDER)
  const cuts: Cut[] = []
  for (const extent of extents.sort((a, b) => compareExtents(order, a, b))) {
    if (isEmptyExtent(extent)) continue
    const end = cuts.at(-1)
    if (!end || compareCuts(order, end, extent.low) < 0) cuts.push(extent.low, extent.high)
    else cuts[cuts.length - 1] = later(order, end, extent.high)
  }
  return { order, cuts: toCutList(cuts) }
}

function* extentsOf({ order, cuts }: Content): Generator<Extent> {
  for (let index = 0, extent; (extent = extentAt(order, cuts, index)); index++) yield extent
}

/** Whether an interval of a set passes `test`. Only the first to end after `query` begins is tried. */
function hasMatch(test: typeof overlaps, order: Order, cuts: CutList, query: Extent): boolean {
  const candidate = extentAt(order, cuts, countUpTo(order, cuts, query.low) >> 1)
  return candidate !== undefined && test(order, candidate, query)
}
