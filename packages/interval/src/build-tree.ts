import { Bag } from './bag.ts'
import { compareExtents, type Extent } from './extent.ts'
import { Nodes, NONE, type Node } from './nodes.ts'
import type { Order } from './order.ts'
import { positionOf, sortedIndexes } from './position.ts'

/** A subtree of up to this many nodes is stored as a run, which a search scans. */
const SMALL_SUBTREE = 32

/** Makes a balanced tree in one go. `items` holds the value of each extent, and is overwritten. */
export function buildTree<V>(
  order: Order,
  extents: readonly Extent[],
  items: (V | Bag<V>)[],
): { nodes: Nodes<V | Bag<V>>; root: Node } {
  // Read in the order given, which is likely the order in memory.
  const starts = new Float64Array(extents.length)
  const ends = new Float64Array(extents.length)
  for (let index = 0; index < extents.length; index++) {
    const { low, high } = extents[index] as Extent
    starts[index] = positionOf(order, low)
    ends[index] = positionOf(order, high)
  }
  const indexes = joinEqual(order, extents, starts, items)
  const nodes = new Nodes<V | Bag<V>>(indexes.length)

  function fill(node: Node, place: number): void {
    const index = indexes[place] as number
    const extent = extents[index] as Extent
    nodes.fill(node, extent, starts[index] as number, ends[index] as number, items[index] as V)
  }

  // Every search passes the upper nodes, so they are packed at the front, where they stay in the
  // processor's cache. The small subtrees fill the rest from the back.
  let front = 1
  let back = indexes.length + 1
  function build(first: number, count: number): Node {
    if (count <= SMALL_SUBTREE) {
      back -= count
      for (let offset = 0; offset < count; offset++) fill(back + offset, first + offset)
      const root = linkRange(order, nodes, back, back + count - 1)
      nodes.markRun(root, count)
      return root
    }
    const node = front++
    const half = count >>> 1
    fill(node, first + half)
    const right = build(first + half + 1, count - half - 1)
    return nodes.link(order, node, build(first, half), right)
  }
  return { nodes, root: build(0, indexes.length) }
}

/** Links nodes that are numbered in sorted order, and returns their root. */
function linkRange<Item>(order: Order, nodes: Nodes<Item>, first: Node, last: Node): Node {
  if (first > last) return NONE
  const middle = (first + last) >>> 1
  const left = linkRange(order, nodes, first, middle - 1)
  return nodes.link(order, middle, left, linkRange(order, nodes, middle + 1, last))
}

/** The indexes of the distinct extents, sorted. The first of equal ones gets the values of all. */
function joinEqual<V>(
  order: Order,
  extents: readonly Extent[],
  starts: Float64Array,
  items: (V | Bag<V>)[],
): Uint32Array {
  const indexes = sortedIndexes(order, extents, starts)
  let count = Math.min(indexes.length, 1)
  for (let place = 1; place < indexes.length; place++) {
    const index = indexes[place] as number
    const kept = indexes[count - 1] as number
    if (
      starts[index] === starts[kept] &&
      compareExtents(order, extents[index] as Extent, extents[kept] as Extent) === 0
    ) {
      items[kept] = Bag.join(items[kept] as V | Bag<V>, items[index] as V)
    } else indexes[count++] = index
  }
  return indexes.subarray(0, count)
}
