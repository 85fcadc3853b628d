import { isTracking, lightDerive } from '@x/watchable/internal'
import type { Entry } from './cache/entry.ts'
import { KeyedQuery, type Query } from './query.ts'

/** A query whose data is the pages that have been loaded so far. */
export interface PagedQuery<T> extends Query<T[]> {
  /** Whether a page follows the last one. It is tracked, and false until there is a page. */
  readonly hasMore: boolean
  /** Whether a page comes before the first one. It is tracked, and false without `previous`. */
  readonly hasPrevious: boolean
  /** Whether `loadMore` or `loadPrevious` is at work, as opposed to a refresh. It is tracked. */
  readonly isLoadingMore: boolean
  /**
   * Adds the next page, after any request that is under way. Calls made meanwhile share that page.
   * It never rejects: a failure shows in the state, which keeps its pages.
   */
  readonly loadMore: () => Promise<void>
  /** As `loadMore`, for the page before the first. */
  readonly loadPrevious: () => Promise<void>
}

export class KeyedPagedQuery extends KeyedQuery {
  readonly loadMore = (): Promise<void> => this.#addPage(false)
  readonly loadPrevious = (): Promise<void> => this.#addPage(true)

  get hasMore(): boolean {
    return this.#read((entry) => this.#cursorBeyond(entry, entry.data.shown, false) !== undefined)
  }

  get hasPrevious(): boolean {
    return this.#read((entry) => this.#cursorBeyond(entry, entry.data.shown, true) !== undefined)
  }

  get isLoadingMore(): boolean {
    return this.#read((entry) => entry.pending?.wantsPage)
  }

  /** A tracked read that counts as a watcher, as one of `state` does. */
  #read(test: (entry: Entry) => boolean | undefined): boolean {
    const read = (): boolean => {
      const entry = this.store.track(this.id)
      return this.state.hasValue && !!entry && !!test(entry)
    }
    // Derived, so that a reader runs again only when the answer is different.
    return isTracking() ? lightDerive(read)() : read()
  }

  #cursorBeyond({ data }: Entry, pages: unknown, isBackwards: boolean): unknown {
    try {
      return this.options.paging?.cursorBeyond(data, pages, isBackwards)
    } catch {
      // The state shows the error.
      return undefined
    }
  }

  #addPage(isBackwards: boolean): Promise<void> {
    this.store.checkNotDisposed()
    const entry = this.store.get(this.id)
    const pages = entry?.data.confirmed as unknown[] | undefined
    const pending = entry?.pending
    if (!entry || !pages?.length || pending?.extension?.isBackwards === isBackwards) {
      return this.request('page', () => undefined)
    }
    if (pending) {
      // The cursor depends on what the load that is under way brings.
      const { data } = entry
      return this.request('page', (failure) => failure).then((failure) => {
        const isSameList = this.store.get(this.id)?.data === data && !this.store.isDisposed
        return isSameList && !failure ? this.#addPage(isBackwards) : undefined
      })
    }
    const cursor = this.#cursorBeyond(entry, pages, isBackwards)
    if (cursor === undefined) return Promise.resolve()
    const extension = this.options.paging?.extend(entry.data, cursor, isBackwards)
    return this.request('page', () => undefined, extension)
  }
}
