import { elapsedSince, reportUncaught, timestamp } from '@x/core/internal'
import { share } from './share.ts'

/** An optimistic change. */
export interface Layer {
  readonly change: (data: unknown) => unknown
  /** Whether its work has succeeded, so that the next data will have the change in it. */
  isAccepted: boolean
}

/** Where the pages of a paged query came from. */
export interface Cursors {
  /** The cursor of each page, in order. */
  readonly list: readonly unknown[]
  /** Whether the list starts elsewhere than at `firstPage`, so that it cannot be worked out again. */
  readonly hasSlid: boolean
}

/** The data of a key, and the optimistic changes that lie over it. */
export class LayeredData {
  /** The data without the changes that may yet fail. */
  confirmed: unknown
  /** The data with every change. */
  shown: unknown
  cursors: Cursors | undefined
  /** When the data was written, by `Date.now`. */
  updatedAt = 0
  /** In the order in which they were made. The first is never an accepted one. */
  layers: Set<Layer> | undefined
  /** Goes up with each change, by which the entry knows when to tell its watchers. */
  version = 0
  /**
   * When the data arrived, by `performance.now`. A whole number takes no memory beyond its field,
   * where a `Timestamp` would be three more objects for each key.
   */
  #arrivedAt: number | undefined
  // Only data that was once hydrated has the next three.
  /** The time of the newest data that was hydrated. Its clock may be ahead of later writes here. */
  declare hydratedAt?: number
  /** How long after `updatedAt` the data arrived. It is negative if the other clock is ahead. */
  declare delay?: number
  /** Whether the data came from `hydrate`. */
  declare isHydrated?: boolean

  get hasData(): boolean {
    return this.#arrivedAt !== undefined
  }

  /** The data with the changes that are known to have succeeded. */
  get accepted(): unknown {
    if (!this.layers) return this.confirmed
    const layers = [...this.layers].filter((layer) => layer.isAccepted)
    return apply(this.confirmed, layers)
  }

  /** How old the data is, in milliseconds. It is `Infinity` while there is none. */
  get age(): number {
    const { updatedAt, delay = 0 } = this
    const monotonic = this.#arrivedAt ?? -Infinity
    return Math.abs(delay) + elapsedSince({ wall: updatedAt + delay, monotonic })
  }

  /** Takes newer data, which has the accepted changes in it. */
  write(data: unknown, { wall, monotonic } = timestamp()): void {
    this.updatedAt = wall
    this.#arrivedAt = Math.ceil(monotonic)
    this.delay &&= 0
    const { layers } = this
    if (layers) for (const layer of layers) if (layer.isAccepted) layers.delete(layer)
    this.edit(data)
  }

  /** Says that the data which was just written comes from another client, which got it at `updatedAt`. */
  markHydrated(updatedAt: number): void {
    this.delay = this.updatedAt - updatedAt
    this.updatedAt = this.hydratedAt = updatedAt
    this.isHydrated = true
  }

  /** Replaces the confirmed data, and leaves its age and the layers as they are. */
  edit(data: unknown): void {
    this.confirmed = data
    this.shown = this.layers?.size ? share(this.shown, apply(data, this.layers)) : data
    this.isHydrated &&= false
    this.version++
  }

  /** Lays a change on top, given what it makes of the data that is shown. */
  add(layer: Layer, shown: unknown): void {
    ;(this.layers ??= new Set()).add(layer)
    this.shown = shown
    this.version++
  }

  /** Keeps a layer whose work has succeeded, or removes one whose work has failed. */
  settle(layer: Layer): void {
    const { layers } = this
    if (!layers?.has(layer)) return
    if (!layer.isAccepted) layers.delete(layer)
    // Accepted layers with nothing uncertain beneath join the data, or they could pile up for ever.
    const joining: Layer[] = []
    for (const bottom of layers) {
      if (!bottom.isAccepted) break
      layers.delete(bottom)
      joining.push(bottom)
    }
    this.version++
    if (!this.hasData) return
    if (joining.length) this.confirmed = share(this.shown, apply(this.confirmed, joining))
    if (layer.isAccepted) this.updatedAt = Math.max(this.updatedAt, Date.now())
    // A success changes nothing that is shown, so the layers above it need not run again.
    if (!layer.isAccepted || !layers.size) this.edit(this.confirmed)
  }
}

/** A change that throws on the data beneath it is reported and left out. */
function apply(data: unknown, layers: Iterable<Layer>): unknown {
  for (const { change } of layers) {
    try {
      data = change(data)
    } catch (error) {
      reportUncaught(error)
    }
  }
  return data
}
