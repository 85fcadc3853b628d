import {
  checkDuration,
  checkFunction,
  checkObject,
  checkOptional,
  throwIfAborted,
} from '@x/core/internal'
import { callOf } from '../request/call.ts'
import { copyRequest, takeBody } from '../request/copy-request.ts'
import { changeHeaders } from '../request/headers.ts'
import { release } from '../response/read-body.ts'
import { withBody } from '../response/replace-body.ts'
import { transparentHandlers, type Next } from './link.ts'
import { sessionEnded, Sessions } from './session.ts'
import { SharedRefresh } from './shared-refresh.ts'

type Token = string | null | undefined

/** Where an `AuthLink` gets its tokens. */
export interface AuthLinkOptions {
  /** The current token. Without one, the request goes without `Authorization`. */
  token(): string | null | undefined | Promise<string | null | undefined>
  /**
   * Gets a new token, which `token` returns from then on. `signal` aborts when the refresh is given
   * up: on `clear`, after `timeout`, or when the last request that waits for it times out.
   */
  refresh(context: { readonly signal: AbortSignal }): Promise<unknown>
  /** Lets your own code call a `refresh` that takes no argument. The link always passes one. */
  refresh(...none: never[]): Promise<unknown>
  /**
   * How many milliseconds a refresh may take before the next 401 starts another.
   * @default the client's timeout, or the request's if that is longer
   */
  timeout?: number | undefined
}

/**
 * The time from the end of one refresh to the end of the next. All requests that read their token
 * in one period share its refresh, however late their 401 comes.
 */
interface Period {
  refresh?: SharedRefresh
}

/** For a link that is used without a client, whose timeout would otherwise apply. */
const DEFAULT_TIMEOUT = 30_000

/**
 * Sends a bearer token. Requests that get a 401 share one `refresh`, and are then sent once more.
 * A request that has an `Authorization` header of its own is left alone.
 *
 * @example
 * const auth = new AuthLink({
 *   token: () => session.token,
 *   refresh: ({ signal }) => session.renew(signal),
 * })
 * const api = new ApiClient({ baseUrl: '/api', links: [auth] })
 */
export class AuthLink {
  readonly #options: AuthLinkOptions
  readonly #sessions = new Sessions()
  #period: Period = {}
  #insideRefresh = false

  /** @throws {TypeError} If `token` or `refresh` is no function. */
  constructor(options: AuthLinkOptions) {
    checkObject('options', options)
    for (const name of ['token', 'refresh']) checkFunction(name, Reflect.get(options, name))
    checkOptional(checkDuration, 'timeout', options.timeout)
    this.#options = options
    transparentHandlers.add(Reflect.get(AuthLink.prototype, 'handle'))
  }

  /** Names the class, which also keeps Vue from wrapping an instance in a proxy. */
  get [Symbol.toStringTag](): string {
    return 'AuthLink'
  }

  /** Called by the client. */
  async handle(request: Request, next: Next): Promise<Response> {
    const call = callOf(request)
    const isSignedOut = this.#sessions.follow(request)
    if (call) call.isSignedOut = isSignedOut
    if (request.headers.has('Authorization')) return next(request)
    // A request that `refresh` makes would wait for itself.
    const mayRefresh = !this.#insideRefresh

    const period = this.#period
    const given = this.#options.token()
    // Not awaited unless it must be, so that a last request just before `clear` is still sent.
    const token = typeof given === 'object' && given ? await given : given
    if (isSignedOut()) throw sessionEnded()
    const body = call?.streamed ? undefined : await takeBody(request)
    // A copy costs as much as all the rest of the link. It is not needed if no other link can see
    // the change, and there is no body to be used up.
    const inPlace = call && !call.isObserved && !call.streamed && body === undefined
    if (inPlace) {
      setToken(request.headers, token)
      // Errors must not show the token, so the client makes the request again if it needs one.
      call.original = undefined
    }
    const response = await next(inPlace ? request : authorize(request, token, body))
    if (!mayRefresh || !refusesToken(request, response) || isSignedOut()) return response

    if (!call?.streamed) release(response.body)
    try {
      await this.#renew(request, period, token, isSignedOut)
    } catch (error) {
      release(response.body)
      throw error
    }
    // A stream cannot be sent again, but the caller's next one will have the new token.
    if (call?.streamed) return response
    throwIfAborted(request.signal)
    const renewed = await this.#options.token()
    return isSignedOut() ? withBody(response, null) : next(authorize(request, renewed, body))
  }

  /**
   * Ends the session: call it on sign-out, and before another user signs in. No call from before it
   * is replayed, repeated by a `RetryLink`, or given a later token. A refresh under way is aborted.
   */
  clear(): void {
    const { refresh } = this.#period
    this.#sessions.end()
    this.#period = {}
    refresh?.drop(sessionEnded())
  }

  /** Waits until `refused`, which was read in `period`, has been replaced or the session ends. */
  async #renew(
    request: Request,
    period: Period,
    refused: Token,
    isSignedOut: () => boolean,
  ): Promise<void> {
    // The token may have been replaced without us, by a sign-in or by another tab.
    const isCurrent = !period.refresh && (await this.#options.token()) === refused
    if (isSignedOut()) return
    const own = isCurrent && !period.refresh ? this.#startRefresh(request, period) : undefined

    const outcome = await period.refresh?.wait(request.signal)
    if (isSignedOut()) return
    // A request that joined a refresh which was then dropped gets a turn of its own.
    if (outcome?.status === 'dropped' && !own) {
      throwIfAborted(request.signal)
      return this.#renew(request, this.#period, refused, isSignedOut)
    }
    if (outcome && outcome.status !== 'done') throw outcome.error
    // After a very late 401, the new token may have expired too, and a second refresh be under way.
    const later = await this.#period.refresh?.wait(request.signal)
    if (later?.status === 'failed') throw later.error
  }

  #startRefresh(request: Request, period: Period): SharedRefresh {
    const call = callOf(request)
    const timeout =
      this.#options.timeout ??
      (call ? Math.max(call.clientTimeout, call.settings.timeout) : DEFAULT_TIMEOUT)
    const refresh = (period.refresh = new SharedRefresh(timeout, () => (this.#period = {})))
    this.#insideRefresh = true
    refresh.start((context) => this.#options.refresh(context))
    this.#insideRefresh = false
    return refresh
  }
}

/** Fetch drops the token on a redirect to another origin, so a 401 from there is not about it. */
function refusesToken(request: Request, { status, redirected, url }: Response): boolean {
  // React Native does not set `redirected`, but it gives the URL that answered.
  const mayHaveMoved = (redirected as boolean | undefined) ?? url
  return status === 401 && (!mayHaveMoved || new URL(url).origin === new URL(request.url).origin)
}

function authorize(request: Request, token: Token, body: BodyInit | undefined): Request {
  return copyRequest(request, { headers: setToken(new Headers(request.headers), token), body })
}

function setToken(headers: Headers, token: Token): Headers {
  return changeHeaders(headers, { Authorization: token ? `Bearer ${token}` : undefined })
}
