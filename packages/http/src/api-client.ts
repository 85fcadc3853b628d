// The client checks a call's options, lays them over its defaults, and hands them to `run-call.ts`,
// which follows the call from its URL to its result. `request/` builds what is sent, `links/` holds
// the steps between the client and `fetch`, and `response/` reads what comes back.
//
// `cache/`, `graphql/` and `upload/` are entries of their own, and nothing here imports them.

import {
  checkChoice,
  checkCount,
  checkDuration,
  checkFunction,
  checkOptional,
  checkOptions,
} from '@x/core/internal'
import { checkLinks } from './links/link.ts'
import type {
  ApiClientOptions,
  FormatOptions,
  Formatted,
  RequestOptions,
  SendOptions,
  WithHeaderValues,
  WithResponse,
  WithResponseOptions,
} from './options.ts'
import { changeHeaders, type HeaderValues } from './request/headers.ts'
import { pick, type CallOptions } from './request/request-init.ts'
import { buildUrl, parseBase, parseBaseIfPossible } from './request/url.ts'
import { checkSchema } from './response/parse-response.ts'
import { runCall, type ClientSettings, type Settings } from './run-call.ts'

/* eslint-disable @typescript-eslint/unified-signatures -- Which signature comes last matters. */

/** The options that describe one request. A client ignores them, so that they are no defaults. */
const PER_REQUEST = /^(as|body|idempotent|json|method|params|query|schema|signal|withResponse)$/

/** The defaults of each client, for `GraphQLClient`, which writes JSON into URLs. */
export const defaultsOf = new WeakMap<ApiClient, Settings>()

/**
 * An HTTP client on `fetch`. Use it as it is, or extend it with the calls of your API.
 *
 * `get`, `post`, `put`, `patch` and `delete` resolve with the parsed body: JSON, text, a `Blob`, or
 * `undefined` if it is empty. They reject with an `HttpError` for a status of 400 or more. A bad
 * path or option throws a `TypeError` or `RangeError` at the call.
 *
 * @example
 * const api = new ApiClient({ baseUrl: '/api', credentials: 'include', links: [new RetryLink()] })
 * const room = await api.get<Room>('/rooms/:id', { params: { id: 7 } })
 */
export class ApiClient {
  /** It stays a string if it is relative and there is no page. */
  readonly #base: URL | string | undefined
  readonly #client: ClientSettings
  readonly #defaults: Settings

  /** @throws {RangeError | TypeError} If an option is out of range or of the wrong type. */
  constructor(options?: WithHeaderValues<ApiClientOptions>)
  /** Makes a client whose headers are as `fetch` takes them. */
  constructor(options?: ApiClientOptions)
  constructor(options: WithHeaderValues<ApiClientOptions> = {}) {
    checkOptions(options)
    const {
      baseUrl,
      headers,
      links = [],
      timeout = 30_000,
      maxBodySize = 2 ** 28,
      fetch,
      ...rest
    } = options
    this.#defaults = { ...pick(rest, (name) => !PER_REQUEST.test(name)), timeout, maxBodySize }
    checkSettings(this.#defaults)
    checkLinks(links)
    checkOptional(checkFunction, 'fetch', fetch)
    this.#base = baseUrl === undefined ? undefined : parseBaseIfPossible(String(baseUrl))
    this.#client = {
      headers: headers && changeHeaders(new Headers(), headers),
      links: [...links],
      timeout,
      fetch,
    }
    defaultsOf.set(this, this.#defaults)
  }

  /** Names the class, which also keeps Vue from wrapping an instance in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'ApiClient'
  }

  // The type parameter `H` is there for subclasses. TypeScript ignores type parameters when it
  // compares overloads, so a method can still be overridden with the last signature alone.
  //
  // No call needs the last signature, but `Parameters<…>` and `bind` see only that one. A wrapper
  // that is typed through them can hand its `options.headers` to `new Headers`.

  /** Sends a GET, and resolves with the body in the format that `as` names. */
  get<
    As extends 'text' | 'bytes' | 'blob',
    With extends boolean = false,
    H extends HeaderValues = HeaderValues,
  >(
    path: string,
    options: WithHeaderValues<FormatOptions<As, With>, H>,
  ): Promise<Formatted<As, With>>
  /** Sends a GET, and resolves with the parsed body and the response. */
  get<T = unknown, H extends HeaderValues = HeaderValues>(
    path: string,
    options: WithHeaderValues<WithResponseOptions<T>, H>,
  ): Promise<WithResponse<T>>
  /** Sends a GET, and resolves with the parsed body. */
  get<T = unknown>(path: string, options?: WithHeaderValues<RequestOptions<T>>): Promise<T>
  /** Sends a GET whose headers are as `fetch` takes them. */
  get<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>
  get(path: string, options?: CallOptions): Promise<unknown> {
    return this.#run(path, options, 'GET')
  }

  /** Sends a POST, and resolves with the body in the format that `as` names. */
  post<
    As extends 'text' | 'bytes' | 'blob',
    With extends boolean = false,
    H extends HeaderValues = HeaderValues,
  >(
    path: string,
    options: WithHeaderValues<FormatOptions<As, With>, H>,
  ): Promise<Formatted<As, With>>
  /** Sends a POST, and resolves with the parsed body and the response. */
  post<T = unknown, H extends HeaderValues = HeaderValues>(
    path: string,
    options: WithHeaderValues<WithResponseOptions<T>, H>,
  ): Promise<WithResponse<T>>
  /** Sends a POST, and resolves with the parsed body. */
  post<T = unknown>(path: string, options?: WithHeaderValues<RequestOptions<T>>): Promise<T>
  /** Sends a POST whose headers are as `fetch` takes them. */
  post<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>
  post(path: string, options?: CallOptions): Promise<unknown> {
    return this.#run(path, options, 'POST')
  }

  /** Sends a PUT, and resolves with the body in the format that `as` names. */
  put<
    As extends 'text' | 'bytes' | 'blob',
    With extends boolean = false,
    H extends HeaderValues = HeaderValues,
  >(
    path: string,
    options: WithHeaderValues<FormatOptions<As, With>, H>,
  ): Promise<Formatted<As, With>>
  /** Sends a PUT, and resolves with the parsed body and the response. */
  put<T = unknown, H extends HeaderValues = HeaderValues>(
    path: string,
    options: WithHeaderValues<WithResponseOptions<T>, H>,
  ): Promise<WithResponse<T>>
  /** Sends a PUT, and resolves with the parsed body. */
  put<T = unknown>(path: string, options?: WithHeaderValues<RequestOptions<T>>): Promise<T>
  /** Sends a PUT whose headers are as `fetch` takes them. */
  put<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>
  put(path: string, options?: CallOptions): Promise<unknown> {
    return this.#run(path, options, 'PUT')
  }

  /** Sends a PATCH, and resolves with the body in the format that `as` names. */
  patch<
    As extends 'text' | 'bytes' | 'blob',
    With extends boolean = false,
    H extends HeaderValues = HeaderValues,
  >(
    path: string,
    options: WithHeaderValues<FormatOptions<As, With>, H>,
  ): Promise<Formatted<As, With>>
  /** Sends a PATCH, and resolves with the parsed body and the response. */
  patch<T = unknown, H extends HeaderValues = HeaderValues>(
    path: string,
    options: WithHeaderValues<WithResponseOptions<T>, H>,
  ): Promise<WithResponse<T>>
  /** Sends a PATCH, and resolves with the parsed body. */
  patch<T = unknown>(path: string, options?: WithHeaderValues<RequestOptions<T>>): Promise<T>
  /** Sends a PATCH whose headers are as `fetch` takes them. */
  patch<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>
  patch(path: string, options?: CallOptions): Promise<unknown> {
    return this.#run(path, options, 'PATCH')
  }

  /** Sends a DELETE, and resolves with the body in the format that `as` names. */
  delete<
    As extends 'text' | 'bytes' | 'blob',
    With extends boolean = false,
    H extends HeaderValues = HeaderValues,
  >(
    path: string,
    options: WithHeaderValues<FormatOptions<As, With>, H>,
  ): Promise<Formatted<As, With>>
  /** Sends a DELETE, and resolves with the parsed body and the response. */
  delete<T = unknown, H extends HeaderValues = HeaderValues>(
    path: string,
    options: WithHeaderValues<WithResponseOptions<T>, H>,
  ): Promise<WithResponse<T>>
  /** Sends a DELETE, and resolves with the parsed body. */
  delete<T = unknown>(path: string, options?: WithHeaderValues<RequestOptions<T>>): Promise<T>
  /** Sends a DELETE whose headers are as `fetch` takes them. */
  delete<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T>
  delete(path: string, options?: CallOptions): Promise<unknown> {
    return this.#run(path, options, 'DELETE')
  }

  /**
   * Resolves with the raw response, whatever its status. The timeout ends at the headers, so that
   * a stream can stay open; `signal` can abort the body too. Read the body or cancel it.
   *
   * @example
   * const { headers } = await api.send('/rooms', { method: 'HEAD' })
   * @throws {RangeError | TypeError} At the call, for a bad path or option.
   */
  send(path: string, options?: WithHeaderValues<SendOptions>): Promise<Response>
  /** `send` with headers as `fetch` takes them. */
  send(path: string, options?: SendOptions): Promise<Response>
  send(path: string, options?: CallOptions): Promise<Response> {
    return this.#run(path, options) as Promise<Response>
  }

  /** The first link that is an instance of `type`. */
  findLink<T>(type: abstract new (...args: never[]) => T): T | undefined {
    return this.#client.links.find((link) => link instanceof type) as T | undefined
  }

  /** Given a `method`, it parses the body. `send` has its method among the options. */
  #run(path: string, options: CallOptions = {}, method?: string): Promise<unknown> {
    checkOptions(options)
    const given = pick(options, (_name, value) => value !== undefined)
    // On Node 20, adding a property to an object that was made by spreading is several times slower.
    const settings: Settings = Object.assign({}, this.#defaults, given)
    checkSettings(settings)
    if (method) settings.method = method
    const base = typeof this.#base === 'string' ? parseBase(this.#base) : this.#base
    return runCall(this.#client, buildUrl(base, path, settings), settings, !!method)
  }
}

/** Checks our own options. Those of `fetch`, such as `credentials`, are left to the platform. */
function checkSettings(settings: Settings): void {
  checkDuration('timeout', settings.timeout)
  checkCount('maxBodySize', settings.maxBodySize, 0)
  checkSchema(settings.schema)
  checkChoice('as', settings.as ?? 'json', ['json', 'text', 'bytes', 'blob'])
  for (const name of ['idempotent', 'withResponse'] as const) {
    checkChoice(name, settings[name] ?? false, [true, false])
  }
  for (const name of ['parseJson', 'stringifyJson', 'onDownload', 'onUpload'] as const) {
    checkOptional(checkFunction, name, settings[name])
  }
}
