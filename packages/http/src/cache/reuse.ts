import { parseSeconds, type Directives } from './directives.ts'
import type { StoredResponse } from './stored-response.ts'

// When a stored response may answer a request that has the directives `asked`.

/** Without asking the server (RFC 9111, sections 4.2 and 5.2.1). */
export function mayReuse(stored: StoredResponse, asked: Directives): boolean {
  if (!meetsDemands(stored, asked)) return false
  if (stored.staleness < 0) return true
  // Without a value, `max-stale` accepts any.
  const maxStale = asked.get('max-stale')
  return isStaleWithin(stored, maxStale === '' ? Infinity : parseSeconds(maxStale))
}

/** While the server is asked in the background (RFC 5861, section 3). */
export function mayReuseWhileRevalidating(stored: StoredResponse, asked: Directives): boolean {
  return (
    meetsDemands(stored, asked) &&
    // A request with `max-age` wants nothing stale.
    !asked.has('max-age') &&
    isStaleWithin(stored, parseSeconds(stored.directives.get('stale-while-revalidate')))
  )
}

/** Because the server has failed (RFC 5861, section 4). */
export function mayReuseOnError(stored: StoredResponse, asked: Directives): boolean {
  const allowance = asked.get('stale-if-error') ?? stored.directives.get('stale-if-error')
  return meetsDemands(stored, asked) && isStaleWithin(stored, parseSeconds(allowance))
}

function meetsDemands(stored: StoredResponse, asked: Directives): boolean {
  return (
    !asked.has('no-cache') &&
    !stored.directives.has('no-cache') &&
    stored.age < (parseSeconds(asked.get('max-age')) ?? Infinity) &&
    -stored.staleness >= (parseSeconds(asked.get('min-fresh')) ?? -Infinity)
  )
}

function isStaleWithin(stored: StoredResponse, allowance: number | undefined): boolean {
  return (
    allowance !== undefined &&
    stored.staleness < allowance &&
    !stored.directives.has('must-revalidate')
  )
}
