import { ABOVE_ALL, BELOW_ALL, compareCuts, Extent, type Cut } from '../extent.ts'
import type { Order } from '../order.ts'
import { findIndex, fromArray, itemAt, sizeOf, splice, toArray, type List } from './list.ts'

/**
 * A set of values as strictly rising cuts. It begins at every even index and ends at every odd one.
 *
 * An array is the faster form to make and to walk over, and a tree the faster to edit. So cuts stay
 * in the form that they were made in, and an array gets its tree when it is first searched or edited.
 */
export interface CutList {
  readonly size: number
  readonly array?: readonly Cut[]
  tree?: List<Cut>
}

/**
 * When one set is this many times larger than the other, editing it for each interval of the small
 * one beats a walk over both.
 */
const FAR_LARGER = 16

export function toCutList(array: readonly Cut[]): CutList {
  return { size: array.length, array }
}

export function arrayOf(cuts: CutList): readonly Cut[] {
  return cuts.array ?? toArray(cuts.tree)
}

export function unionOf(order: Order, a: CutList, b: CutList): CutList {
  if (isFarLarger(a, b)) return fill(order, a, arrayOf(b), true)
  if (isFarLarger(b, a)) return fill(order, b, arrayOf(a), true)
  return merge(order, a, b, (inA, inB) => inA || inB)
}

export function intersectionOf(order: Order, a: CutList, b: CutList): CutList {
  if (isFarLarger(a, b)) return fill(order, a, gapsOf(b), false)
  if (isFarLarger(b, a)) return fill(order, b, gapsOf(a), false)
  return merge(order, a, b, (inA, inB) => inA && inB)
}

export function differenceOf(order: Order, a: CutList, b: CutList): CutList {
  if (isFarLarger(a, b)) return fill(order, a, arrayOf(b), false)
  // Only the part of a large `b` that lies within `a` has to be walked over.
  return merge(
    order,
    a,
    isFarLarger(b, a) ? intersectionOf(order, b, a) : b,
    (inA, inB) => inA && !inB,
  )
}

/** The set's interval with the given index, if it has that many. */
export function extentAt(order: Order, cuts: CutList, index: number): Extent | undefined {
  const low = cutAt(cuts, 2 * index)
  return low && new Extent(order, low, cutAt(cuts, 2 * index + 1) as Cut)
}

/** How many of the set's cuts are not after `cut`. */
export function countUpTo(order: Order, cuts: CutList, cut: Cut): number {
  return findIndex(treeOf(cuts), (each) => compareCuts(order, each, cut) > 0)
}

/** Whether a place that has this many of the set's cuts before it is inside the set. */
export function isInside(cutsPassed: number): boolean {
  return cutsPassed % 2 === 1
}

function cutAt(cuts: CutList, index: number): Cut | undefined {
  return cuts.array ? cuts.array[index] : itemAt(cuts.tree, index)
}

function treeOf(cuts: CutList): List<Cut> {
  return (cuts.tree ??= cuts.array && fromArray(cuts.array))
}

function isFarLarger(large: CutList, small: CutList): boolean {
  return large.size >= FAR_LARGER * small.size
}

/** The ends of what lies outside a set, in pairs. The first and the last pair may be empty. */
function gapsOf(cuts: CutList): Cut[] {
  return [BELOW_ALL, ...arrayOf(cuts), ABOVE_ALL]
}

/** Puts all that lies between each pair of `ends` inside the set, or outside it. */
function fill(order: Order, cuts: CutList, ends: readonly Cut[], inside: boolean): CutList {
  let result = treeOf(cuts)
  // Where a cut of the set ties with an end, it stays if it already makes the change that is needed.
  const indexOf = (end: Cut): number =>
    findIndex(result, (cut, index) => {
      const comparison = compareCuts(order, cut, end)
      return comparison ? comparison > 0 : isInside(index) === inside
    })
  for (let pair = 0; pair < ends.length; pair += 2) {
    const low = ends[pair] as Cut
    const high = ends[pair + 1] as Cut
    if (low === high) continue
    const from = indexOf(low)
    const to = indexOf(high)
    const added: Cut[] = []
    if (isInside(from) !== inside) added.push(low)
    if (isInside(to) !== inside) added.push(high)
    result = splice(result, from, to, added)
  }
  return { size: sizeOf(result), tree: result }
}

/** Walks over the cuts of both sets, and keeps those at which `includes` changes its answer. */
function merge(
  order: Order,
  first: CutList,
  second: CutList,
  includes: (inFirst: boolean, inSecond: boolean) => boolean,
): CutList {
  const ours = arrayOf(first)
  const theirs = arrayOf(second)
  const kept: Cut[] = []
  for (let oursPassed = 0, theirsPassed = 0; ;) {
    const a = ours[oursPassed]
    const b = theirs[theirsPassed]
    const comparison = !a ? 1 : !b ? -1 : compareCuts(order, a, b)
    const cut = comparison <= 0 ? a : b
    if (!cut) return toCutList(kept)
    if (comparison <= 0) oursPassed++
    if (comparison >= 0) theirsPassed++
    if (includes(isInside(oursPassed), isInside(theirsPassed)) !== isInside(kept.length))
      kept.push(cut)
  }
}
