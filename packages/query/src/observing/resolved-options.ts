import {
  checkChoice,
  checkDuration,
  checkFunction,
  checkObject,
  checkOptional,
  refuse,
} from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import type { RetryOptions } from '@x/retry'
import { checkRetryOptions, mergeRetryOptions } from '@x/retry/internal'
import { Paging, type AnyPagedOptions } from '../fetching/pages.ts'
import type { QueryDefaults, QueryOptions } from '../options.ts'

/** Defaults, checked and complete. Queries that change none of them share the client's. */
export interface Policy {
  readonly staleTime: number
  readonly gcTime: number
  readonly refetchOnFocus: boolean | 'visible'
  readonly refetchOnReconnect: boolean
  readonly retry: RetryOptions
}

/** The options of one user of a key, a query or a call of `fetch`, checked and complete. */
export interface ResolvedOptions extends Pick<
  QueryOptions<unknown>,
  'fetch' | 'initial' | 'interval' | 'isEmpty' | 'onSuccess' | 'onError'
> {
  /** Takes the place of `fetch` for a paged query. */
  readonly paging?: Paging | undefined
  readonly policy: Policy
  readonly enabled: boolean
  readonly pollWhenHidden?: boolean
  /** The state that this user was last given, which stays in use for as long as it is right. */
  state: Ephemeral<unknown> | undefined
  /** What `isEmpty`, `next` or `previous` last threw, and for which data. */
  thrown?: { readonly value: unknown; readonly error: unknown }
}

export const DEFAULT_POLICY: Policy = {
  staleTime: 0,
  gcTime: 300_000,
  refetchOnFocus: true,
  refetchOnReconnect: true,
  retry: {},
}

export function checkBoolean(name: string, value: unknown): void {
  checkChoice(name, value, [true, false])
}

export function checkInterval(name: string, value: unknown): void {
  if (!(typeof value === 'number' && value > 0)) refuse(name, 'a number above 0', value)
}

/** Lays `options` over the policy of a client, or over the default one. */
export function toPolicy(options: QueryDefaults, base: Policy): Policy {
  checkObject('options', options)
  const {
    staleTime = base.staleTime,
    gcTime = base.gcTime,
    refetchOnFocus = base.refetchOnFocus,
    refetchOnReconnect = base.refetchOnReconnect,
    retry = base.retry,
  } = options
  const isSame =
    staleTime === base.staleTime &&
    gcTime === base.gcTime &&
    refetchOnFocus === base.refetchOnFocus &&
    refetchOnReconnect === base.refetchOnReconnect &&
    retry === base.retry
  if (isSame) return base

  checkDuration('staleTime', staleTime)
  checkDuration('gcTime', gcTime)
  checkChoice('refetchOnFocus', refetchOnFocus, [true, false, 'visible'])
  checkBoolean('refetchOnReconnect', refetchOnReconnect)
  checkRetryOptions('retry', retry)
  const merged = mergeRetryOptions(base.retry, retry)
  return { staleTime, gcTime, refetchOnFocus, refetchOnReconnect, retry: merged }
}

/**
 * Checks the options of a query. Those of a paged query are recognised wherever they are passed, so
 * that no method stores a bare page under a key that holds a list of them.
 */
export function resolveOptions(given: object, base: Policy, isPaged?: boolean): ResolvedOptions {
  const options = given as QueryOptions<unknown>
  const policy = toPolicy(options, base)
  const { fetch, enabled = true, interval, pollWhenHidden = false } = options
  const { initial, isEmpty, onSuccess, onError } = options
  checkFunction('fetch', fetch)
  checkBoolean('enabled', enabled)
  checkBoolean('pollWhenHidden', pollWhenHidden)
  if (typeof interval !== 'function') checkOptional(checkInterval, 'interval', interval)
  checkOptional(checkFunction, 'isEmpty', isEmpty)
  checkOptional(checkFunction, 'onSuccess', onSuccess)
  checkOptional(checkFunction, 'onError', onError)
  const paged = given as AnyPagedOptions
  isPaged ??= typeof (paged.next ?? paged.nextPage) === 'function'
  // Each watched query holds this object, and most need only half of its fields.
  if (initial === undefined && !(isPaged || interval || isEmpty || onSuccess || onError)) {
    return { fetch, policy, enabled, state: undefined }
  }
  return {
    fetch,
    paging: isPaged ? new Paging(paged) : undefined,
    policy,
    enabled,
    interval,
    pollWhenHidden,
    initial,
    isEmpty,
    onSuccess,
    onError,
    state: undefined,
  }
}
