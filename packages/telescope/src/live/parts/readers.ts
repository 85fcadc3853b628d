import { runReporting } from '@x/core/internal'
import { watchable, type MutableWatchable } from '@x/watchable'
import { currentRun, isWatched, revision, type Revision } from '@x/watchable/internal'
import { ABSENT } from './containers.ts'

/** The key under which the size of a Map or a Set is tracked. */
export const SIZE = Symbol('size')

/** How many cells a container may gain before those of missing keys are looked through. */
const SWEEP_MARGIN = 1024

/** The run of an effect or a derived value whose reads of live state do not count at present. */
let pausedRun = 0
/** The latest run that has read live state. */
let lastRun = 0

/** Whether a read of live state now makes something depend on it. */
export function isTrackingLive(): boolean {
  const run = currentRun()
  if (run === 0 || run === pausedRun) return false
  lastRun = run
  return true
}

/** Whether the run under way, or one inside it, has read live state. */
export function hasReadLive(): boolean {
  return lastRun >= currentRun()
}

/** Calls `edit` without depending on the live state that it reads. Other watchables still count. */
export function withoutTrackingLive<T>(edit: () => T): T {
  const outer = pausedRun
  pausedRun = currentRun()
  try {
    return edit()
  } finally {
    pausedRun = outer
  }
}

type Cell = MutableWatchable<unknown>

/**
 * One watchable for each key that has been read in a tracked way. A cell holds the key's value, so
 * the graph itself skips a write that changes nothing, and a batch that ends where it began.
 */
class Cells {
  /** Many objects have only one property read, and a Map takes more memory than its cell does. */
  #first: Cell | undefined
  #firstKey: string | undefined
  #others: Map<unknown, Cell> | undefined
  #sweepAt = SWEEP_MARGIN

  get size(): number {
    return (this.#first ? 1 : 0) + (this.#others?.size ?? 0)
  }

  /** Depends on the cell of `key`. Returns false if there is none yet: call `add` then. */
  track(key: unknown): boolean {
    const cell = this.#cellOf(key)
    // eslint-disable-next-line @typescript-eslint/no-unused-expressions -- a tracked read
    cell?.value
    return cell !== undefined
  }

  /** Makes the cell of `key`, and depends on it. */
  add(key: unknown, value: unknown): void {
    // The first cell is never dropped, so its key must not be an object that it would keep alive.
    if (!this.#first && typeof key === 'string') {
      this.#first = watchable(value)
      this.#firstKey = key
    } else (this.#others ??= new Map()).set(key, watchable(value))
    this.track(key)
    if (this.size < this.#sweepAt) return
    this.#sweepAt = Infinity
    // Not now, or a derived value that reads many missing keys would make itself stale.
    queueMicrotask(() => runReporting(() => this.#sweep()))
  }

  update(key: unknown, value: unknown): void {
    const cell = this.#cellOf(key)
    if (cell === undefined || Object.is(cell.peek(), value)) return
    cell.value = value
    this.#dropIfUnused(key, cell)
  }

  updateAll(read: (key: unknown) => unknown): void {
    if (this.#first) this.update(this.#firstKey, read(this.#firstKey))
    this.#others?.forEach((_, key) => this.update(key, read(key)))
  }

  /** Wakes the readers of `key`, though its cell cannot tell that anything changed. */
  notify(key: unknown): void {
    this.#cellOf(key)?.notify()
  }

  #cellOf(key: unknown): Cell | undefined {
    return this.#first && key === this.#firstKey ? this.#first : this.#others?.get(key)
  }

  /** Keys that are asked for and never come would otherwise pile up without bound. */
  #sweep(): void {
    this.#others?.forEach((cell, key) => this.#dropIfUnused(key, cell))
    this.#sweepAt = 2 * this.size + SWEEP_MARGIN
  }

  #dropIfUnused(key: unknown, cell: Cell): void {
    if (cell.peek() !== ABSENT || isWatched(cell)) return
    // A derived value that nobody watches may still point at it, and has to look again.
    if (this.#others?.delete(key)) cell.notify()
  }
}

/** What effects and derived values have read of one container. Each member is made on demand. */
export class Readers {
  /** The value of a key, the length of an array, or the size of a collection. */
  readonly values = new Cells()
  /** Whether a key is there: `true` or `ABSENT`. */
  presence: Cells | undefined
  /** The list of keys, and their order. */
  keys: Revision | undefined
  /** All keys and values, one level deep. */
  content: Revision | undefined
  /** The run that last read the list of keys. */
  #keysRun = 0

  trackPresence(key: unknown, isPresent: boolean): void {
    // `Object.keys` and a spread ask about every key that they list, which needs no cell for each.
    if (this.#keysRun === currentRun()) return
    this.presence ??= new Cells()
    if (!this.presence.track(key)) this.presence.add(key, isPresent || ABSENT)
  }

  trackKeys(): void {
    this.#keysRun = currentRun()
    ;(this.keys ??= revision()).track()
  }

  trackContent(): void {
    ;(this.content ??= revision()).track()
  }
}
