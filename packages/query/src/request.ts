import type { FetchContext } from './options.ts'
import type { Policy } from './source.ts'

/** One go at getting the data of a key, with its retries. */
export class Request {
  /** Whether the key was invalidated or written since it began, so that it has not the last word. */
  isOutdated = false
  /** Whether the cache holds something newer, so that its answer must not even be shown. */
  isObsolete = false
  readonly #controller = new AbortController()
  readonly #policy: Policy
  #isBetweenAttempts = false

  constructor(policy: Policy) {
    this.#policy = policy
  }

  /** Calls `work` until it succeeds, as the policy allows. */
  attempt<T>(work: (context: FetchContext) => T | PromiseLike<T>): Promise<T> {
    const { attempt, retry } = this.#policy
    if (this.isOutdated) this.abort()
    return attempt(
      (context) => {
        this.#isBetweenAttempts = false
        return work(context)
      },
      {
        signal: this.#controller.signal,
        onRetry: (...failure) => {
          this.#isBetweenAttempts = true
          return !this.isOutdated && retry.onRetry?.(...failure)
        },
      },
    )
  }

  /** Lets an attempt that is under way finish, and starts no other. */
  outdate(): void {
    this.isOutdated = true
    if (this.#isBetweenAttempts) this.abort()
  }

  abort(reason?: unknown): void {
    this.isOutdated = this.isObsolete = true
    this.#controller.abort(reason)
  }
}
