import { elapsedSince, startTimer, timestamp, type Timestamp } from '@x/core/internal'

/** How long a timer may be late before it is taken to have been dropped. */
const TIMER_GRACE = 1000

/** How many eviction timers a process without a window keeps. See `startWeakTimer`. */
const MOST_SERVER_TIMERS = 32

/** The functions that cancel those timers, oldest first. */
const serverTimers = /* @__PURE__ */ new Set<() => void>()

/** Something that can be in an `IdleList`. */
export interface IdleItem<T> {
  /** Belongs to the list. */
  idleNode: IdleNode<T> | undefined
}

/** A place in a queue, which is a doubly linked list. */
export interface IdleNode<T> {
  readonly item: T
  readonly queue: Queue<T>
  /** Tells which of two nodes in different queues is the older. */
  readonly order: number
  readonly since: Timestamp
  older: IdleNode<T> | undefined
  newer: IdleNode<T> | undefined
}

/** Items with the same lifetime expire in the order in which they came, so one timer serves all. */
interface Queue<T> {
  readonly lifetime: number
  /** The last reading of the clocks. See `readClocks`. */
  now?: Timestamp
  oldest?: IdleNode<T> | undefined
  newest?: IdleNode<T> | undefined
  cancelTimer?: () => void
  sweep?: () => void
}

/** Things that nobody uses, each evicted when its time is up or there are too many. */
export class IdleList<T extends IdleItem<T>> {
  readonly #queues = new Map<number, Queue<T>>()
  readonly #limit: number
  readonly #evict: (item: T) => void
  #size = 0
  #added = 0

  /** @param evict Must call `remove`. */
  constructor(limit: number, evict: (item: T) => void) {
    this.#limit = limit
    this.#evict = evict
  }

  /** Makes `item` the newest, to be evicted after `lifetime`, unless it is in the list already. */
  add(item: T, lifetime: number): void {
    if (item.idleNode) return
    const known = this.#queues.get(lifetime)
    const wall = Date.now()
    // The queue's timer may have been dropped. Then this is what frees its items.
    if (known?.oldest && isOverdue(known.oldest.item, wall)) known.sweep?.()
    const queue = this.#queues.get(lifetime) ?? { lifetime }
    const since = readClocks(queue, wall)
    const older = queue.newest
    const node = { item, queue, order: this.#added++, since, older, newer: undefined }
    item.idleNode = queue.newest = node
    if (older) {
      older.newer = node
    } else {
      queue.oldest = node
      this.#queues.set(lifetime, queue)
      this.#sweepAfter(queue, node, lifetime)
    }

    if (++this.#size <= this.#limit) return
    let first: IdleNode<T> = node
    for (const { oldest = node } of this.#queues.values()) {
      if (oldest.order < first.order) first = oldest
    }
    this.#evict(first.item)
  }

  remove(item: T): void {
    if (!item.idleNode) return
    const { queue, older, newer } = item.idleNode
    item.idleNode = undefined
    this.#size--
    if (older) older.newer = newer
    else queue.oldest = newer
    if (newer) newer.older = older
    else queue.newest = older
    if (queue.oldest) return
    queue.cancelTimer?.()
    this.#queues.delete(queue.lifetime)
  }

  #sweepAfter(queue: Queue<T>, { order }: IdleNode<T>, ms: number): void {
    queue.sweep = () => {
      for (let node; (node = queue.oldest);) {
        const left = queue.lifetime - elapsedSince(node.since)
        // The item that the timer was set for goes, whatever the clocks say.
        if (left > 0 && node.order > order) {
          this.#sweepAfter(queue, node, left)
          return
        }
        this.#evict(node.item)
      }
    }
    queue.cancelTimer?.()
    queue.cancelTimer = startWeakTimer(queue.sweep, ms)
  }
}

/**
 * Whether an item should have been evicted, but the machine slept or its timer was dropped.
 * @param wall `Date.now()`, from a caller who has read it already.
 */
export function isOverdue<T>({ idleNode }: IdleItem<T>, wall?: number): boolean {
  if (!idleNode) return false
  const { queue, since } = idleNode
  const now = readClocks(queue, wall ?? Date.now())
  // As in `elapsedSince`, the clock that has gone further counts.
  const elapsed = Math.max(now.wall - since.wall, now.monotonic - since.monotonic)
  return elapsed > queue.lifetime + TIMER_GRACE
}

/**
 * The present moment, to the millisecond. Keys are mostly read and left many at a time, as when a
 * list renders or unmounts, and reading a clock takes as long as looking a key up. So all calls in
 * one millisecond of the wall clock share a reading of the monotonic one, and one object.
 */
function readClocks<T>(queue: Queue<T>, wall: number): Timestamp {
  return queue.now?.wall === wall ? queue.now : (queue.now = timestamp())
}

/**
 * Starts a timer that does not keep `callback` in memory. A server makes a client for each request,
 * and must be able to forget it without waiting for `gcTime`.
 *
 * A timer in Node also keeps the `AsyncLocalStorage` of the request that started it, which in Next.js
 * leads to the whole render. So a server keeps only the newest few timers. A client that loses its
 * timer still finds its entries overdue when it is next used.
 */
function startWeakTimer(callback: () => void, ms: number): () => void {
  if (typeof WeakRef !== 'function') return startTimer(callback, ms, 'background')
  const reference = new WeakRef(callback)
  const stop = startTimer(() => reference.deref()?.(), ms, 'background')
  if (typeof window !== 'undefined') return stop
  const cancel = (): void => {
    serverTimers.delete(cancel)
    stop()
  }
  if (serverTimers.add(cancel).size > MOST_SERVER_TIMERS) serverTimers.values().next().value?.()
  return cancel
}
