import type { Equals } from '@x/core'
import { checkFunction, checkObject, refuse } from '@x/core/internal'
import {
  compareCuts,
  cutBefore,
  earlier,
  Extent,
  isEmptyExtent,
  later,
  type Cut,
} from './extent.ts'
import { extentOfEntry } from './entry.ts'
import { exposeContent, INSPECT, inspectPairs, type Inspect } from './inspect.ts'
import { extentOf, fromExtent, type Interval } from './interval.ts'
import { ANY_ORDER, commonOrder, type Order } from './order.ts'
import { findIndex, itemAt, sizeOf, slice, splice, type List } from './persistent-list/list.ts'

/** Options of `IntervalMap`. */
export interface IntervalMapOptions<V> {
  /**
   * Whether two values are the same, so that neighbours which have them are joined.
   * @default Object.is
   */
  equals?: Equals<V> | undefined
  /**
   * Whether neighbours with equal values become one interval.
   * @default true
   */
  join?: boolean | undefined
}

interface Segment<V> {
  readonly low: Cut
  readonly high: Cut
  readonly value: V
}

/**
 * Gives each point at most one value, and is edited an interval at a time. A later `set` wins over
 * an earlier one where they overlap. A call that throws changes nothing.
 *
 * @example
 * const prices = new IntervalMap([[interval(1, 365), 90]])
 * prices.set(interval(180, 240), 140)
 * prices.get(200) // 140
 */
export class IntervalMap<T, V> implements Iterable<[Interval<T>, V]> {
  /** A copy of the intervals with their values, in order. Test matchers compare this. */
  declare readonly pairs: [Interval<T>, V][]
  #order = ANY_ORDER
  /** Sorted, and no two overlap. */
  #segments: List<Segment<V>>
  readonly #equals: Equals<V>
  readonly #joins: boolean

  /**
   * Sets each of `entries` in turn.
   *
   * @throws A `TypeError` if an entry is not an `[interval, value]` pair, or the types are mixed.
   */
  constructor(
    entries: Iterable<readonly [Interval<T>, V]> = [],
    options: IntervalMapOptions<NoInfer<V>> = {},
  ) {
    if (!(Symbol.iterator in Object(entries))) refuse('entries', 'iterable', entries, TypeError)
    checkObject('options', options)
    const { equals = Object.is, join = true } = options
    checkFunction('equals', equals)
    this.#equals = equals
    this.#joins = join
    exposeContent(this, 'pairs')
    for (const entry of entries) this.#set(extentOfEntry(entry), entry[1])
  }

  /** The class's name. Having one also keeps Vue from wrapping the map in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'IntervalMap'
  }

  /** How many separate intervals have a value. */
  get size(): number {
    return sizeOf(this.#segments)
  }

  /** The value at `point`, or `undefined` if it has none. */
  get(point: T): V | undefined {
    return this.#segmentAt(point)?.value
  }

  /** Whether `point` has a value, which may be `undefined`. */
  has(point: T): boolean {
    return this.#segmentAt(point) !== undefined
  }

  /** Gives `value` to every point of `range`, and cuts the range out of what was there. */
  set(range: Interval<T>, value: V): this {
    this.#set(extentOf(range, 'range'), value)
    return this
  }

  /** Takes the value from every point of `range`, and says whether any had one. */
  delete(range: Interval<T>): boolean {
    const extent = extentOf(range, 'range')
    const order = commonOrder(this.#order, extent.order)
    const [from, to] = this.#overlapping(order, extent)
    if (from === to) return false
    const [before, after] = this.#remainders(order, extent, from, to)
    this.#segments = splice(
      this.#segments,
      from,
      to,
      [before, after].filter((each) => each !== undefined),
    )
    this.#order = order
    return true
  }

  /** Deletes everything. */
  clear(): void {
    this.#segments = undefined
    this.#order = ANY_ORDER
  }

  /** The intervals that share a point with `range`, cut to fit in it, in order and with their values. */
  within(range: Interval<T>): [Interval<T>, V][] {
    const extent = extentOf(range, 'range')
    const order = commonOrder(this.#order, extent.order)
    return slice(this.#segments, ...this.#overlapping(order, extent)).map(
      ({ low, high, value }) => [
        fromExtent(
          new Extent(order, later(order, low, extent.low), earlier(order, high, extent.high)),
        ),
        value,
      ],
    )
  }

  /** The intervals in order with their values, as they are when the loop begins. */
  *[Symbol.iterator](): IterableIterator<[Interval<T>, V]> {
    const order = this.#order
    const segments = this.#segments
    for (let index = 0; index < sizeOf(segments); index++) {
      const { low, high, value } = itemAt(segments, index) as Segment<V>
      yield [fromExtent(new Extent(order, low, high)), value]
    }
  }

  /** The pairs, which JSON writes as `[["[1,5)", 90]]`. */
  toJSON(): [Interval<T>, V][] {
    return this.pairs
  }

  /** What Node's `console.log` shows. */
  [INSPECT](depth: number | null, options: object, inspect: Inspect): string {
    return inspectPairs('IntervalMap', this.pairs, depth, options, inspect)
  }

  #set(extent: Extent, value: V): void {
    const order = commonOrder(this.#order, extent.order)
    if (isEmptyExtent(extent)) return
    let { low, high } = extent
    // An end that `compare` cannot order would otherwise get into an empty map, and spoil it.
    for (const { key } of [low, high]) if (key !== null) order.compare(key, key)

    // Segments that only meet the extent are replaced too, so that they can be joined to it.
    const from = findIndex(this.#segments, (each) => compareCuts(order, each.high, low) >= 0)
    const to = findIndex(this.#segments, (each) => compareCuts(order, each.low, high) > 0)
    const [before, after] = this.#remainders(order, extent, from, to)
    const equals = this.#equals
    const replacement: Segment<V>[] = []
    if (before && this.#joins && equals(before.value, value)) low = before.low
    else if (before) replacement.push(before)
    if (after && this.#joins && equals(after.value, value)) high = after.high
    replacement.push({ low, high, value })
    if (after && high !== after.high) replacement.push(after)

    this.#segments = splice(this.#segments, from, to, replacement)
    this.#order = order
  }

  #segmentAt(point: T): Segment<V> | undefined {
    const order = this.#order
    const low = cutBefore(order, 'point', point)
    const segment = itemAt(this.#segments, this.#firstEndingAfter(order, low))
    return segment && compareCuts(order, segment.low, low) <= 0 ? segment : undefined
  }

  #firstEndingAfter(order: Order, cut: Cut): number {
    return findIndex(this.#segments, (each) => compareCuts(order, each.high, cut) > 0)
  }

  /** The range of indexes of the segments that share a point with `extent`. */
  #overlapping(order: Order, extent: Extent): [from: number, to: number] {
    if (isEmptyExtent(extent)) return [0, 0]
    const to = findIndex(this.#segments, (each) => compareCuts(order, each.low, extent.high) >= 0)
    return [this.#firstEndingAfter(order, extent.low), to]
  }

  /** The parts of the segments from `from` up to `to` that lie before `extent`, and after it. */
  #remainders(
    order: Order,
    extent: Extent,
    from: number,
    to: number,
  ): [before?: Segment<V>, after?: Segment<V>] {
    if (from === to) return []
    const first = itemAt(this.#segments, from) as Segment<V>
    const last = itemAt(this.#segments, to - 1) as Segment<V>
    return [
      compareCuts(order, first.low, extent.low) < 0 ? { ...first, high: extent.low } : undefined,
      compareCuts(order, last.high, extent.high) > 0 ? { ...last, low: extent.high } : undefined,
    ]
  }
}
