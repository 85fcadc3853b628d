import { compareCuts, type Cut, type Extent } from './extent.ts'
import type { Order } from './order.ts'

/** A node is an index into the arrays of `Nodes`. */
export type Node = number

/** The missing child. Its height is 0. */
export const NONE: Node = 0

export const LEFT = 0
export const RIGHT = 1
export type Side = typeof LEFT | typeof RIGHT

// A node takes 40 bytes of one buffer, so that a visit reads one stretch of memory:
//
//     as floats:    start  │ end    │ reach  │        │
//     as integers:         │        │        │ left right │ height farthest
//
// The floats are positions. `farthest` is the node of the subtree that ends last, at `reach`.
const FLOATS = 5
const [START, END, REACH] = [0, 1, 2]
const INTEGERS = 10
const [CHILDREN, HEIGHT, FARTHEST] = [6, 8, 9]

/** The storage of a tree's nodes, with no object for any of them. */
export class Nodes<Item> {
  #floats: Float64Array
  #integers: Int32Array
  readonly #extents: (Extent | undefined)[]
  readonly #items: (Item | undefined)[]
  #used = 1
  /** Released nodes form a list through their left children. */
  #released = NONE

  constructor(capacity: number) {
    this.#floats = new Float64Array((capacity + 1) * FLOATS)
    this.#integers = new Int32Array(this.#floats.buffer)
    this.#extents = new Array<undefined>(capacity + 1)
    this.#items = new Array<undefined>(capacity + 1)
  }

  /** Until one is released, nodes are numbered from 1 up. Call `link` before using the node. */
  create(extent: Extent, start: number, end: number, item: Item): Node {
    const node = this.#released || this.#used++
    if (this.#released) this.#released = this.child(node, LEFT)
    if (node * FLOATS === this.#floats.length) {
      const integers = new Int32Array(this.#integers.length * 2)
      integers.set(this.#integers)
      this.#integers = integers
      this.#floats = new Float64Array(integers.buffer)
    }
    this.#floats[node * FLOATS + START] = start
    this.#floats[node * FLOATS + END] = end
    this.#extents[node] = extent
    this.#items[node] = item
    return node
  }

  release(node: Node): void {
    this.#extents[node] = this.#items[node] = undefined
    this.#integers[node * INTEGERS + CHILDREN + LEFT] = this.#released
    this.#released = node
  }

  /** Gives `node` its children, works out its height and reach from theirs, and returns it. */
  link(order: Order, node: Node, left: Node, right: Node): Node {
    let farthest = node
    if (left) farthest = this.#farther(order, farthest, this.#farthest(left))
    if (right) farthest = this.#farther(order, farthest, this.#farthest(right))
    const offset = node * INTEGERS
    this.#integers[offset + CHILDREN + LEFT] = left
    this.#integers[offset + CHILDREN + RIGHT] = right
    this.#integers[offset + HEIGHT] = 1 + Math.max(this.height(left), this.height(right))
    this.#integers[offset + FARTHEST] = farthest
    this.#floats[node * FLOATS + REACH] = this.end(farthest)
    return node
  }

  child(node: Node, side: Side): Node {
    return this.#integers[node * INTEGERS + CHILDREN + side] as Node
  }

  height(node: Node): number {
    return this.#integers[node * INTEGERS + HEIGHT] as number
  }

  start(node: Node): number {
    return this.#floats[node * FLOATS + START] as number
  }

  end(node: Node): number {
    return this.#floats[node * FLOATS + END] as number
  }

  /** The position of the last end in the subtree. */
  reach(node: Node): number {
    return this.#floats[node * FLOATS + REACH] as number
  }

  /** The last end in the subtree. */
  reachCut(node: Node): Cut {
    return this.extent(this.#farthest(node)).high
  }

  extent(node: Node): Extent {
    return this.#extents[node] as Extent
  }

  item(node: Node): Item {
    return this.#items[node] as Item
  }

  setItem(node: Node, item: Item): void {
    this.#items[node] = item
  }

  #farthest(node: Node): Node {
    return this.#integers[node * INTEGERS + FARTHEST] as Node
  }

  #farther(order: Order, a: Node, b: Node): Node {
    const comparison =
      this.end(a) - this.end(b) || compareCuts(order, this.extent(a).high, this.extent(b).high)
    return comparison < 0 ? b : a
  }
}
