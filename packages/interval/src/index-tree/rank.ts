import { distribute } from './distribute.ts'

// Every long loop of a build has a function to itself, and takes only arrays and numbers where it
// can. V8 discards code that rests on the shape of a short-lived object, so each build would begin
// unoptimised.

/** Orders two indexes whose positions are equal. */
type BreakTie = (a: number, b: number) => number

/** Up to this many, sorting by insertion is fastest. */
const FEW = 16

/** The place of each position in sorted order, from 1 to `count`. Unbroken ties share a rank. */
export function rank(
  positions: Float64Array,
  breakTie: BreakTie,
): { ranks: Uint32Array; count: number } {
  const indexes = allIndexes(positions.length)
  const sorted = new Uint32Array(indexes.length)
  sortInto(sorted, indexes, positions, breakTie)
  // The ranks overwrite the unsorted indexes, which is faster than allocating another array.
  return { ranks: indexes, count: rankInto(indexes, sorted, positions, breakTie) }
}

function allIndexes(length: number): Uint32Array {
  const indexes = new Uint32Array(length)
  for (let index = 0; index < length; index++) indexes[index] = index
  return indexes
}

function rankInto(
  ranks: Uint32Array,
  sorted: Uint32Array,
  positions: Float64Array,
  breakTie: BreakTie,
): number {
  let count = 0
  for (let offset = 0; offset < sorted.length; offset++) {
    const index = sorted[offset] as number
    if (offset === 0 || compare(positions, breakTie, sorted[offset - 1] as number, index)) count++
    ranks[index] = count
  }
  return count
}

function compare(positions: Float64Array, breakTie: BreakTie, a: number, b: number): number {
  return (positions[a] as number) - (positions[b] as number) || breakTie(a, b)
}

/** A bucket sort, which is several times faster than a comparator if the positions have a spread. */
function sortInto(
  sorted: Uint32Array,
  indexes: Uint32Array,
  positions: Float64Array,
  breakTie: BreakTie,
): void {
  const ends = distribute(sorted, indexes, positions)
  if (ends) sortBuckets(sorted, ends, positions, breakTie)
  else sorted.set(indexes.sort((a, b) => compare(positions, breakTie, a, b)))
}

/** A crowded bucket is spread out again, so that a few distant positions do not slow the rest. */
function sortBuckets(
  indexes: Uint32Array,
  ends: Uint32Array,
  positions: Float64Array,
  breakTie: BreakTie,
): void {
  for (let bucket = 0, first = 0; bucket < ends.length; first = ends[bucket++] as number) {
    const end = ends[bucket] as number
    if (end - first > FEW)
      sortInto(indexes.subarray(first, end), indexes.slice(first, end), positions, breakTie)
    else sortByInsertion(indexes, first, end, positions, breakTie)
  }
}

function sortByInsertion(
  indexes: Uint32Array,
  first: number,
  end: number,
  positions: Float64Array,
  breakTie: BreakTie,
): void {
  for (let next = first + 1; next < end; next++) {
    const index = indexes[next] as number
    let offset = next
    for (
      ;
      offset > first && compare(positions, breakTie, indexes[offset - 1] as number, index) > 0;
      offset--
    ) {
      indexes[offset] = indexes[offset - 1] as number
    }
    indexes[offset] = index
  }
}
