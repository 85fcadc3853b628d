import { derive } from '@x/watchable'
import { isAccessor } from './parts/containers.ts'
import { tracked } from './parts/keys.ts'
import type { GetterResults, Part } from './parts/part.ts'
import { proxyOf, runGetter } from './proxy.ts'

/*
 * A getter may read anything: another part, or another watchable. So the getters of an object are
 * a derived value, and whoever depends on a snapshot also depends on all the getters inside it.
 */

/** The results of an object's getters, for the snapshot that is being taken. */
export function readGetters(part: Part): GetterResults {
  const getters = (part.ownExtras().getters ??= { results: derive(() => runGetters(part)) })
  return (getters.seen = getters.results.peek())
}

/** It never throws, so that a snapshot is always finished and later changes still reach it. */
function runGetters(part: Part): GetterResults {
  tracked(part)?.trackContent()
  const values = new Map<PropertyKey, unknown>()
  let failure: GetterResults['failure']
  for (const key of Reflect.ownKeys(part.data)) {
    const field = Reflect.getOwnPropertyDescriptor(part.data, key)
    if (!field?.enumerable || !isAccessor(field)) continue
    try {
      values.set(key, runGetter(part, key, proxyOf(part)))
    } catch (error) {
      failure ??= { error }
    }
  }
  return { values, failure }
}

/** Marks the objects in the snapshot of `top` as stale whose getters have new results. */
export function invalidateGetters(top: Part): void {
  for (const part of specialParts(top)) {
    const { getters } = part.extras
    // A stale part is about to be read anyway.
    if (getters && !part.isStale && getters.results.peek() !== getters.seen) part.invalidate()
  }
}

/** Depends on the getters in the snapshot of `top`, and throws what the first to fail threw. */
export function trackGetters(top: Part): void {
  let failure: GetterResults['failure']
  for (const { extras } of specialParts(top)) {
    const results = extras.getters?.results.value
    failure ??= results?.failure
  }
  if (failure) throw failure.error
}

function specialParts(top: Part): Set<Part> {
  const found = new Set([top])
  // The loop also reaches the parts that are added while it runs.
  for (const part of found) part.extras.specialChildren?.forEach((child) => found.add(child))
  return found
}
