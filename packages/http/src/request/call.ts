// This folder turns a path and options into what is sent. `url.ts` builds the URL, and
// `request-init.ts` the options for `fetch`, with the help of `headers.ts` and `request-body.ts`.
// Bad input is refused there, before anything is sent.
//
// One use of the client, such as `api.get('/rooms')`, is a call. A call can make several requests,
// because links copy and repeat them (`copy-request.ts`). A `Request` has no room for our own
// options, so they are kept in a `Call`, which links and errors look up by the request.

import type { Timestamp } from '@x/core/internal'
import type { ProgressListener } from '../progress.ts'

/** A piece of a body. */
export type Chunk = Uint8Array<ArrayBuffer>

/** The options of a call that links go by, with the client's defaults filled in. */
interface CallSettings {
  readonly timeout: number
  readonly maxBodySize: number
  readonly idempotent?: boolean | undefined
  /** React Native's `Request` does not keep it. */
  readonly cache?: RequestCache | undefined
  onDownload?: ProgressListener | undefined
}

/** What the client and its links know about one call, beyond what a `Request` can carry. */
export interface Call {
  /** From `nextCallNumber`. It tells a link whether the call began before its `clear()`. */
  readonly number: number
  /**
   * Every request that was made for it. On Node a request passes an abort on only while it is
   * reachable, so they are held for as long as the call is.
   */
  readonly requests: Request[]
  readonly startedAt: Timestamp
  readonly settings: CallSettings
  /** The timeout of the client, which this call may have replaced with its own. */
  readonly clientTimeout: number
  /** Whether the client will read the whole body of the response, as it does except for `send`. */
  readonly isParsed: boolean
  /** Whether the body of the request is a stream, which can be sent only once. */
  readonly streamed: boolean
  /** The request as the caller described it, which errors show. It is made when it is needed. */
  original?: Request | undefined
  /** Whether a `RetryLink` has taken charge of repeating it. */
  retried?: boolean
  /** Set by an `AuthLink`: whether the session in which the call began has ended. */
  isSignedOut?: () => boolean
  /** Whether a link that may keep the request or read the response has been entered. */
  isObserved?: boolean
  /** The body of the final response, if a `RetryLink` has read it for the client. */
  chunks?: Chunk[]
}

// A property of the request, since a `WeakMap` with an entry for each slows the garbage collector.
const CALL = Symbol('call')

/** The call to which `request` belongs, if a client made it. */
export function callOf(request: Request): Call | undefined {
  return (request as { [CALL]?: Call })[CALL]
}

/** Records that `request` belongs to `call`. */
export function setCall(request: Request, call: Call): void {
  ;(request as { [CALL]?: Call })[CALL] = call
}

export const REPEATABLE_METHODS: readonly string[] = ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE']
export const TRANSIENT_STATUSES: readonly number[] = [408, 425, 429, 500, 502, 503, 504]

let latestNumber = 0

/** A number above that of every call so far. */
export function nextCallNumber(): number {
  return ++latestNumber
}

/** Whether `request` may be sent again, and does no harm if it arrives twice. */
export function isRepeatable(request: Request, methods = REPEATABLE_METHODS): boolean {
  const call = callOf(request)
  if (call?.streamed || call?.isSignedOut?.()) return false
  return (
    call?.settings.idempotent ??
    (methods.includes(request.method) || request.headers.has('Idempotency-Key'))
  )
}

/** Whether the caller should try again after a transient failure. */
export function isRetryable(request: Request): boolean {
  return !callOf(request)?.retried && isRepeatable(request)
}
