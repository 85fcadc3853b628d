import {
  elapsedSince,
  onAbort,
  promiseTry,
  timestamp,
  workControl,
  type Timestamp,
} from '@x/core/internal'
import { retry, type RetryContext, type RetryOptions } from '@x/retry'
import type { Cursors, LayeredData } from '../cache/layered-data.ts'
import type { FetchContext } from '../options.ts'

/** The answer of the run settles the key, and makes it fresh. */
export const CURRENT = 0
/**
 * The key was invalidated since the run began. Its data may show, but does not make the key fresh,
 * and its failure is ignored.
 */
export const SUPERSEDED = 1
/** The cache holds something newer, or the run was aborted. Its answer is ignored. */
export const DISCARDED = 2

/** How much the answer of a run counts. */
export type RunStatus = typeof CURRENT | typeof SUPERSEDED | typeof DISCARDED

/** What a run ends with: data, or a failure. */
export interface Answer {
  readonly data?: unknown
  readonly cursors?: Cursors
  /** When the oldest part of the data arrived, if that was not just now. */
  readonly arrivedAt?: Timestamp | undefined
  readonly failure?: { readonly error: unknown }
  /** Whether the run only added a page, and so says nothing about the pages that were held. */
  readonly isPartial?: boolean
}

/**
 * Gets the data of a paged query. It resolves to a function that gives the answer, because a page is
 * added to the list as it is at the moment of writing, with any edits that were made meanwhile.
 */
export type LoadPages = (run: FetchRun, held: LayeredData) => Promise<() => Answer>

/** One go at getting the data of a key, with its retries. For a paged query it may ask many times. */
export class FetchRun {
  status: RunStatus = CURRENT
  readonly isPartial: boolean
  readonly #control = workControl(1)
  readonly #options: RetryOptions
  /** When the request that is under way began, if it has a time limit. */
  #startedAt: Timestamp | undefined
  #isBetweenAttempts = false

  constructor(options: RetryOptions, isPartial: boolean) {
    this.#options = options
    this.isPartial = isPartial
  }

  /** Whether its `timeout` has passed unnoticed, as when a worker drops the timers of a request. */
  get isOverdue(): boolean {
    return !!this.#startedAt && elapsedSince(this.#startedAt) > (this.#options.timeout ?? Infinity)
  }

  /** Calls `work` until it succeeds, as the options allow. */
  attempt<T>(work: (context: FetchContext) => T | PromiseLike<T>): Promise<T> {
    const { timeout, attemptTimeout, budget, signal } = this.#options
    if (this.status === DISCARDED) this.abort()
    if (
      this.status === DISCARDED ||
      (timeout ?? attemptTimeout ?? budget ?? signal) !== undefined
    ) {
      this.#startedAt = timestamp()
      return this.#retry(work)
    }
    // `retry` can only be stopped through a signal, and making one costs as much as all the rest of
    // a fetch. So a first attempt that has no limits runs outside it, and hands over if it fails.
    // The benchmark "5,000 keys watched, loaded, written and left" shows the difference.
    const first = promiseTry(() => work(this.#control.context))
    return first.catch(() =>
      this.#retry((context) => (context.attempt > 1 ? work(context) : first)),
    )
  }

  /** Lets an attempt that is under way finish, and allows no retry after it. */
  supersede(): void {
    if (this.status === CURRENT) this.status = SUPERSEDED
    if (this.#isBetweenAttempts) this.abort()
  }

  abort(reason?: unknown): void {
    this.status = DISCARDED
    this.#control.abort(reason)
  }

  #retry<T>(work: (context: RetryContext) => T | PromiseLike<T>): Promise<T> {
    const { onRetry, signal } = this.#options
    const control = this.#control
    const stopListening = onAbort(signal, (reason) => control.abort(reason))
    return retry(
      (context) => {
        this.#isBetweenAttempts = false
        return work(context)
      },
      {
        ...this.#options,
        signal: control.context.signal,
        onRetry: (...failure) => {
          this.#isBetweenAttempts = true
          return this.status === CURRENT && onRetry?.(...failure)
        },
      },
    ).finally(stopListening)
  }
}
