import { deferred, runReporting, type Deferred } from '@x/core/internal'
import { changeReporting } from './change.ts'
import type { Entry } from './entry.ts'
import { Request } from './request.ts'
import type { Load, Source } from './source.ts'
import type { Standing } from './state.ts'

/** How a wait for data ended. */
export interface Outcome {
  /** How the key stood at that moment. By the time that a caller hears, it may have moved on. */
  readonly standing: Standing
  /** Why there is no answer: the error of the request, or the reason for aborting it. */
  readonly failure: Failure | undefined
}

/** An error in a box, since `undefined` can be thrown too. */
export interface Failure {
  readonly error: unknown
}

/** A wait for the data of a key. It lasts through any invalidations, until a request has held. */
export interface Wait extends Omit<Deferred<Outcome>, 'reject'> {
  /** Who awaits it, as opposed to watching. */
  readonly callers: Set<Source>
  source: Source
  load: Load | undefined
  /** The request that was started last. */
  latest: Request | undefined
}

/** The requests of one key, and the order in which their answers count. */
export class Loader {
  wait: Wait | undefined
  readonly #entry: Entry
  /** Those under way, the oldest first. All but the last are outdated. */
  readonly #requests: Request[] = []

  constructor(entry: Entry) {
    this.#entry = entry
  }

  get isBusy(): boolean {
    return this.#requests.length > 0 || !!this.wait
  }

  /** Shares the request that is under way, unless it is outdated, or else starts one. */
  start(source: Source, caller?: Source, load = source.load): Wait {
    if (!this.wait) {
      const { promise, resolve } = deferred<Outcome>()
      this.wait = { promise, resolve, callers: new Set(), source, load, latest: undefined }
    }
    const { wait } = this
    if (caller) wait.callers.add(caller)
    if (wait.latest && !wait.latest.isOutdated) return wait

    // A caller may wait for more than a plain refetch gives: the next page.
    if (!wait.callers.has(wait.source)) {
      wait.source = source
      wait.load = load
    }
    const entry = this.#entry
    const request = (wait.latest = new Request(wait.source.policy.retry))
    this.#requests.push(request)
    entry.beginFetching()
    const answer =
      wait.load?.(request, entry.contents.confirmed, entry.isInvalid) ??
      request.attempt(wait.source.fetch)
    answer.then(
      (data) => this.#answer(request, data),
      (error: unknown) => this.#answer(request, undefined, { error }),
    )
    return wait
  }

  /** No request that has begun may have the last word. */
  outdate(): void {
    for (const request of this.#requests) request.outdate()
  }

  /** No outdated request may be shown. */
  ignoreOutdated(): void {
    for (const request of this.#requests) request.isObsolete ||= request.isOutdated
  }

  /** Ends the wait, if there is one, with the data as it now is or with a failure. */
  finish(failure?: Failure): void {
    const { wait } = this
    const entry = this.#entry
    this.wait = undefined
    if (!wait) return
    entry.endFetching()
    const { hasData, confirmed, shown, updatedAt } = entry.contents
    const contents = { hasData, confirmed, shown, updatedAt }
    const standing = { contents, failure: entry.failure, isInvalid: entry.isInvalid }
    wait.resolve({ standing, failure })
  }

  /** Aborts every request, and fails those who wait. */
  abort(reason?: unknown): void {
    const requests = this.#requests.splice(0)
    this.finish({ error: reason })
    for (const request of requests) request.abort(reason)
  }

  #answer(request: Request, data: unknown, failure?: Failure): void {
    const entry = this.#entry
    const { wait } = this
    const index = this.#requests.indexOf(request)
    if (index < 0) return
    const older = this.#requests.slice(0, index)
    this.#requests.splice(index, 1)

    changeReporting(() => {
      // An outdated answer is still better than what came before it. Without it, a key that is
      // invalidated faster than it loads would never show anything.
      if (!failure && !request.isObsolete) {
        for (const other of older) other.isObsolete = true
        entry.receive(data, Date.now())
        entry.failure = undefined
      }
      if (request.isOutdated) {
        if (wait?.latest === request) this.finish()
        else entry.publish()
        entry.review()
        return
      }
      this.ignoreOutdated()
      entry.failure = failure
      if (!failure) entry.isInvalid = false
      this.finish(failure)
      entry.review()
      const sources = entry.watchers.map(({ source }) => source)
      for (const caller of wait?.callers ?? []) sources.push(caller)
      callHooks(sources, entry.contents.confirmed, failure)
    })
  }
}

/** Tells each source once, though it may both watch and wait. */
function callHooks(sources: Source[], data: unknown, failure: Failure | undefined): void {
  if (!sources.some((source) => source.onSuccess ?? source.onError)) return
  for (const { onSuccess, onError } of new Set(sources)) {
    runReporting(() => (failure ? onError?.(failure.error) : onSuccess?.(data)))
  }
}
