// An interval is a frozen wrapper around an `Extent` (extent.ts): two cuts, and the `Order` (order.ts)
// that compares them. All operations work on extents, so none has to tell open bounds from closed
// ones, or numbers from Dates.
//
// Three collections are built on that. `IntervalSet` and `IntervalMap` hold intervals that do not
// overlap, in the sorted list of persistent-list/. `IntervalIndex` holds any intervals, in the tree
// of index-tree/. PostgreSQL's notation is read and written in text/.

import {
  checkChoice,
  checkFunction,
  checkObject,
  checkOptional,
  refuse,
  shorten,
} from '@x/core/internal'
import {
  ABOVE_ALL,
  AFTER,
  BEFORE,
  BELOW_ALL,
  between,
  compareCuts,
  compareExtents,
  Cut,
  cutBefore,
  earlier,
  emptyExtent,
  encloses,
  isEmptyExtent,
  later,
  overlaps,
  type Extent,
} from './extent.ts'
import { INSPECT } from './inspect.ts'
import { durationOf, totalLength, type Duration, type Length } from './measure.ts'
import { areEqualUnder, commonOrder, orderFor, toKey, type Order } from './order.ts'
import { formatBound, parseRange, type Parts } from './text/notation.ts'
import { readNumber } from './text/number.ts'

/** Which ends belong to an interval: a square bracket includes its end, a round one leaves it out. */
export type Bounds = '[]' | '[)' | '(]' | '()'

/** Options of `interval`. */
export interface IntervalOptions<T> {
  /**
   * Which ends belong to the interval. Time slots that may follow one another want `'[)'`.
   * @default '[]'
   */
  bounds?: Bounds | undefined
  /**
   * Orders two bounds, as for `Array.prototype.sort`. Results inherit it.
   * @default the order of `<`, for numbers, bigints, strings and Dates only
   */
  compare?: ((a: T, b: T) => number) | undefined
}

const BOUNDS: readonly Bounds[] = ['[]', '[)', '(]', '()']
const NO_OPTIONS = {}

// The rest of the package reaches an interval's private parts through these two.
export let fromExtent: <T>(extent: Extent) => Interval<T>
/** Throws if `value` is not an interval. `name` is what the error calls it. */
export let extentOf: (value: unknown, name: string) => Extent

/** A `Date` can be changed, so every read gets a new one. */
const DATE_BOUNDS: PropertyDescriptorMap & ThisType<unknown> = {
  start: {
    enumerable: true,
    get() {
      return toDate(extentOf(this, 'this').low)
    },
  },
  end: {
    enumerable: true,
    get() {
      return toDate(extentOf(this, 'this').high)
    },
  },
}

function toDate({ key }: Cut): Date | null {
  return key === null ? null : new Date(key as number)
}

/** An immutable range of values. Make one with `interval` or `Interval.parse`. */
export class Interval<T> {
  /** The lower bound, or `null` if the interval is unbounded below or empty. */
  declare readonly start: T | null
  /** The upper bound, or `null` if the interval is unbounded above or empty. */
  declare readonly end: T | null
  /** Which ends belong to the interval. A `null` end never does. */
  declare readonly bounds: Bounds
  /** Whether the interval holds no value, as `[1,1)`. */
  declare readonly isEmpty: boolean
  readonly #extent: Extent

  static {
    fromExtent = (extent) => new Interval(extent)
    extentOf = (value, name) =>
      typeof value === 'object' && value !== null && #extent in value
        ? value.#extent
        : refuse(name, 'an Interval', value, TypeError)
  }

  private constructor(extent: Extent) {
    const { order, low, high } = extent
    this.#extent = extent
    // Own properties, so that test matchers and debuggers can tell two intervals apart.
    if (order.kind === 'Date') Object.defineProperties(this, DATE_BOUNDS)
    else {
      this.start = low.key as T | null
      this.end = high.key as T | null
    }
    const hasStart = low.key !== null && low.side === BEFORE
    const hasEnd = high.key !== null && high.side === AFTER
    this.bounds = hasStart ? (hasEnd ? '[]' : '[)') : hasEnd ? '(]' : '()'
    this.isEmpty = isEmptyExtent(extent)
    Object.freeze(this)
  }

  /**
   * Reads what `toString` and PostgreSQL print, or throws a `SyntaxError`. Bounds are numbers
   * unless `parseBound` makes something else of them; it may return `null` for "unbounded".
   *
   * @example
   * Interval.parse('[1,10)')
   * Interval.parse('[2025-03-03,2025-03-07)', readTimestamp)
   *
   * @throws A `SyntaxError` if the text or a bound cannot be read, or a number would be rounded. A
   * `RangeError` if the start is after the end.
   */
  static parse<T = number>(
    text: string,
    parseBound?: (text: string) => T | null,
    options: Pick<IntervalOptions<T>, 'compare'> = NO_OPTIONS,
  ): Interval<T> {
    const parts = parseRange(text, checkParseArguments(text, parseBound, options))
    const { compare } = options
    return parts ? fromParts(parts, compare) : new Interval(emptyExtent(orderFor(null, compare)))
  }

  /** From start to end, in milliseconds for Dates: 0 if empty, `Infinity` if unbounded. */
  get length(): Length<T> {
    return totalLength(this.#extent.order, [this.#extent]) as Length<T>
  }

  /** The time that elapses between two Dates. */
  get duration(): T extends Date ? Duration : never {
    return durationOf(this.#extent) as T extends Date ? Duration : never
  }

  /** Whether `value` lies in the interval. */
  contains(value: T): boolean {
    const { order, low, high } = this.#extent
    const cut = cutBefore(order, 'value', value)
    return compareCuts(order, low, cut) <= 0 && compareCuts(order, cut, high) < 0
  }

  /** Whether all of `other` lies in this interval. An empty one always does. */
  encloses(other: Interval<T>): boolean {
    return encloses(this.#orderWith(other), this.#extent, other.#extent)
  }

  /** Whether the two share a point. */
  overlaps(other: Interval<T>): boolean {
    return overlaps(this.#orderWith(other), this.#extent, other.#extent)
  }

  /** Whether the two meet with neither a shared point nor a gap, as `[0,10)` and `[10,20)`. */
  isAdjacent(other: Interval<T>): boolean {
    const order = this.#orderWith(other)
    if (this.isEmpty || other.isEmpty) return false
    const a = this.#extent
    const b = other.#extent
    return compareCuts(order, a.high, b.low) === 0 || compareCuts(order, b.high, a.low) === 0
  }

  /** What the two share, which may be empty. */
  intersection(other: Interval<T>): Interval<T> {
    const order = this.#orderWith(other)
    const a = this.#extent
    const b = other.#extent
    return new Interval(between(order, later(order, a.low, b.low), earlier(order, a.high, b.high)))
  }

  /** The smallest interval that encloses both. */
  span(other: Interval<T>): Interval<T> {
    const order = this.#orderWith(other)
    const a = this.#extent
    const b = other.#extent
    return new Interval(between(order, earlier(order, a.low, b.low), later(order, a.high, b.high)))
  }

  /** What lies between the two: empty if they overlap or meet, or if either is empty. */
  gap(other: Interval<T>): Interval<T> {
    const order = this.#orderWith(other)
    if (this.isEmpty || other.isEmpty) return new Interval(emptyExtent(order))
    const a = this.#extent
    const b = other.#extent
    return new Interval(between(order, earlier(order, a.high, b.high), later(order, a.low, b.low)))
  }

  /** What is left without `other`: no, one or two intervals, in order and never empty. */
  difference(other: Interval<T>): Interval<T>[] {
    const order = this.#orderWith(other)
    const a = this.#extent
    const b = other.#extent
    const pieces = overlaps(order, a, b)
      ? [between(order, a.low, b.low), between(order, b.high, a.high)]
      : [a]
    return pieces.filter((piece) => !isEmptyExtent(piece)).map(fromExtent<T>)
  }

  /** Whether the two hold the same values. Empty intervals all do; those of two types do not. */
  equals(other: Interval<T>): boolean {
    const a = this.#extent
    const b = extentOf(other, 'other')
    if (isEmptyExtent(a) && isEmptyExtent(b)) return true
    return areEqualUnder(a.order, b.order, (order) => compareExtents(order, a, b) === 0)
  }

  /** PostgreSQL's notation: `[1,10)`, `(,5]` or `empty`. Dates are in UTC. */
  toString(): string {
    return this.format()
  }

  /** As `toString`, with `writeBound` to give the text of each bound. Quotes are added as needed. */
  format(writeBound?: (bound: T) => string): string {
    checkOptional(checkFunction, 'writeBound', writeBound)
    if (this.isEmpty) return 'empty'
    const { order, low, high } = this.#extent
    const ends = `${formatBound(order, low, writeBound)},${formatBound(order, high, writeBound)}`
    return this.bounds.charAt(0) + ends + this.bounds.charAt(1)
  }

  /** As `toString`, but Dates of any year are in ISO form, as everywhere in JSON. */
  toJSON(): string {
    const hasDates = this.#extent.order.kind === 'Date'
    return this.format(hasDates ? (bound) => (bound as Date).toISOString() : undefined)
  }

  /** What Node's `console.log` shows. */
  [INSPECT](): string {
    return `Interval ${this.toString()}`
  }

  #orderWith(other: Interval<T>): Order {
    return commonOrder(this.#extent.order, extentOf(other, 'other').order)
  }
}

/** Checks the arguments of a `parse` method, and returns the function that reads each bound. */
export function checkParseArguments<T>(
  text: string,
  parseBound: ((text: string) => T | null) | undefined,
  options: Pick<IntervalOptions<T>, 'compare'>,
): (text: string) => T | null {
  if (typeof text !== 'string') refuse('text', 'a string', text, TypeError)
  checkOptional(checkFunction, 'parseBound', parseBound)
  checkObject('options', options)
  checkOptional(checkFunction, 'compare', options.compare)
  return parseBound ?? (readNumber as (text: string) => T)
}

/** The interval whose parts have been read from a text. */
export function fromParts<T>(
  parts: Parts<T | null>,
  compare: IntervalOptions<T>['compare'],
): Interval<T> {
  return interval(parts.start, parts.end, { bounds: parts.bounds as Bounds, compare })
}

/**
 * The values from `start` to `end`, both included unless `bounds` says otherwise. `null` is unbounded.
 *
 * @example
 * interval(9, 17, { bounds: '[)' }).contains(17) // false
 *
 * @throws A `RangeError` if `start` is after `end`, or either is `NaN` or an invalid Date. A
 * `TypeError` if they are of two types, or of a type that needs `compare`.
 */
export function interval<T>(
  start: T | null,
  end: T | null,
  options: IntervalOptions<NoInfer<T>> = NO_OPTIONS,
): Interval<T> {
  checkObject('options', options)
  const { bounds = '[]', compare } = options
  checkChoice('bounds', bounds, BOUNDS)
  checkOptional(checkFunction, 'compare', compare)

  const order = orderFor(start ?? end, compare)
  const low =
    start === null
      ? BELOW_ALL
      : new Cut(toKey(order, 'start', start), bounds[0] === '[' ? BEFORE : AFTER)
  const high =
    end === null ? ABOVE_ALL : new Cut(toKey(order, 'end', end), bounds[1] === ']' ? AFTER : BEFORE)
  if (start !== null && end !== null && order.compare(low.key, high.key) > 0) {
    const got = `${shorten(formatBound(order, low))} and ${shorten(formatBound(order, high))}`
    throw new RangeError(`start must not be after end, got ${got}`)
  }
  return fromExtent(between(order, low, high))
}
