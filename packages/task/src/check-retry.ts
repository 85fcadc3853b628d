import { checkObject } from '@x/core/internal'
import { createRetry, type RetryOptions } from '@x/retry'

/** Refuses bad retry options now, rather than as the failure of a later run. */
export function checkRetry(retry: RetryOptions | undefined): void {
  if (retry === undefined) return
  checkObject('retry', retry)
  createRetry(retry)
}
