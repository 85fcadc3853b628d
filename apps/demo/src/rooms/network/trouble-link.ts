import type { Next } from '@x/http'
import { telescope } from '@x/telescope'

export type Trouble = 'delay' | 'unavailable' | 'cut'

/** Asks the server to misbehave, in the ways that are turned on. */
export class TroubleLink {
  readonly enabled = telescope(new Set<Trouble>())
  #requests = 0
  #writes = 0

  toggle(kind: Trouble): void {
    if (!this.enabled.value.delete(kind)) this.enabled.value.add(kind)
  }

  handle(request: Request, next: Next): Promise<Response> {
    const enabled = this.enabled.peek()
    if (enabled.has('delay')) request.headers.append('Trouble', 'delay')
    if (enabled.has('unavailable') && this.#requests++ % 3 === 0) {
      request.headers.append('Trouble', 'unavailable')
    } else if (enabled.has('cut') && request.method !== 'GET' && this.#writes++ % 3 === 0) {
      request.headers.append('Trouble', 'cut')
    }
    return next(request)
  }
}
