import { TimeoutError } from '@x/core'
import {
  abortWith,
  checkOptions,
  elapsedSince,
  onAbort,
  refuse,
  throwIfAborted,
} from '@x/core/internal'
import { createRetry, type retry, type RetryContext, type RetryOptions } from '@x/retry'
import { HttpError, isRefusedRedirect, NetworkError } from '../errors.ts'
import {
  callOf,
  isRepeatable,
  REPEATABLE_METHODS,
  TRANSIENT_STATUSES,
  type Call,
} from '../request/call.ts'
import { copyRequest, takeBody } from '../request/copy-request.ts'
import { readChunks, release } from '../response/read-body.ts'
import { hasBody, replaceBody } from '../response/replace-body.ts'
import { transparentHandlers, type Next } from './link.ts'
import { sessionEnded, Sessions } from './session.ts'

/**
 * The options of `retry`, and which requests to repeat. The callbacks get a status as an
 * `HttpError` without a body. `retryIf` can only narrow what is repeated.
 */
export interface RetryLinkOptions extends RetryOptions {
  /**
   * The link gives up on a `Retry-After` above this. The client's `timeout` limits it in any case.
   * @default Infinity
   */
  maxRetryAfter?: number | undefined
  /**
   * A request with an `Idempotency-Key` header is repeated whatever its method. A request's
   * `idempotent` option overrules both.
   * @default ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE']
   */
  methods?: readonly string[] | undefined
  /**
   * The statuses that are worth another attempt.
   * @default [408, 425, 429, 500, 502, 503, 504]
   */
  statuses?: readonly number[] | undefined
}

/**
 * Repeats requests that are safe to repeat, after a network error, a timed-out attempt or a status
 * such as 503. It honours `Retry-After`, and returns the last response when it gives up.
 *
 * @example
 * const api = new ApiClient({ links: [new RetryLink({ maxAttempts: 4, attemptTimeout: 5000 })] })
 */
export class RetryLink {
  readonly #options: RetryOptions
  readonly #retry: typeof retry
  readonly #methods: readonly string[]
  readonly #statuses: readonly number[]
  readonly #sessions = new Sessions()

  /** @throws {RangeError | TypeError} If an option is out of range or of the wrong type. */
  constructor(options: RetryLinkOptions = {}) {
    checkOptions(options)
    const { methods = REPEATABLE_METHODS, statuses = TRANSIENT_STATUSES, ...rest } = options
    checkList('methods', methods, 'strings', (method) => typeof method === 'string')
    checkList('statuses', statuses, 'whole numbers', Number.isInteger)
    this.#options = rest
    this.#retry = createRetry(rest)
    this.#methods = methods.map((method) => method.toUpperCase())
    this.#statuses = [...statuses]
    transparentHandlers.add(Reflect.get(RetryLink.prototype, 'handle'))
  }

  /** Names the class, which also keeps Vue from wrapping an instance in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'RetryLink'
  }

  /** Called by the client. */
  async handle(request: Request, next: Next): Promise<Response> {
    const {
      retryIf,
      retryAfter,
      maxRetryAfter = Infinity,
      onRetry,
      signal,
      timeout,
      attemptTimeout,
      budget,
    } = this.#options
    const call = callOf(request)
    // A `RetryLink` before this one reads the response too.
    const isObserved = call?.retried ?? call?.isObserved
    if (call) call.retried = true
    const isCleared = this.#sessions.follow(request)
    const repeatable = isRepeatable(request, this.#methods)
    const body = repeatable ? await takeBody(request) : undefined
    // Later links may change the headers of the first attempt in place.
    const headers = new Headers(request.headers)
    const needsRetryFromStart = (signal ?? timeout ?? attemptTimeout ?? budget) !== undefined
    const isSignedOut = (): boolean => isCleared() || !!call?.isSignedOut?.()

    /** The failure of the latest attempt, if its status was the reason. */
    let statusError: HttpError | undefined
    const isStatusError = (error: unknown): error is HttpError =>
      !!statusError && error === statusError
    // Errors of other calls pass through here too, such as that of an `AuthLink`'s refresh.
    const isOwn = (error: unknown): error is Error =>
      error instanceof NetworkError
        ? callOf(error.request) === call && !isRefusedRedirect(error.request, error.cause)
        : isStatusError(error) || (error instanceof TimeoutError && !('retryable' in error))

    const attempt = async (sent: Request): Promise<Response> => {
      const response = await next(sent)
      if (sent.signal.aborted) release(response.body)
      throwIfAborted(sent.signal)
      if (this.#statuses.includes(response.status))
        throw (statusError = new HttpError(sent, response))
      return repeatable && call ? readAhead(sent, response, call, isObserved) : response
    }

    // Nearly every first attempt succeeds, and a copy of the request with a listener on its signal
    // costs more than the rest of this link. So where nothing could tell the difference, the request
    // itself is sent, and `retry` takes over only if that fails.
    let first: Promise<Response> | undefined
    if (body === undefined && !needsRetryFromStart && !isObserved) {
      try {
        return await (first = attempt(request))
      } catch {
        // `retry` is given this failure as that of its first attempt.
      }
    }
    const work = (context: RetryContext): Promise<Response> => {
      if (context.attempt === 1 && first) return first
      if (context.attempt > 1 && isSignedOut()) throw sessionEnded()
      // The request's signal must reach a body that is still open when `retry` has returned.
      return attempt(
        copyRequest(request, { headers, body, signal: either(request.signal, context.signal) }),
      )
    }

    // `retryable` tells whoever holds an error whether to try again, and an error here has two
    // holders in turn. To this link's own `retryIf` and `onRetry` it must be true, since a rule such
    // as `(error) => error.retryable` would otherwise never retry. To the caller it must be false:
    // the attempts are used up, and a query that made its own three would make nine requests in all.
    // So each error is marked true before the callbacks see it, and false when the call leaves.
    const failures = new Set<Error>()
    try {
      return await this.#retry(work, {
        signal: request.signal,
        retryIf: (error) => {
          if (!repeatable || isSignedOut() || !isOwn(error)) return false
          failures.add(Object.assign(error, { retryable: true }))
          return retryIf?.(error) ?? true
        },
        // `Retry-After` is the exact wait here, even if the back-off would be longer. One above
        // `maxRetryAfter` is left to `retry`, which gives up.
        retryAfter: (error) => {
          const requested = isStatusError(error) ? error.retryAfterMs : undefined
          return (
            retryAfter?.(error) ?? (requested && requested > maxRetryAfter ? undefined : requested)
          )
        },
        onRetry: async (error, number, delay) => {
          // The failure in hand tells the caller more than a timeout would.
          if (call && elapsedSince(call.startedAt) + delay >= call.settings.timeout) return false
          if ((await onRetry?.(error, number, delay)) === false) return false
          release(statusError?.response.body)
          return true
        },
      })
    } catch (error) {
      if (isStatusError(error) && !error.response.bodyUsed) return error.response
      release(statusError?.response.body)
      if (!request.signal.aborted && !signal?.aborted && isOwn(error)) failures.add(error)
      throw error
    } finally {
      for (const failure of failures) Object.assign(failure, { retryable: false })
    }
  }

  /**
   * Stops repeating the calls that have begun. If sessions are kept in cookies, call it on sign-out,
   * or a retry would carry the next user's cookie. With tokens, `AuthLink.clear` does this too.
   */
  clear(): void {
    this.#sessions.end()
  }
}

/** Reads a body that the client would read anyway, so that a cut in it fails the attempt. */
async function readAhead(
  request: Request,
  response: Response,
  call: Call,
  isObserved?: boolean,
): Promise<Response> {
  const { maxBodySize, onDownload } = call.settings
  if (!call.isParsed || response.status >= 400 || !hasBody(response)) return response
  const context = { request: () => request, signal: request.signal, onDownload }
  const chunks = await readChunks(response, maxBodySize, context)
  // The download is complete, and must not be reported again as the client reads it.
  call.settings.onDownload = undefined
  if (!isObserved) {
    // No link before this one will read the response, so the client can have the bytes as they are.
    call.chunks = chunks
    return response
  }
  const body = new ReadableStream({
    start(output) {
      for (const chunk of chunks.splice(0)) output.enqueue(chunk)
      output.close()
    },
  })
  return replaceBody(response, body)
}

/** Aborts when either does. It never stops listening, so both must be as short-lived as it is. */
function either(...signals: [AbortSignal, AbortSignal]): AbortSignal {
  const controller = new AbortController()
  for (const signal of signals) onAbort(signal, (reason) => abortWith(controller, reason))
  return controller.signal
}

function checkList(
  name: string,
  list: unknown,
  of: string,
  fits: (item: unknown) => boolean,
): void {
  if (!Array.isArray(list) || !list.every(fits)) refuse(name, `an array of ${of}`, list, TypeError)
}
