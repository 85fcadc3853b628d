import { elapsedSince, type Timestamp } from '@x/core/internal'
import { parseHttpDate } from '../response/http-date.ts'
import { newHeaders, withBody, type Head } from '../response/replace-body.ts'
import { listOf, parseDirectives, parseSeconds, type Directives } from './directives.ts'

// Section numbers are those of RFC 9111.

/** These may be kept without explicit freshness (RFC 9110, section 15.1). */
const HEURISTIC_STATUSES = [200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501]
const MAX_HEURISTIC_LIFETIME = 24 * 60 * 60 * 1000

/** These are about one connection or proxy (3.1). */
const UNSTORED_HEADERS = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authentication-info',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
]

/** These describe the bytes that were received, which a 304 does not change (3.2). */
const BODY_HEADERS = ['content-encoding', 'content-length', 'content-md5', 'content-range']

/** A response as the cache keeps it, with what follows from its headers. Times are milliseconds. */
export class StoredResponse {
  readonly head: Head
  readonly directives: Directives
  /** `content` is bytes, except on React Native, where it is the response's own Blob. */
  body: { readonly content: BodyInit | null; readonly size: number } = { content: null, size: 0 }
  readonly #sentAt: Timestamp
  /** How old it was when its request left. */
  readonly #initialAge: number
  readonly #lifetime: number | undefined

  /** Takes the head of a response that has just arrived, for a request that left at `sentAt`. */
  constructor({ status, statusText, headers, url, redirected, type }: Head, sentAt: Timestamp) {
    this.head = { status, statusText, headers: endToEnd(headers), url, redirected, type }
    this.directives = parseDirectives(headers)
    const date = parseHttpDate(headers.get('Date')) ?? Date.now()
    // RFC 9110, section 6.6.1.
    if (!headers.has('Date')) this.head.headers.set('Date', new Date(date).toUTCString())
    // 4.2.3. Of several ages the first counts, and one that is no number is ignored (5.1).
    this.#initialAge = Math.max(sentAt.wall - date, parseSeconds(listOf(headers, 'Age')[0]) ?? 0)
    this.#sentAt = sentAt
    this.#lifetime = this.#explicitLifetime(date) ?? this.#heuristicLifetime(date)
  }

  /** Whether it may be kept (3), and could be of use later. */
  get isStorable(): boolean {
    const { status, headers, redirected } = this.head
    // Fetch hides a redirect that it follows, and with it whether the redirect may be kept.
    if (redirected || status < 200 || status > 599 || status === 206 || status === 304) return false
    if (listOf(headers, 'Vary').includes('*')) return false
    const refused = this.directives.has('must-understand')
      ? !HEURISTIC_STATUSES.includes(status)
      : this.directives.has('no-store')
    if (refused) return false
    const hasUse =
      headers.has('ETag') ||
      this.directives.has('stale-if-error') ||
      this.directives.has('stale-while-revalidate')
    return this.#lifetime !== undefined || (this.#allowsHeuristics() && hasUse)
  }

  get age(): number {
    return this.#initialAge + elapsedSince(this.#sentAt)
  }

  /** For how long it has been stale. It is negative while it is fresh. */
  get staleness(): number {
    return this.age - (this.#lifetime ?? 0)
  }

  /** Whether a 304, or the answer to a HEAD, with `headers` is about this response (4.3.4, 4.3.5). */
  isConfirmedBy(headers: Headers): boolean {
    const ours = validatorsOf(this.head.headers)
    const theirs = validatorsOf(headers)
    if (ours.tag && theirs.tag) return ours.tag === theirs.tag
    if (ours.modified && theirs.modified) return ours.modified === theirs.modified
    // Many a 304 names no version, and can then only mean the one that it was asked about.
    return !theirs.tag && !theirs.modified
  }

  /** The same body under headers that a 304 has brought up to date (3.2). */
  updatedBy(update: Headers, sentAt: Timestamp): StoredResponse {
    const headers = new Headers(this.head.headers)
    const fields = [...endToEnd(update)].filter(([name]) => !BODY_HEADERS.includes(name))
    for (const name of ['age', 'date', ...fields.map(([name]) => name)]) headers.delete(name)
    for (const [name, value] of fields) headers.append(name, value)
    const updated = new StoredResponse({ ...this.head, headers }, sentAt)
    updated.body = this.body
    return updated
  }

  /** A response of the caller's own. `confirmingHeaders` are those of a 304 for it. */
  toResponse(confirmingHeaders = new Headers()): Response {
    const response = withBody(this.head, this.body.size ? this.body.content : null)
    response.headers.set('Age', String(Math.floor(this.age / 1000)))
    newHeaders.set(response, confirmingHeaders)
    return response
  }

  /** 4.2.1. A value that cannot be read means that it has expired. */
  #explicitLifetime(date: number): number | undefined {
    if (this.directives.has('max-age')) return parseSeconds(this.directives.get('max-age')) ?? 0
    const expires = this.head.headers.get('Expires')
    return expires === null ? undefined : Math.max(0, (parseHttpDate(expires) ?? date) - date)
  }

  /** 4.2.2: a tenth of the time for which it had not changed. */
  #heuristicLifetime(date: number): number | undefined {
    const modified = parseHttpDate(this.head.headers.get('Last-Modified'))
    if (modified === undefined || !this.#allowsHeuristics()) return undefined
    return Math.min(Math.max(0, date - modified) / 10, MAX_HEURISTIC_LIFETIME)
  }

  #allowsHeuristics(): boolean {
    return (
      HEURISTIC_STATUSES.includes(this.head.status) ||
      this.directives.has('public') ||
      this.directives.has('private')
    )
  }
}

function endToEnd(headers: Headers): Headers {
  const unstored = [...UNSTORED_HEADERS, ...listOf(headers, 'Connection')]
  return new Headers([...headers].filter(([name]) => !unstored.includes(name)))
}

function validatorsOf(headers: Headers): Record<'tag' | 'modified', string | null | undefined> {
  // Servers that compress weaken the tag of a 200, but not always that of a 304.
  return { tag: headers.get('ETag')?.replace(/^W\//, ''), modified: headers.get('Last-Modified') }
}
