import type { Ephemeral } from '@x/ephemeral'

/** Unlike `equals`, it takes constant time, and never hides a new object from a watcher. */
export function isSameState(a: Ephemeral<unknown>, b: Ephemeral<unknown>): boolean {
  return (
    a.status === b.status &&
    a.hasValue === b.hasValue &&
    Object.is(a.value, b.value) &&
    Object.is(a.error, b.error)
  )
}
