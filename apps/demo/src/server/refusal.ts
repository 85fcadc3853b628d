import type { ClientErrorStatusCode } from 'hono/utils/http-status'
import type { Booking } from '../shared/model.ts'

/** A request that will not be served. The message is written for the person who sent it. */
export class Refusal extends Error {
  override readonly name = 'Refusal'

  constructor(
    readonly status: ClientErrorStatusCode,
    message: string,
    readonly clash?: Booking,
  ) {
    super(message)
  }
}
