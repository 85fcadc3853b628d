import { deepEqual } from '@x/core'
import { checkCount, checkFunction, checkOptional, timestamp } from '@x/core/internal'
import type { LayeredData } from '../cache/layered-data.ts'
import type { PagedOptions, PagedQueryOptions } from '../options.ts'
import type { Answer, FetchRun, LoadPages } from './fetch-run.ts'

/** The options of a paged query, with `next` or with `nextPage`. */
export type AnyPagedOptions = Omit<PagedOptions<unknown, unknown>, 'next'> &
  Partial<
    Pick<PagedOptions<unknown, unknown>, 'next'> &
      Pick<PagedQueryOptions<unknown, unknown>, 'nextPage'>
  >

/** A call of `loadMore` or `loadPrevious`. */
export interface Extension {
  readonly isBackwards: boolean
  /** Fetches the one page, and adds it to those that are held. */
  readonly addPage: LoadPages
  /** Fetches the held pages again, and the new one too. It is used once the key is invalid. */
  readonly reload: LoadPages
}

/** How a paged query finds its cursors and loads its pages. A cursor of `undefined` is the end. */
export class Paging {
  readonly #options: AnyPagedOptions

  constructor(options: AnyPagedOptions) {
    const { next, nextPage, previous, maxPages } = options
    if (next === undefined) checkFunction('next or nextPage', nextPage)
    else checkFunction('next', next)
    checkOptional(checkFunction, 'previous', previous)
    checkOptional(checkCount, 'maxPages', maxPages)
    this.#options = { ...options }
  }

  /** Fetches again as many pages as are held, from the cursor of the first. */
  readonly reload: LoadPages = (run, held) =>
    this.#loadRange(run, this.#firstCursor(held), (held.confirmed as unknown[] | undefined)?.length)

  /** The cursor of the page beyond one end of `pages`. It throws what the user's callback throws. */
  cursorBeyond(held: LayeredData, pages: unknown, isBackwards: boolean): unknown {
    const list = pages as unknown[] | undefined
    if (!list?.length) return undefined
    if (!isBackwards) return this.#next(list, this.#cursorsOf(held, list)[list.length - 1])
    const cursor = this.#firstCursor(held)
    return this.#options.previous?.({ first: list[0], cursor, pages: list }) ?? undefined
  }

  /** Plans to add the page at `cursor` to one end of the pages that are held. */
  extend(held: LayeredData, cursor: unknown, isBackwards: boolean): Extension {
    const start = isBackwards ? cursor : this.#firstCursor(held)
    const count = (held.confirmed as unknown[]).length + 1
    const add = (list: unknown[], item: unknown): unknown[] =>
      isBackwards ? [item, ...list] : [...list, item]
    return {
      isBackwards,
      reload: (run) => this.#loadRange(run, start, count, isBackwards),
      addPage: async (run) => {
        const page = await this.#fetchPage(run, cursor)
        return () => {
          const pages = held.confirmed as unknown[]
          const cursors = add(this.#cursorsOf(held, pages).slice(0, pages.length), cursor)
          return { ...this.#toAnswer(add(pages, page), cursors, isBackwards), isPartial: true }
        }
      },
    }
  }

  async #loadRange(
    run: FetchRun,
    cursor: unknown,
    count = 1,
    isBackwards = false,
  ): Promise<() => Answer> {
    const cursors = [cursor]
    const pages = [await this.#fetchPage(run, cursor)]
    // A list is as old as its oldest page.
    const arrivedAt = timestamp()
    // Each cursor comes from the page just fetched, since the old ones may have shifted.
    while (pages.length < count && (cursor = this.#next([...pages], cursor)) !== undefined) {
      cursors.push(cursor)
      pages.push(await this.#fetchPage(run, cursor))
    }
    return () => ({ ...this.#toAnswer(pages, cursors, isBackwards), arrivedAt })
  }

  #fetchPage(run: FetchRun, page: unknown): Promise<unknown> {
    const { fetch } = this.#options
    return run.attempt(({ signal }) => fetch({ signal, page }))
  }

  /** Lets the pages past `maxPages` fall off the end at which none was added. */
  #toAnswer(pages: unknown[], cursors: unknown[], isBackwards: boolean): Answer {
    const { maxPages = Infinity, firstPage } = this.#options
    const range = isBackwards ? [0, maxPages] : [-maxPages]
    const list = cursors.slice(...range)
    return {
      data: pages.slice(...range),
      cursors: { list, hasSlid: !deepEqual(list[0], firstPage) },
    }
  }

  #next(pages: unknown[], cursor: unknown): unknown {
    const { next, nextPage } = this.#options
    const last = pages.at(-1)
    return next ? (next({ last, cursor, pages }) ?? undefined) : nextPage?.(last)
  }

  #firstCursor({ cursors }: LayeredData): unknown {
    return cursors?.hasSlid ? cursors.list[0] : this.#options.firstPage
  }

  /**
   * The cursor of each page, and of any that an edit took off the end. Those of pages that were
   * hydrated or written are worked out again.
   */
  #cursorsOf(held: LayeredData, pages: unknown[]): readonly unknown[] {
    let cursors = held.cursors?.list ?? [this.#options.firstPage]
    while (cursors.length < pages.length) {
      cursors = [...cursors, this.#next(pages.slice(0, cursors.length), cursors.at(-1))]
    }
    return cursors
  }
}
