import { refuse } from '@x/core/internal'
import { State } from './state.ts'
import type { EphemeralStatus } from './states.ts'

/** A state as `toJSON` gives it. */
export interface EphemeralJSON<T = unknown> {
  /** Which of the eight states it is. */
  status: EphemeralStatus
  /** Tells a value of `undefined`, which JSON leaves out, from no value. */
  hasValue: boolean
  /** The value, if one is held. */
  value?: T | undefined
  /** The error, unless it is an `Error`. */
  error?: unknown
  /** The error, if it is an `Error`. */
  exception?: { name: string; message: string } | undefined
  /** The message, if there is one. */
  message?: string | undefined
  /** In the ISO 8601 form of `Date.toJSON`. */
  lastUpdated?: string | undefined
}

const STATUSES = ['none', 'initial', 'loading', 'success', 'error', 'empty', 'refreshing', 'stale']

/** Restores what `toJSON` wrote. The constructor checks the message and the date. */
export function fromJSON(json: unknown): State {
  const { status, hasValue, value, error, exception, message, lastUpdated } = Object(
    json,
  ) as EphemeralJSON
  const check = (field: string, isValid: boolean, found: unknown): void => {
    if (!isValid) refuse(field, 'as toJSON writes it', found, TypeError)
  }
  check('status', STATUSES.includes(status), status)
  const needsValue = status === 'success' || value !== undefined
  check('hasValue', typeof hasValue === 'boolean' && (hasValue || !needsValue), hasValue)
  check('error', status === 'error' || (exception ?? error) === undefined, exception ?? error)

  let restored = error
  if (exception !== undefined) {
    const { name, message } = Object(exception) as Partial<Error>
    check('exception', typeof name === 'string' && typeof message === 'string', exception)
    restored = Object.assign(new Error(message), { name })
  }
  const date = typeof lastUpdated === 'string' ? new Date(lastUpdated) : lastUpdated
  return new State(status, hasValue ? [value] : [], { message, lastUpdated: date }, restored)
}
