import { toKey, type Key, type Order } from './order.ts'

/**
 * A place between values: just before a key, just after it, or beyond all keys. With cuts for its
 * ends, every interval is half-open, and no operation has to tell open bounds from closed ones.
 *
 *     [1,5)  is  before 1 … before 5        (1,5]  is  after 1 … after 5
 */
export class Cut {
  /** `null` beyond all keys. */
  declare readonly key: Key
  declare readonly side: typeof BEFORE | typeof AFTER

  constructor(key: Key, side: Cut['side']) {
    this.key = key
    this.side = side
  }
}

/**
 * What an interval is made of. This and `Cut` are classes for speed: once a large index has kept
 * many objects from one literal, V8 puts all from it in the old generation, every query's included.
 */
export class Extent {
  declare readonly order: Order
  declare readonly low: Cut
  declare readonly high: Cut

  constructor(order: Order, low: Cut, high: Cut) {
    this.order = order
    this.low = low
    this.high = high
  }
}

export const BEFORE = -1
export const AFTER = 1

export const BELOW_ALL = new Cut(null, BEFORE)
export const ABOVE_ALL = new Cut(null, AFTER)

export function compareCuts(order: Order, a: Cut, b: Cut): number {
  if (a.key === null) return a === b ? 0 : a.side
  if (b.key === null) return -b.side
  return order.compare(a.key, b.key) || a.side - b.side
}

export function earlier(order: Order, a: Cut, b: Cut): Cut {
  return compareCuts(order, a, b) <= 0 ? a : b
}

export function later(order: Order, a: Cut, b: Cut): Cut {
  return compareCuts(order, a, b) >= 0 ? a : b
}

/** Inside out, so that it overlaps nothing, lies within everything and adds nothing to a span. */
export function emptyExtent(order: Order): Extent {
  return new Extent(order, ABOVE_ALL, BELOW_ALL)
}

export function isEmptyExtent(extent: Extent): boolean {
  return extent.low === ABOVE_ALL
}

/** What lies between two cuts: nothing, unless `low` comes first. */
export function between(order: Order, low: Cut, high: Cut): Extent {
  return compareCuts(order, low, high) < 0 ? new Extent(order, low, high) : emptyExtent(order)
}

/** The cut just before `value`. No other cut lies between the two. `name` is what an error calls it. */
export function cutBefore(order: Order, name: string, value: unknown): Cut {
  return new Cut(toKey(order, name, value), BEFORE)
}

/** The extent of one value. `name` is what an error calls it. */
export function around(order: Order, name: string, value: unknown): Extent {
  const key = toKey(order, name, value)
  return new Extent(order, new Cut(key, BEFORE), new Cut(key, AFTER))
}

/** Sorts by start and then by end. Empty extents come last. */
export function compareExtents(order: Order, a: Extent, b: Extent): number {
  return compareCuts(order, a.low, b.low) || compareCuts(order, a.high, b.high)
}

export function encloses(order: Order, outer: Extent, inner: Extent): boolean {
  return (
    compareCuts(order, outer.low, inner.low) <= 0 && compareCuts(order, inner.high, outer.high) <= 0
  )
}

export function overlaps(order: Order, a: Extent, b: Extent): boolean {
  return compareCuts(order, a.low, b.high) < 0 && compareCuts(order, b.low, a.high) < 0
}
