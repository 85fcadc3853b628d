// An HTTP cache as a link. `handle` sorts each request: a write passes through and invalidates what
// it may have changed, and a GET is answered from the store, revalidated or loaded.
//
// `store.ts` finds and evicts responses, and knows nothing of freshness. `stored-response.ts` works
// out one response's age and lifetime, `reuse.ts` says when it may answer a request, and
// `directives.ts` parses `Cache-Control`. Numbers in brackets are sections of RFC 9111.

import { TimeoutError } from '@x/core'
import {
  abortable,
  abortWith,
  checkCount,
  checkOptions,
  elapsedSince,
  startTimer,
  timestamp,
  type Timestamp,
} from '@x/core/internal'
import { isRefusedRedirect, NetworkError } from '../errors.ts'
import { abortShared } from '../links/abort-shared.ts'
import { AuthLink } from '../links/auth-link.ts'
import { checkOrder, type Link, type Next } from '../links/link.ts'
import { sessionEnded, Sessions } from '../links/session.ts'
import { callOf, TRANSIENT_STATUSES } from '../request/call.ts'
import { copyRequest, polyfilledBody } from '../request/copy-request.ts'
import { concatenate, readChunks, release } from '../response/read-body.ts'
import { observeBody, type Head } from '../response/replace-body.ts'
import { requestDirectives, type Directives } from './directives.ts'
import { mayReuse, mayReuseOnError, mayReuseWhileRevalidating } from './reuse.ts'
import { Store } from './store.ts'
import { StoredResponse } from './stored-response.ts'

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS']
/** What counts as an error for `stale-if-error`. */
const SERVER_FAILURES = [500, 502, 503, 504]
/** With one of these, the caller wants the server's own answer. */
const CONDITIONS = [
  'If-Match',
  'If-Modified-Since',
  'If-None-Match',
  'If-Range',
  'If-Unmodified-Since',
  'Range',
]
/** Nobody waits for a revalidation in the background, so no timeout of the client covers it. */
const BACKGROUND_TIMEOUT = 30_000

interface Revalidation {
  readonly controller: AbortController
  readonly startedAt: Timestamp
}

/** How much a `CacheLink` keeps. */
export interface CacheLinkOptions {
  /**
   * The most bytes of bodies, headers and bookkeeping. The least recently used go first.
   * @default 32 MiB
   */
  maxBytes?: number | undefined
}

/**
 * A private HTTP cache in memory, after RFC 9111. It keeps users apart by the `Authorization` and
 * `Cookie` headers that it sees, so it goes after any link that sets them.
 *
 * @example
 * const api = new ApiClient({ links: [auth, new CacheLink(), new RetryLink()] })
 */
export class CacheLink {
  readonly #maxBytes: number
  readonly #store: Store
  readonly #revalidations = new Map<StoredResponse, Revalidation>()
  readonly #sessions = new Sessions()

  /** @throws {RangeError | TypeError} If `maxBytes` is not a whole number of at least 0. */
  constructor(options: CacheLinkOptions = {}) {
    checkOptions(options)
    const { maxBytes = 2 ** 25 } = options
    checkCount('maxBytes', maxBytes, 0)
    this.#maxBytes = maxBytes
    this.#store = new Store(maxBytes)
  }

  /** Names the class, which also keeps Vue from wrapping an instance in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'CacheLink'
  }

  /** Called by the client. */
  async handle(request: Request, next: Next): Promise<Response> {
    if (!SAFE_METHODS.includes(request.method)) return this.#write(request, next)
    // A call from before `clear`, which an earlier link held back or is repeating.
    if (this.#sessions.follow(request)()) return next(request)
    if (request.method === 'HEAD') return this.#head(request, next)
    const cache = (request as Partial<Request>).cache ?? callOf(request)?.settings.cache
    const asked = requestDirectives(request.headers, cache)
    // Only fetch can check `integrity`.
    if (request.method !== 'GET' || asked.has('no-store') || request.integrity) return next(request)

    const bypass = cache === 'reload' || CONDITIONS.some((name) => request.headers.has(name))
    const stored = bypass ? undefined : this.#store.get(request)
    const acceptsAny = cache === 'force-cache' || cache === 'only-if-cached'
    if (stored && (acceptsAny || mayReuse(stored, asked))) return stored.toResponse()
    if (asked.has('only-if-cached')) {
      return new Response(null, { status: 504, statusText: 'Gateway Timeout' })
    }
    if (!stored) return this.#load(request, next)
    if (!mayReuseWhileRevalidating(stored, asked)) return this.#reload(request, next, stored, asked)
    void this.#reloadInBackground(request, next, stored)
    return stored.toResponse()
  }

  /**
   * Forgets every response, those still on their way too. Browsers hide cookies from the cache, so
   * call it on sign-in and sign-out.
   */
  clear(): void {
    this.#store.clear()
    this.#sessions.end()
    for (const stored of this.#revalidations.keys()) this.#abortRevalidation(stored)
  }

  /** Called by the client, which refuses an order that would mix users up. */
  [checkOrder](later: readonly Link[]): void {
    if (later.some((link) => link instanceof AuthLink)) {
      throw new TypeError('links must have CacheLink after AuthLink, so that it keeps users apart')
    }
  }

  /** Sends a request that changes something, and forgets what it may have changed (4.4). */
  async #write(request: Request, next: Next): Promise<Response> {
    let response: Response
    try {
      response = await next(request)
    } catch (error) {
      // The server may have acted before the connection failed.
      this.#store.invalidate(request.url)
      throw error
    }
    // A redirect is a success, even if the page that it leads to is not.
    if (response.status >= 400 && !headOf(response, request).redirected) return response

    this.#store.invalidate(request.url)
    // After a redirect, the headers are those of the URL that answered, and relative to it.
    const answered = response.url || request.url
    for (const target of [
      '',
      response.headers.get('Location'),
      response.headers.get('Content-Location'),
    ]) {
      const changed = target === null ? undefined : resolveInOrigin(target, answered, request.url)
      if (changed) this.#store.invalidate(changed)
    }
    return response
  }

  /** Sends a HEAD, and forgets a response that the answer shows to be out of date (4.3.5). */
  async #head(request: Request, next: Next): Promise<Response> {
    const ticket = this.#store.takeTicket()
    const response = await next(request)
    if (response.status === 200 && !this.#store.get(request)?.isConfirmedBy(response.headers)) {
      this.#store.drop(request, ticket)
    }
    return response
  }

  /** Asks the server and keeps the answer. With a `stored` response, the request is conditional. */
  async #load(request: Request, next: Next, stored?: StoredResponse): Promise<Response> {
    const ticket = this.#store.takeTicket()
    const isCleared = this.#sessions.follow(request)
    const sentAt = timestamp()
    const response = await next(stored ? conditional(request, stored) : request)
    const { status, headers } = response
    const head = headOf(response, request)

    if (stored && status === 304) {
      release(response.body)
      this.#store.drop(request, ticket)
      if (head.redirected || !stored.isConfirmedBy(headers)) {
        if (isCleared() || callOf(request)?.isSignedOut?.()) throw sessionEnded()
        return this.#load(request, next)
      }
      const updated = stored.updatedBy(headers, sentAt)
      if (updated.isStorable) this.#store.put(request, updated, ticket)
      return updated.toResponse(headers)
    }

    // A failure leaves the last good response in place, as does an answer to a range or a condition.
    const failed = status >= 500 || TRANSIENT_STATUSES.includes(status)
    if ((stored && failed) || [206, 304, 412, 416].includes(status)) return response
    this.#store.drop(request, ticket)
    const received = new StoredResponse(head, sentAt)
    if (!received.isStorable || !this.#mayFit(headers)) return response
    return observeBody(response, this.#maxBytes, (chunks, size) => {
      if (!chunks) return
      received.body = { content: polyfilledBody(response) ?? concatenate(chunks), size }
      this.#store.put(request, received, ticket)
    })
  }

  /** `#load`, with a stale response in place of a failure where that is allowed. */
  async #reload(
    request: Request,
    next: Next,
    stored: StoredResponse,
    asked: Directives,
  ): Promise<Response> {
    const isCleared = this.#sessions.follow(request)
    const fallBack = (): Response | undefined => {
      // Looked up again, since it may have been invalidated in the meantime. After `clear`, what
      // is stored belongs to the next user.
      const latest = isCleared() ? undefined : this.#store.get(request)
      return latest && mayReuseOnError(latest, asked) ? latest.toResponse() : undefined
    }
    try {
      const response = await this.#load(request, next, stored)
      const stale = SERVER_FAILURES.includes(response.status) ? fallBack() : undefined
      if (stale) release(response.body)
      return stale ?? response
    } catch (error) {
      const unreachable =
        error instanceof NetworkError
          ? !isRefusedRedirect(error.request, error.cause)
          : error instanceof TimeoutError
      const stale = unreachable && !request.signal.aborted ? fallBack() : undefined
      if (!stale) throw error
      return stale
    }
  }

  async #reloadInBackground(original: Request, next: Next, stored: StoredResponse): Promise<void> {
    // Judged by age, since a Cloudflare Worker drops the work and timers of a request that has ended.
    const running = this.#revalidations.get(stored)
    if (running && elapsedSince(running.startedAt) < BACKGROUND_TIMEOUT) return
    this.#abortRevalidation(stored)
    const controller = new AbortController()
    const { signal } = controller
    this.#revalidations.set(stored, { controller, startedAt: timestamp() })
    const cancelTimer = startTimer(() => abortWith(controller), BACKGROUND_TIMEOUT, 'background')
    try {
      const request = copyRequest(original, { signal })
      const response = await abortable(this.#load(request, next, stored), signal)
      // A body is stored as it is read.
      await readChunks(response, this.#maxBytes, { request: () => request, signal })
    } catch {
      // Nobody is waiting, and the next request tries again.
    } finally {
      cancelTimer()
      if (this.#revalidations.get(stored)?.controller === controller)
        this.#revalidations.delete(stored)
    }
  }

  #abortRevalidation(stored: StoredResponse): void {
    const running = this.#revalidations.get(stored)
    this.#revalidations.delete(stored)
    if (running) abortShared(running.controller)
  }

  #mayFit(headers: Headers): boolean {
    const endless = /^text\/event-stream/i.test(headers.get('Content-Type') ?? '')
    return !endless && !(Number(headers.get('Content-Length')) > this.#maxBytes)
  }
}

/** `request`, to be answered with a 304 if `stored` is still good (4.3.1). */
function conditional(request: Request, { head }: StoredResponse): Request {
  // Across origins our headers would need the server's consent. The browser's own need none.
  if (head.type === 'cors') return copyRequest(request, { cache: 'no-cache' })
  const tag = head.headers.get('ETag')
  const modified = head.headers.get('Last-Modified')
  if (!tag && !modified) return request

  const headers = new Headers(request.headers)
  if (tag) headers.set('If-None-Match', tag)
  if (modified) headers.set('If-Modified-Since', modified)
  // Otherwise fetch adds `no-cache`, to which Express always answers 200.
  if (!headers.has('Cache-Control')) headers.set('Cache-Control', 'max-age=0')
  return copyRequest(request, { headers })
}

/** All of `response` but its body. React Native does not set `redirected`, but its URL tells. */
function headOf(response: Response, request: Request): Head {
  const { status, statusText, headers, url, type } = response
  const redirected =
    (response as Partial<Response>).redirected ?? (!!url && url !== request.url.replace(/#.*/, ''))
  return { status, statusText, headers, url, redirected, type }
}

/** `target` as a full URL, if it is in the origin of both `answered` and `asked` (4.4). */
function resolveInOrigin(target: string, answered: string, asked: string): string | undefined {
  try {
    const { origin, href } = new URL(target, answered)
    return [answered, asked].every((url) => new URL(url).origin === origin) ? href : undefined
  } catch {
    return undefined
  }
}
