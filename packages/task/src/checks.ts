import { refuse } from '@x/core/internal'
import { createRetry, type RetryOptions } from '@x/retry'

export function checkObject(name: string, value: unknown): void {
  if (typeof value !== 'object' || value === null) refuse(name, 'an object', value, TypeError)
}

/** Refuses bad retry options now, rather than as the failure of a later run. */
export function checkRetry(retry: RetryOptions | undefined): void {
  if (retry === undefined) return
  checkObject('retry', retry)
  createRetry(retry)
}
