import { Bag } from './bag.ts'
import { compareCuts, compareExtents, type Extent } from './extent.ts'
import { LEFT, Nodes, NONE, RIGHT, type Node } from './nodes.ts'
import type { Order } from './order.ts'
import { positionOf, sortedIndexes } from './position.ts'

/**
 * An AVL tree with a node for each distinct extent, sorted by start. Every node knows how far its
 * subtree reaches, so a search skips the subtrees that end too early.
 *
 * A difference of positions is 0 for a tie, or NaN for a tie at infinity. Both are falsy, hence
 * `a - b || compareCuts(…)` throughout.
 */
export class Tree<V> {
  /** May be replaced while the tree holds no bound. */
  order: Order
  readonly #nodes: Nodes<V | Bag<V>>
  #root: Node

  constructor(order: Order, extents: readonly Extent[], values: readonly V[]) {
    const nodes = (this.#nodes = new Nodes(extents.length))
    this.order = order
    // Read in the order given, which is likely the order in memory.
    const starts = new Float64Array(extents.length)
    const ends = new Float64Array(extents.length)
    extents.forEach(({ low, high }, index) => {
      starts[index] = positionOf(order, low)
      ends[index] = positionOf(order, high)
    })

    let last = NONE
    sortedIndexes(order, extents, starts).forEach((index) => {
      const extent = extents[index] as Extent
      const start = starts[index] as number
      const value = values[index] as V
      if (last && !this.#compare(extent, start, last)) this.#join(last, value)
      else last = nodes.create(extent, start, ends[index] as number, value)
    })
    this.#root = this.#linkRange(1, last)
  }

  add(extent: Extent, value: V): void {
    this.#root = this.#insert(this.#root, extent, positionOf(this.order, extent.low), value)
  }

  delete(extent: Extent, value: V): boolean {
    const nodes = this.#nodes
    const start = positionOf(this.order, extent.low)
    let node = this.#root
    while (node) {
      const comparison = this.#compare(extent, start, node)
      if (!comparison) break
      node = nodes.child(node, comparison < 0 ? LEFT : RIGHT)
    }
    if (!node) return false

    const held = nodes.item(node)
    if (!(held instanceof Bag ? held.delete(value) : Object.is(held, value))) return false
    if (held instanceof Bag && !held.isEmpty) return true
    this.#root = this.#remove(this.#root, node)
    nodes.release(node)
    return true
  }

  /** The values of the extents that overlap `query`, in order. */
  search(query: Extent): V[] {
    const found: V[] = []
    const { order } = this
    this.#search(
      this.#root,
      query,
      positionOf(order, query.low),
      positionOf(order, query.high),
      found,
    )
    return found
  }

  /** Every value and, at the same index, its extent, in order. */
  list(): { extents: Extent[]; values: V[] } {
    const nodes = this.#nodes
    const extents: Extent[] = []
    const values: V[] = []
    const visit = (node: Node): void => {
      if (!node) return
      visit(nodes.child(node, LEFT))
      Bag.collect(nodes.item(node), values)
      while (extents.length < values.length) extents.push(nodes.extent(node))
      visit(nodes.child(node, RIGHT))
    }
    visit(this.#root)
    return { extents, values }
  }

  #search(root: Node, query: Extent, start: number, end: number, found: V[]): void {
    const nodes = this.#nodes
    const { order } = this
    const { low, high } = query
    for (let node = root; node; node = nodes.child(node, RIGHT)) {
      if ((nodes.reach(node) - start || compareCuts(order, nodes.reachCut(node), low)) <= 0) return
      const left = nodes.child(node, LEFT)
      if (left) this.#search(left, query, start, end, found)
      if ((nodes.start(node) - end || compareCuts(order, nodes.extent(node).low, high)) >= 0) return
      if ((nodes.end(node) - start || compareCuts(order, nodes.extent(node).high, low)) > 0) {
        Bag.collect(nodes.item(node), found)
      }
    }
  }

  #compare(extent: Extent, start: number, node: Node): number {
    const nodes = this.#nodes
    return start - nodes.start(node) || compareExtents(this.order, extent, nodes.extent(node))
  }

  #join(node: Node, value: V): void {
    this.#nodes.setItem(node, Bag.join(this.#nodes.item(node), value))
  }

  // Each method from here on returns the root of the subtree that it has made or changed.

  #linkRange(first: Node, last: Node): Node {
    if (first > last) return NONE
    const middle = (first + last) >>> 1
    return this.#link(middle, this.#linkRange(first, middle - 1), this.#linkRange(middle + 1, last))
  }

  #insert(node: Node, extent: Extent, start: number, value: V): Node {
    const nodes = this.#nodes
    if (!node) {
      const end = positionOf(this.order, extent.high)
      return this.#link(nodes.create(extent, start, end, value), NONE, NONE)
    }
    const comparison = this.#compare(extent, start, node)
    let left = nodes.child(node, LEFT)
    let right = nodes.child(node, RIGHT)
    if (comparison < 0) left = this.#insert(left, extent, start, value)
    else if (comparison > 0) right = this.#insert(right, extent, start, value)
    else this.#join(node, value)
    return this.#balance(node, left, right)
  }

  #remove(node: Node, target: Node): Node {
    const nodes = this.#nodes
    const left = nodes.child(node, LEFT)
    const right = nodes.child(node, RIGHT)
    if (node !== target) {
      return this.#compare(nodes.extent(target), nodes.start(target), node) < 0
        ? this.#balance(node, this.#remove(left, target), right)
        : this.#balance(node, left, this.#remove(right, target))
    }
    if (!left || !right) return left || right
    let successor = right
    while (nodes.child(successor, LEFT)) successor = nodes.child(successor, LEFT)
    return this.#balance(successor, left, this.#remove(right, successor))
  }

  /** Links a node to children whose heights may differ by two, with the rotations that needs. */
  #balance(node: Node, left: Node, right: Node): Node {
    const nodes = this.#nodes
    const lean = nodes.height(right) - nodes.height(left)
    if (Math.abs(lean) < 2) return this.#link(node, left, right)

    const [inward, outward] = lean > 0 ? ([LEFT, RIGHT] as const) : ([RIGHT, LEFT] as const)
    const [short, tall] = lean > 0 ? [left, right] : [right, left]
    const link = (parent: Node, onShortSide: Node, onTallSide: Node): Node =>
      lean > 0
        ? this.#link(parent, onShortSide, onTallSide)
        : this.#link(parent, onTallSide, onShortSide)
    const inner = nodes.child(tall, inward)
    const outer = nodes.child(tall, outward)
    if (nodes.height(outer) >= nodes.height(inner)) {
      return link(tall, link(node, short, inner), outer)
    }
    return link(
      inner,
      link(node, short, nodes.child(inner, inward)),
      link(tall, nodes.child(inner, outward), outer),
    )
  }

  #link(node: Node, left: Node, right: Node): Node {
    return this.#nodes.link(this.order, node, left, right)
  }
}
