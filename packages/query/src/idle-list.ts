import { startTimer } from '@x/core/internal'

interface Link<T> {
  readonly item: T
  readonly cancelTimer: () => void
  older: Link<T> | undefined
  newer: Link<T> | undefined
}

/**
 * Things that nobody uses, each evicted when its time is up or there are too many. The order is in
 * links, because finding the first key of a Map takes time for every key deleted before it.
 */
export class IdleList<T> {
  readonly #links = new Map<T, Link<T>>()
  readonly #limit: number
  readonly #onEvict: (item: T) => void
  #oldest: Link<T> | undefined
  #newest: Link<T> | undefined

  constructor(limit: number, onEvict: (item: T) => void) {
    this.#limit = limit
    this.#onEvict = onEvict
  }

  /** Makes `item` the newest, to be evicted after `ms`. */
  add(item: T, ms: number): void {
    this.remove(item)
    const cancelTimer = startTimer(() => this.#evict(item), ms, 'background')
    const link: Link<T> = { item, cancelTimer, older: this.#newest, newer: undefined }
    if (this.#newest) this.#newest.newer = link
    this.#newest = link
    this.#oldest ??= link
    if (this.#links.set(item, link).size > this.#limit) this.#evict(this.#oldest.item)
  }

  remove(item: T): void {
    const link = this.#links.get(item)
    if (!link) return
    const { older, newer } = link
    if (older) older.newer = newer
    else this.#oldest = newer
    if (newer) newer.older = older
    else this.#newest = older
    this.#links.delete(item)
    link.cancelTimer()
  }

  #evict(item: T): void {
    this.remove(item)
    this.#onEvict(item)
  }
}
