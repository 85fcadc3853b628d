import { TimeoutError } from '@x/core'
import { HttpError, NetworkError } from '@x/http'
import * as v from 'valibot'
import { refusalSchema } from '../../shared/model.ts'
import { formatSlot } from '../time.ts'

/** Whether the server said no. After any other failure, a write may have been stored. */
export function isRefusal(error: unknown): boolean {
  return error instanceof HttpError && error.status < 500
}

/** Why a request failed, as a sentence for a person. */
export function explain(error: unknown): string {
  if (error instanceof NetworkError || error instanceof TimeoutError) {
    return 'The server did not answer.'
  }
  const refusal = v.safeParse(refusalSchema, error instanceof HttpError && error.body)
  if (!refusal.success) return 'The server’s answer made no sense.'
  const { message, clash } = refusal.output
  return clash ? `It clashes with “${clash.title}”, ${formatSlot(clash)}.` : message
}
