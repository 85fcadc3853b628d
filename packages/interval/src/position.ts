import { compareExtents, type Cut, type Extent } from './extent.ts'
import type { Order } from './order.ts'

/**
 * Roughly where a cut lies, as a number that fits in a typed array. Cuts with different positions
 * are in the order of their positions, so only ties need `compareCuts`. Under an order that numbers
 * cannot express, all keys tie.
 */
export function positionOf(order: Order, { key, side }: Cut): number {
  if (key === null) return side * Infinity
  return order.isCustom || order.kind === 'string' ? 0 : Number(key)
}

/**
 * The indexes of `extents` in sorted order, equal ones in the order given. `starts` has the
 * position of each one's start.
 *
 * A typed array sorts several times faster without a comparator. So each start is rounded to a
 * bucket and packed into one number with its index, and only those that share a bucket are compared.
 */
export function sortedIndexes(
  order: Order,
  extents: readonly Extent[],
  starts: Float64Array,
): Uint32Array {
  const count = starts.length
  let least = Infinity
  let greatest = -Infinity
  for (let index = 0; index < count; index++) {
    const start = starts[index] as number
    if (!Number.isFinite(start)) continue
    if (start < least) least = start
    if (start > greatest) greatest = start
  }

  const slots = 2 ** (32 - Math.clz32(count))
  const lastBucket = 2 ** 52 / slots
  const scale = lastBucket / (greatest - least)
  const packed = new Float64Array(count)
  for (let index = 0; index < count; index++) {
    // NaN where the starts have no spread to scale, which leaves them all to the comparator.
    const bucket = Math.floor(((starts[index] as number) - least) * scale) || 0
    packed[index] = Math.min(Math.max(bucket, 0), lastBucket) * slots + index
  }
  packed.sort()

  const indexes = new Uint32Array(count)
  const compare = (a: number, b: number): number =>
    compareExtents(order, extents[a] as Extent, extents[b] as Extent)
  for (let first = 0, end = 0; first < count; first = end) {
    const base = Math.floor((packed[first] as number) / slots) * slots
    for (; end < count && (packed[end] as number) < base + slots; end++) {
      indexes[end] = (packed[end] as number) - base
    }
    if (end - first > 1) indexes.subarray(first, end).sort(compare)
  }
  return indexes
}
