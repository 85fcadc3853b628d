import { compareCuts, type Cut, type Extent } from './extent.ts'
import type { Order } from './order.ts'

/** A node is an index into the arrays of `Nodes`. */
export type Node = number

/** The missing child. Its height is 0. */
export const NONE: Node = 0

// All that a search reads of a node lies in 32 bytes of one buffer, which is seen in two ways:
//
//     as floats:    │ start │ end │ left reach │              │
//     as integers:  │                          │ left │ right │
//
// Enums, because a bundler inlines them, whereas it turns constants into variables.
const enum Float {
  Start = 0,
  End = 1,
  LeftReach = 2,
  PerNode = 4,
}
const enum Integer {
  Left = 6,
  Right = 7,
  PerNode = 8,
}

/** The storage of a tree's nodes, with no object for any of them. */
export class Nodes<Item> {
  #floats: Float64Array
  #integers: Int32Array
  #heights: Uint8Array
  #runLengths: Uint8Array
  /** For each node, the one in its subtree that ends last. */
  #farthest: Int32Array
  readonly #extents: (Extent | undefined)[]
  readonly #items: (Item | undefined)[]
  #used: number
  /** Released nodes form a list through their left children. */
  #released = NONE

  /** Begins with the nodes from 1 to `count`, which the caller must `fill` and `link`. */
  constructor(count: number) {
    const length = (this.#used = count + 1)
    this.#integers = new Int32Array(length * Integer.PerNode)
    this.#floats = new Float64Array(this.#integers.buffer)
    this.#heights = new Uint8Array(length)
    this.#runLengths = new Uint8Array(length)
    this.#farthest = new Int32Array(length)
    this.#extents = new Array<undefined>(length)
    this.#items = new Array<undefined>(length)
  }

  /** One more node, which the caller must `fill` and `link`. */
  allocate(): Node {
    const node = this.#released || this.#used++
    if (this.#released) this.#released = this.left(node)
    if (node === this.#heights.length) this.#grow()
    return node
  }

  fill(node: Node, extent: Extent, start: number, end: number, item: Item): void {
    this.#floats[node * Float.PerNode + Float.Start] = start
    this.#floats[node * Float.PerNode + Float.End] = end
    this.#extents[node] = extent
    this.#items[node] = item
  }

  release(node: Node): void {
    this.#extents[node] = this.#items[node] = undefined
    this.#integers[node * Integer.PerNode + Integer.Left] = this.#released
    this.#released = node
  }

  /** Gives `node` its children, works out its height and reach from theirs, and returns it. */
  link(order: Order, node: Node, left: Node, right: Node): Node {
    const farthestLeft = this.#farthest[left] as Node
    const farthestRight = this.#farthest[right] as Node
    this.#floats[node * Float.PerNode + Float.LeftReach] = this.end(farthestLeft)
    this.#integers[node * Integer.PerNode + Integer.Left] = left
    this.#integers[node * Integer.PerNode + Integer.Right] = right
    this.#runLengths[node] = 0
    this.#heights[node] = 1 + Math.max(this.height(left), this.height(right))
    this.#farthest[node] = this.#farther(
      order,
      this.#farther(order, node, farthestLeft),
      farthestRight,
    )
    return node
  }

  /** Notes that the subtree is `length` consecutive nodes in sorted order, with `node` midway. */
  markRun(node: Node, length: number): void {
    this.#runLengths[node] = length
  }

  /** What `markRun` noted, or 0 once the subtree has changed, since that links its root anew. */
  runLength(node: Node): number {
    return this.#runLengths[node] as number
  }

  left(node: Node): Node {
    return this.#integers[node * Integer.PerNode + Integer.Left] as Node
  }

  right(node: Node): Node {
    return this.#integers[node * Integer.PerNode + Integer.Right] as Node
  }

  height(node: Node): number {
    return this.#heights[node] as number
  }

  /** The position of the node's start. */
  start(node: Node): number {
    return this.#floats[node * Float.PerNode + Float.Start] as number
  }

  /** The position of the node's end. */
  end(node: Node): number {
    return this.#floats[node * Float.PerNode + Float.End] as number
  }

  /** The position of the last end in the left subtree, if there is one. */
  leftReach(node: Node): number {
    return this.#floats[node * Float.PerNode + Float.LeftReach] as number
  }

  /** The last end in the node's subtree. */
  lastEnd(node: Node): Cut {
    return this.extent(this.#farthest[node] as Node).high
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

  #farther(order: Order, node: Node, other: Node): Node {
    if (!other) return node
    const comparison =
      this.end(node) - this.end(other) ||
      compareCuts(order, this.extent(node).high, this.extent(other).high)
    return comparison < 0 ? other : node
  }

  #grow(): void {
    this.#integers = doubled(this.#integers, Int32Array)
    this.#floats = new Float64Array(this.#integers.buffer)
    this.#heights = doubled(this.#heights, Uint8Array)
    this.#runLengths = doubled(this.#runLengths, Uint8Array)
    this.#farthest = doubled(this.#farthest, Int32Array)
  }
}

function doubled<T extends Int32Array | Uint8Array>(array: T, Kind: new (length: number) => T): T {
  const larger = new Kind(array.length * 2)
  larger.set(array)
  return larger
}
