import { compareExtents, type Cut, type Extent } from './extent.ts'
import type { Order } from './order.ts'

/**
 * Roughly where a cut lies, as a number that fits in a typed array. Cuts with different positions
 * are in the order of their positions, so only ties need `compareCuts`. Under an order that numbers
 * cannot express, all keys tie.
 *
 * A difference of positions is 0 for a tie, or NaN for a tie at infinity. Both are falsy, hence
 * `a - b || compareCuts(…)` wherever positions are used.
 */
export function positionOf(order: Order, { key, side }: Cut): number {
  if (key === null) return side * Infinity
  return order.isCustom || order.kind === 'string' ? 0 : Number(key)
}

/**
 * The indexes of `extents` in sorted order, equal ones in the order given. `starts` has the
 * position of each one's start. A radix sort does most of the work, several times faster than a
 * comparator, which is left with the starts that are too close for it.
 */
export function sortedIndexes(
  order: Order,
  extents: readonly Extent[],
  starts: Float64Array,
): Uint32Array {
  const buckets = toBuckets(starts)
  const indexes = radixSort(buckets)
  const compare = (a: number, b: number): number =>
    compareExtents(order, extents[a] as Extent, extents[b] as Extent)
  for (let first = 0, end = 1; first < indexes.length; first = end++) {
    const bucket = buckets[indexes[first] as number]
    while (end < indexes.length && buckets[indexes[end] as number] === bucket) end++
    if (end - first > 1) indexes.subarray(first, end).sort(compare)
  }
  return indexes
}

/** Scales positions to whole numbers of 30 bits, in the same order. */
function toBuckets(positions: Float64Array): Int32Array {
  let least = Infinity
  let greatest = -Infinity
  for (let index = 0; index < positions.length; index++) {
    const position = positions[index] as number
    if (!Number.isFinite(position)) continue
    if (position < least) least = position
    if (position > greatest) greatest = position
  }
  const lastBucket = 2 ** 30 - 1
  const scale = lastBucket / (greatest - least)
  const buckets = new Int32Array(positions.length)
  for (let index = 0; index < positions.length; index++) {
    // Where there is no spread to scale this is NaN, which is stored as 0.
    const scaled = ((positions[index] as number) - least) * scale
    buckets[index] = Math.min(Math.max(scaled, 0), lastBucket)
  }
  return buckets
}

/** The indexes of `buckets` in sorted order: three stable passes, over ten bits each. */
function radixSort(buckets: Int32Array): Uint32Array {
  let indexes = new Uint32Array(buckets.length)
  let spare = new Uint32Array(buckets.length)
  for (let index = 0; index < indexes.length; index++) indexes[index] = index
  for (let shift = 0; shift < 30; shift += 10) {
    sortByDigit(buckets, shift, indexes, spare)
    ;[indexes, spare] = [spare, indexes]
  }
  return indexes
}

function sortByDigit(buckets: Int32Array, shift: number, from: Uint32Array, to: Uint32Array): void {
  const digitAt = (index: number): number => ((buckets[index] as number) >> shift) & 1023
  // First how many have each digit, then where the next with that digit goes.
  const places = new Int32Array(1024)
  for (let index = 0; index < from.length; index++) (places[digitAt(index)] as number)++
  for (let digit = 0, place = 0; digit < places.length; digit++) {
    const count = places[digit] as number
    places[digit] = place
    place += count
  }
  for (let place = 0; place < from.length; place++) {
    const index = from[place] as number
    to[(places[digitAt(index)] as number)++] = index
  }
}
