import { refuse } from '@x/core/internal'
import { copyRequest } from '../request/copy-request.ts'
import type { Next } from './link.ts'
import { newHeaders } from '../response/replace-body.ts'
import { Sessions } from './session.ts'

const MAX_ORIGINS = 1000
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/

interface EchoedValue {
  readonly value: string
  /** The number of the request whose response had it. */
  readonly order: number
}

/**
 * Sends back the latest value of some response headers, such as a CSRF token, to the origin that
 * they came from. It remembers the 1,000 origins that sent one most recently.
 *
 * @example
 * const api = new ApiClient({ links: [new HeadersMapperLink(['X-CSRF-Token'])] })
 */
export class HeadersMapperLink {
  readonly #names: readonly string[]
  readonly #origins = new Map<string, Map<string, EchoedValue>>()
  readonly #sessions = new Sessions()
  #sent = 0

  /** @throws {TypeError} If `names` is not an array of header names. */
  constructor(names: readonly string[]) {
    const given: unknown = names
    if (!Array.isArray(given)) refuse('names', 'an array', names, TypeError)
    for (const name of given as unknown[]) {
      if (typeof name !== 'string' || !HEADER_NAME.test(name)) {
        refuse('names', 'header names', name, TypeError)
      }
    }
    this.#names = [...names]
  }

  /** Names the class, which also keeps Vue from wrapping an instance in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'HeadersMapperLink'
  }

  /** Called by the client. */
  async handle(request: Request, next: Next): Promise<Response> {
    const order = ++this.#sent
    const isCleared = this.#sessions.follow(request)
    const response = await next(isCleared() ? request : this.#withValues(request))
    if (!isCleared()) {
      const headers = newHeaders.get(response) ?? response.headers
      // After a redirect, the answer may be another origin's.
      this.#take(new URL(response.url || request.url).origin, headers, order)
    }
    return response
  }

  /** Forgets all values, those of responses still on their way too. Call it on sign-out. */
  clear(): void {
    this.#origins.clear()
    this.#sessions.end()
  }

  #withValues(request: Request): Request {
    const values = this.#origins.get(new URL(request.url).origin)
    if (!values) return request
    const headers = new Headers(request.headers)
    for (const [name, { value }] of values) headers.set(name, value)
    return copyRequest(request, { headers })
  }

  #take(origin: string, headers: Headers, order: number): void {
    const values = this.#origins.get(origin) ?? new Map<string, EchoedValue>()
    for (const name of this.#names) {
      const value = headers.get(name)
      if (value !== null && order > (values.get(name)?.order ?? 0)) {
        values.set(name, { value, order })
      }
    }
    if (!values.size) return
    this.#origins.delete(origin)
    this.#origins.set(origin, values)
    if (this.#origins.size > MAX_ORIGINS) {
      this.#origins.delete(this.#origins.keys().next().value as string)
    }
  }
}
