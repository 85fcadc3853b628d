import { describeIssues, type SchemaIssue } from '@x/core/internal'
import { isRetryable, TRANSIENT_STATUSES } from './call.ts'
import { describeRequest } from './mask.ts'

/** The server answered with a status of 400 or more. */
export class HttpError extends Error {
  override readonly name = 'HttpError'
  /** The status of the response. */
  readonly status: number
  /** Whether another attempt is safe and could help, and no `RetryLink` has seen to it. */
  readonly retryable: boolean

  constructor(
    /** The request, before any link changed it. */
    readonly request: Request,
    /** The response, whose body has been read. */
    readonly response: Response,
    /** The parsed body: its text if it is broken JSON, and `undefined` if it was cut short. */
    readonly body?: unknown,
  ) {
    super(`${describeRequest(request)} failed with status ${response.status}`)
    this.status = response.status
    this.retryable = TRANSIENT_STATUSES.includes(response.status) && isRetryable(request)
  }
}

/** The connection could not be made, or was cut. `cause` is what `fetch` threw. */
export class NetworkError extends Error {
  override readonly name = 'NetworkError'
  /** Whether another attempt is safe, and no `RetryLink` has seen to it. */
  readonly retryable: boolean

  constructor(
    /** The request that failed. The server may have acted on it. */
    readonly request: Request,
    options?: ErrorOptions,
  ) {
    super(`${describeRequest(request)} failed with a network error`, options)
    this.retryable = isRetryable(request)
  }
}

/** A body that was declared as JSON is not JSON. */
export class ParseError extends Error {
  override readonly name = 'ParseError'
  /** Another attempt would get the same answer. */
  readonly retryable = false

  constructor(
    /** The request, before any link changed it. */
    readonly request: Request,
    /** The response, whose body has been read. */
    readonly response: Response,
    /** The text that could not be parsed. */
    readonly body: string,
    options?: ErrorOptions,
  ) {
    super(`${describeRequest(request)} returned broken JSON`, options)
  }
}

/** A body does not fit the request's `schema`. */
export class ValidationError extends Error {
  override readonly name = 'ValidationError'
  /** Another attempt would get the same answer. */
  readonly retryable = false

  constructor(
    /** The request, before any link changed it. */
    readonly request: Request,
    /** The response, whose body has been read. */
    readonly response: Response,
    /** The parsed body. */
    readonly body: unknown,
    /** What the schema found wrong. */
    readonly issues: readonly SchemaIssue[],
  ) {
    super(`${describeRequest(request)} returned an invalid body: ${describeIssues(issues)}`)
  }
}
