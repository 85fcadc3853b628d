// Getting data. Each key that is being fetched has a loader, which decides when a run starts and
// whether its answer counts. A run (fetch-run.ts) calls the user's `fetch` with retries, or several
// times for a list of pages (pages.ts). The poller and the environment only say when to ask.
//
// Three rules keep automatic fetches from flooding a server:
//
// - A key has at most two runs open. An invalidation starts a run beside the one that it supersedes.
//   Further ones are queued, and share the one run that starts when either has settled.
// - The reload after `clear` waits until watchers have had the rest of the tick to leave.
// - After a failure, only the first run that a new watcher, `clear` or an `onError` callback asks for
//   starts at once. The next ones back off until there is a success.
//
// `refetch` is a person asking, and never waits.

import { elapsedSince, startTimer, timestamp, type Timestamp } from '@x/core/internal'
import { changeReporting } from '../cache/change.ts'
import type { LayeredData } from '../cache/layered-data.ts'
import type { ResolvedOptions } from '../observing/resolved-options.ts'
import type { Failure } from '../observing/state.ts'
import type { FetchReason } from '../options.ts'
import { CURRENT, DISCARDED, FetchRun, SUPERSEDED, type Answer } from './fetch-run.ts'
import type { PendingLoad, Waiter } from './pending-load.ts'

const FIRST_BACKOFF = 1000
const LONGEST_BACKOFF = 30_000

/** The reasons for a run that a failure itself can bring about, so that they could loop. */
const BACKING_OFF: readonly FetchReason[] = ['watcher', 'clear', 'error']

/** What a loader needs of its entry. */
export interface LoaderHost {
  readonly data: LayeredData
  readonly isInvalid: boolean
  readonly wantedBy: ResolvedOptions | undefined
  /** Every change happens inside this. The loader calls it when a timer or an answer wakes it. */
  update(run: () => void): void
  /** `update` for a caller who is inside `change` already. */
  updateInBatch(run: () => void): void
  onRunStart(reason: FetchReason): void
  /** Writes the data or the failure of a run. Only the current run makes the key fresh. */
  applyAnswer(answer: Answer, isCurrent: boolean): void
  /** Calls the `onSuccess` or `onError` callbacks. */
  report(waiters: Set<Waiter> | undefined, failure: Failure | undefined): void
}

/** The runs of one key: when they start, and the order in which their answers count. */
export class Loader {
  pending: PendingLoad | undefined
  readonly #host: LoaderHost
  /** Those that are open, the oldest first. Only the last can be current. */
  #runs: FetchRun[] = []
  /** When a run last failed, until there is a success. */
  #failedAt: Timestamp | undefined
  /** How many runs with a reason in `BACKING_OFF` have started after failures. */
  #restarts = 0

  constructor(host: LoaderHost) {
    this.#host = host
  }

  get hasRuns(): boolean {
    return this.#runs.length > 0
  }

  get isBusy(): boolean {
    return this.hasRuns || !!this.pending
  }

  /** Whether it has nothing to do and no failure to remember, so that the entry can drop it. */
  get isSpent(): boolean {
    return !this.isBusy && !this.#failedAt
  }

  /** Whether the current run only adds a page. */
  get isExtending(): boolean {
    return !!this.#current?.isPartial
  }

  get #current(): FetchRun | undefined {
    return this.#runs.find((run) => run.status === CURRENT)
  }

  /** Shares the current run, or else starts one as soon as the rules allow. */
  load(options: ResolvedOptions, reason: FetchReason, waiter?: Waiter): void {
    const pending = (this.pending ??= { extension: waiter?.extension })
    if (waiter) (pending.waiters ??= new Set()).add(waiter)
    if (reason === 'page' && this.#host.data.hasData) pending.wantsPage = true
    if (this.hasRuns) this.#drop(this.#runs.filter((run) => run.isOverdue))
    if (this.#current) {
      // One more page does not refresh the others, so a watcher who wants that gets a run after it.
      if (this.isExtending && reason !== 'page') pending.queued = reason
      return
    }

    // A reason that backs off must not hold up a run that was queued for one that does not.
    if (!pending.queued || !BACKING_OFF.includes(reason)) pending.queued = reason
    // To make room, `refetch` gives up the run whose answer matters least or will come last.
    const [older, newer] = this.#runs
    if (reason === 'refetch' && newer) this.#drop([older?.status === DISCARDED ? older : newer])
    this.#startQueued(options)
  }

  /** Shows the key as loading at once, and fetches it if it still has a watcher after this tick. */
  loadAfterClear(): void {
    const pending = (this.pending ??= { queued: 'clear' })
    // Two turns, since React unmounts in a microtask that it queues when it hears of the change.
    queueMicrotask(() =>
      queueMicrotask(() => {
        if (this.pending === pending) this.#host.update(() => this.#resume())
      }),
    )
  }

  /** Marks the open runs as superseded: their data may show, but does not make the key fresh. */
  supersede(): void {
    for (const run of this.#runs) run.supersede()
  }

  /** Makes sure that no superseded run is shown. */
  discardSuperseded(): void {
    for (const run of this.#runs) if (run.status === SUPERSEDED) run.status = DISCARDED
  }

  /** Ends the load, because fresh data was written that is newer than any answer to come. */
  overtake(): void {
    this.supersede()
    this.discardSuperseded()
    this.#noteOutcome(undefined)
    this.#finish()
  }

  /** Aborts every run, and fails those who wait. */
  abort(reason?: unknown): void {
    const runs = this.#runs.splice(0)
    this.#finish({ error: reason })
    for (const run of runs) run.abort(reason)
  }

  #drop(runs: FetchRun[]): void {
    this.#runs = this.#runs.filter((run) => !runs.includes(run))
    for (const run of runs) run.abort()
  }

  /** Starts the queued run if it is still wanted, and ends the load if no answer is left to come. */
  #resume(hasBackedOff?: boolean): void {
    const { pending } = this
    if (!pending || this.#current) return
    const options = this.#host.wantedBy
    if (options && pending.queued) this.#startQueued(options, hasBackedOff)
    else if (this.#runs.every((run) => run.status === DISCARDED)) this.#finish()
  }

  #startQueued(options: ResolvedOptions, hasBackedOff?: boolean): void {
    const { pending } = this
    const reason = pending?.queued
    if (!reason || this.#runs.length > 1) return
    pending.cancelBackoff?.()
    pending.cancelBackoff = undefined
    if (this.#failedAt && BACKING_OFF.includes(reason)) {
      const backoff = Math.min(FIRST_BACKOFF * 2 ** (this.#restarts - 1), LONGEST_BACKOFF)
      const left = backoff - elapsedSince(this.#failedAt)
      if (this.#restarts && left > 0 && !hasBackedOff) {
        pending.cancelBackoff = startTimer(() => this.#host.update(() => this.#resume(true)), left)
        return
      }
      this.#restarts++
    }
    pending.queued = undefined
    this.#start(options, reason, pending)
  }

  #start(options: ResolvedOptions, reason: FetchReason, { extension }: PendingLoad): void {
    const host = this.#host
    const isPartial = !!extension && !host.isInvalid
    const run = new FetchRun(options.policy.retry, isPartial)
    // A first `push` would reserve room for many more.
    this.#runs = this.hasRuns ? [...this.#runs, run] : [run]
    host.onRunStart(reason)
    const loadPages = (isPartial ? extension.addPage : extension?.reload) ?? options.paging?.reload
    const answer = loadPages ? loadPages(run, host.data) : run.attempt(options.fetch)
    answer.then(
      (data) => this.#settle(run, loadPages ? (data as () => Answer) : () => ({ data })),
      (error: unknown) =>
        this.#settle(run, () => {
          throw error
        }),
    )
  }

  #settle(run: FetchRun, getAnswer: () => Answer): void {
    const host = this.#host
    const { pending } = this
    const index = this.#runs.indexOf(run)
    if (index < 0) return
    const older = index ? this.#runs[0] : undefined
    const isCurrent = run.status === CURRENT
    let answer: Answer | undefined
    try {
      if (run.status !== DISCARDED) answer = getAnswer()
    } catch (error) {
      answer = { failure: { error }, isPartial: run.isPartial }
    }
    const failure = answer?.failure

    changeReporting(() => {
      host.updateInBatch(() => {
        this.#runs.splice(index, 1)
        // A superseded answer is still better than what came before it. Without it, a key that is
        // invalidated faster than it loads would never show anything.
        if (answer && (isCurrent || !failure)) {
          if (older) older.status = DISCARDED
          this.#noteOutcome(failure)
          host.applyAnswer(answer, isCurrent)
        }
        if (!isCurrent) {
          this.#resume()
          return
        }
        this.#finish(failure)
        // A refresh may have been queued behind a page.
        const queued = !failure && pending?.queued
        const options = queued && host.wantedBy
        if (options) this.load(options, queued)
      })
      // After the update, so that the callbacks read the new state.
      if (isCurrent) host.report(pending?.waiters, failure)
    })
  }

  #noteOutcome(failure: Failure | undefined): void {
    this.#failedAt = failure && timestamp()
    if (!failure) this.#restarts = 0
  }

  /** Ends the load, if there is one, with the data as it now is or with a failure. */
  #finish(failure?: Failure): void {
    const { pending } = this
    this.pending = undefined
    pending?.cancelBackoff?.()
    pending?.waiters?.forEach((waiter) => waiter.onEnd(failure))
  }
}
