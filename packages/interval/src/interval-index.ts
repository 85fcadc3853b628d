import { refuse } from '@x/core/internal'
import { around, type Extent } from './extent.ts'
import { extentOf, fromExtent, type Interval } from './interval.ts'
import { ANY_ORDER, commonOrder } from './order.ts'
import { Tree } from './tree.ts'

/** Finds which of many intervals touch a given one. Each carries a value; duplicates are kept. */
export class IntervalIndex<T, V> implements Iterable<[Interval<T>, V]> {
  #tree: Tree<V>
  #size: number
  /** The greatest size since the tree was built, which is what it has room for. */
  #peakSize: number

  /** Giving the entries here is several times faster than adding them one by one. */
  constructor(entries: Iterable<readonly [Interval<T>, V]> = []) {
    if (!(Symbol.iterator in Object(entries))) refuse('entries', 'iterable', entries, TypeError)
    const list = Array.isArray(entries) ? (entries as unknown[]) : [...entries]
    // Made at their full size: growing them is slow.
    const extents = new Array<Extent>(list.length)
    const values = new Array<V>(list.length)
    let order = ANY_ORDER
    for (let index = 0; index < list.length; index++) {
      const entry: unknown = list[index]
      if (!Array.isArray(entry)) refuse('each entry', 'an [interval, value] pair', entry, TypeError)
      const extent = extentOf(entry[0], 'the first item of each entry')
      order = commonOrder(order, extent.order)
      extents[index] = extent
      values[index] = entry[1] as V
    }
    this.#tree = new Tree(order, extents, values)
    this.#size = this.#peakSize = values.length
  }

  /** How many entries there are, counting duplicates. */
  get size(): number {
    return this.#size
  }

  /** Adds an entry, even if an equal one is there. */
  add(interval: Interval<T>, value: V): void {
    const extent = this.#check(interval)
    this.#tree.order = commonOrder(this.#tree.order, extent.order)
    this.#tree.add(extent, value)
    this.#peakSize = Math.max(this.#peakSize, ++this.#size)
  }

  /** Deletes one entry with an equal interval and the same value, and says whether there was one. */
  delete(interval: Interval<T>, value: V): boolean {
    if (!this.#tree.delete(this.#check(interval), value)) return false
    if (--this.#size < this.#peakSize / 4) this.#shrink()
    return true
  }

  /** The values of the intervals that share a point with `interval`, by start and then by end. */
  overlapping(interval: Interval<T>): V[] {
    return this.#tree.search(this.#check(interval))
  }

  /** The values of the intervals that contain `point`, by start and then by end. */
  at(point: T): V[] {
    return this.#tree.search(around(this.#tree.order, 'point', point))
  }

  /** The entries by start and then by end, as they are when the loop begins. */
  *[Symbol.iterator](): IterableIterator<[Interval<T>, V]> {
    const { extents, values } = this.#tree.list()
    for (const [index, extent] of extents.entries()) yield [fromExtent(extent), values[index] as V]
  }

  #check(interval: Interval<T>): Extent {
    const extent = extentOf(interval, 'interval')
    commonOrder(this.#tree.order, extent.order)
    return extent
  }

  #shrink(): void {
    const { extents, values } = this.#tree.list()
    this.#tree = new Tree(this.#tree.order, extents, values)
    this.#peakSize = this.#size
  }
}
