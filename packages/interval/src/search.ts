import { Bag } from './bag.ts'
import { compareCuts, type Extent } from './extent.ts'
import { NONE, type Node, type Nodes } from './nodes.ts'
import type { Order } from './order.ts'
import { positionOf } from './position.ts'

/** One search of a tree for the extents that overlap a query. */
export class Search<V> {
  readonly #order: Order
  readonly #nodes: Nodes<V | Bag<V>>
  readonly #query: Extent
  readonly #start: number
  readonly #end: number
  readonly #found: V[] = []

  constructor(order: Order, nodes: Nodes<V | Bag<V>>, query: Extent) {
    this.#order = order
    this.#nodes = nodes
    this.#query = query
    this.#start = positionOf(order, query.low)
    this.#end = positionOf(order, query.high)
  }

  /** Adds the matches under `root`, in order, and returns all the values found so far. */
  in(root: Node): V[] {
    const nodes = this.#nodes
    let node = root
    while (node !== NONE) {
      if (nodes.runLength(node) > 0) return this.#scan(node)
      const left = this.#reachesQueryOnLeft(node) ? nodes.left(node) : NONE
      // If the node starts too late, so does all to its right.
      if (this.#startsTooLate(node)) node = left
      else {
        if (left !== NONE) this.in(left)
        this.#collectUnlessOver(node)
        node = nodes.right(node)
      }
    }
    return this.#found
  }

  /** Reading a short run from its start is faster than branching through it. */
  #scan(root: Node): V[] {
    const length = this.#nodes.runLength(root)
    const first = root - ((length - 1) >> 1)
    for (let node = first; node < first + length && !this.#startsTooLate(node); node++) {
      this.#collectUnlessOver(node)
    }
    return this.#found
  }

  #reachesQueryOnLeft(node: Node): boolean {
    const nodes = this.#nodes
    const left = nodes.left(node)
    if (left === NONE) return false
    const comparison =
      nodes.leftReach(node) - this.#start ||
      compareCuts(this.#order, nodes.lastEnd(left), this.#query.low)
    return comparison > 0
  }

  #startsTooLate(node: Node): boolean {
    const nodes = this.#nodes
    const comparison =
      nodes.start(node) - this.#end ||
      compareCuts(this.#order, nodes.extent(node).low, this.#query.high)
    return comparison >= 0
  }

  #collectUnlessOver(node: Node): void {
    const nodes = this.#nodes
    const comparison =
      nodes.end(node) - this.#start ||
      compareCuts(this.#order, nodes.extent(node).high, this.#query.low)
    if (comparison > 0) Bag.collect(nodes.item(node), this.#found)
  }
}
