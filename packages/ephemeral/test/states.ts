import { Ephemeral } from '@x/ephemeral'

export const STATUSES = [
  'none',
  'initial',
  'loading',
  'success',
  'error',
  'empty',
  'refreshing',
  'stale',
]

/** A state of any status. Unless told otherwise, one that needs a value holds 1. */
export function make(status, options = {}) {
  if (status === 'error') return Ephemeral.error(options.error ?? 'failed', options)
  if (status !== 'initial' && status !== 'success') return Ephemeral[status](options)
  const { value, ...rest } = { value: 1, ...options }
  return Ephemeral[status](value, rest)
}
