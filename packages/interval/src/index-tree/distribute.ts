/**
 * Writes `indexes` to `grouped`, in buckets of equal width by their positions, and returns where
 * each bucket ends. Does nothing if the positions have no measurable spread.
 */
export function distribute(
  grouped: Uint32Array,
  indexes: Uint32Array,
  positions: Float64Array,
): Uint32Array | undefined {
  const least = -greatest(indexes, positions, -1)
  const lastBucket = indexes.length >>> 1
  const bucketsPerUnit = lastBucket / (greatest(indexes, positions, 1) - least)
  if (!(bucketsPerUnit > 0 && bucketsPerUnit < Infinity)) return undefined

  const offsets = new Uint32Array(lastBucket + 1)
  countEachBucket(offsets, indexes, positions, least, bucketsPerUnit)
  countsToOffsets(offsets)
  moveToOffsets(grouped, offsets, indexes, positions, least, bucketsPerUnit)
  return offsets
}

/** The greatest of the finite positions, each multiplied by `sign`. */
function greatest(indexes: Uint32Array, positions: Float64Array, sign: 1 | -1): number {
  let most = -Infinity
  for (let offset = 0; offset < indexes.length; offset++) {
    const position = sign * (positions[indexes[offset] as number] as number)
    if (position > most && position < Infinity) most = position
  }
  return most
}

/** Infinite positions go in the first and the last bucket. */
function bucketAt(scaled: number, buckets: Uint32Array): number {
  return Math.min(Math.max(scaled, 0), buckets.length - 1) | 0
}

function countEachBucket(
  counts: Uint32Array,
  indexes: Uint32Array,
  positions: Float64Array,
  least: number,
  bucketsPerUnit: number,
): void {
  for (let offset = 0; offset < indexes.length; offset++) {
    const position = positions[indexes[offset] as number] as number
    const bucket = bucketAt((position - least) * bucketsPerUnit, counts)
    counts[bucket] = (counts[bucket] as number) + 1
  }
}

/** Replaces each bucket's count with the offset at which it begins. */
function countsToOffsets(counts: Uint32Array): void {
  for (let bucket = 0, offset = 0; bucket < counts.length; bucket++) {
    const count = counts[bucket] as number
    counts[bucket] = offset
    offset += count
  }
}

function moveToOffsets(
  grouped: Uint32Array,
  offsets: Uint32Array,
  indexes: Uint32Array,
  positions: Float64Array,
  least: number,
  bucketsPerUnit: number,
): void {
  for (let offset = 0; offset < indexes.length; offset++) {
    const index = indexes[offset] as number
    const bucket = bucketAt(((positions[index] as number) - least) * bucketsPerUnit, offsets)
    grouped[(offsets[bucket] as number)++] = index
  }
}
