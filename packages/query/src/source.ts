import { checkChoice, checkDuration, checkFunction, refuse } from '@x/core/internal'
import { createRetry, type retry, type RetryOptions } from '@x/retry'
import type { QueryDefaults, QueryOptions } from './options.ts'
import type { Request } from './request.ts'

/** Defaults, checked and complete. */
export interface Policy {
  readonly staleTime: number
  readonly gcTime: number
  readonly refetchOnFocus: boolean
  readonly refetchOnReconnect: boolean
  readonly retry: RetryOptions
  /** `retry`, with the options above. */
  readonly attempt: typeof retry
}

/** Gets the data of a key, given what is held of it and whether that is known to be wrong. */
export type Load = (request: Request, held: unknown, isInvalid: boolean) => Promise<unknown>

/** One user of a key, a query or a call of `fetch`, with its options checked and complete. */
export interface Source extends Pick<QueryOptions<unknown>, 'onSuccess' | 'onError'> {
  readonly load: Load
  readonly policy: Policy
  readonly enabled: boolean
  readonly interval: number
}

/** Lays `options` over the policy of a client, or over the built-in defaults. */
export function toPolicy(options: QueryDefaults, base?: Policy): Policy {
  if (Object(options) !== options) refuse('options', 'an object', options, TypeError)
  const {
    staleTime = base?.staleTime ?? 0,
    gcTime = base?.gcTime ?? 300_000,
    refetchOnFocus = base?.refetchOnFocus ?? true,
    refetchOnReconnect = base?.refetchOnReconnect ?? true,
    retry: given,
  } = options
  checkDuration('staleTime', staleTime)
  checkDuration('gcTime', gcTime)
  checkChoice('refetchOnFocus', refetchOnFocus, [true, false])
  checkChoice('refetchOnReconnect', refetchOnReconnect, [true, false])

  let retry = base?.retry ?? {}
  if (given !== undefined) {
    if (Object(given) !== given) refuse('retry', 'an object', given, TypeError)
    const changes = Object.entries(given).filter(([, value]) => value !== undefined)
    retry = { ...retry, ...Object.fromEntries(changes) }
  }
  const attempt = retry === base?.retry ? base.attempt : createRetry(retry)
  return { staleTime, gcTime, refetchOnFocus, refetchOnReconnect, retry, attempt }
}

/** Checks the options of a query. Without a `load`, it calls their `fetch`. */
export function toSource(options: QueryOptions<unknown>, base: Policy, load?: Load): Source {
  const policy = toPolicy(options, base)
  const { fetch, enabled = true, interval = Infinity, onSuccess, onError } = options
  checkFunction('fetch', fetch)
  checkChoice('enabled', enabled, [true, false])
  if (!(typeof interval === 'number' && interval > 0)) {
    refuse('interval', 'a number above 0', interval)
  }
  for (const name of ['isEmpty', 'onSuccess', 'onError'] as const) {
    if (options[name] !== undefined) checkFunction(name, options[name])
  }
  load ??= (request) => request.attempt(fetch)
  return { load, policy, enabled, interval, onSuccess, onError }
}
