import { Flag, type Computation, type Link, type Observer, type Source } from './node.ts'
import { clock } from './scheduler.ts'

/** Whether `source` is a derived value whose sources have to be checked before it is used. */
export function needsCheck(source: Source): source is Computation {
  return (source.flags & Flag.Stale) !== 0 && (source as Computation).checkedAt !== clock.version
}

/** The mark comes off first, so that a write made by the computation itself puts it back. */
function beginCheck(derived: Computation): void {
  const { flags } = derived
  derived.flags = (flags & Flag.Watched ? flags & ~Flag.Stale : flags) | Flag.Refreshing
  derived.checkedAt = clock.version
}

/** Brings a source up to date. Jobs must be on hold. */
export function refresh(source: Source): void {
  if (!needsCheck(source) || source.flags & Flag.Refreshing) return
  beginCheck(source)
  try {
    if (source.flags & Flag.Empty || sourcesChanged(source)) source.recompute()
  } finally {
    source.flags &= ~Flag.Refreshing
  }
}

/**
 * Whether a source of `root` has changed since it was read. Sources are refreshed in the order of
 * reading and only up to the first change, because the next run may not want the rest. Instead of
 * recursing, the walk leaves its way back in the cursor of each derived value that it enters.
 */
export function sourcesChanged(root: Observer): boolean {
  let observer = root
  let link = root.firstSource
  for (;;) {
    let changed = false
    while (link !== undefined) {
      const { source } = link
      // A source that is being refreshed is a cycle, which running the observer will report.
      const isCycle = (source.flags & Flag.Refreshing) !== 0
      if (!isCycle && needsCheck(source)) {
        beginCheck(source)
        source.cursor = link
        observer = source
        link = source.firstSource
      } else if (isCycle || link.version !== source.version) {
        changed = true
        break
      } else {
        link = link.nextSource
      }
    }
    do {
      if (observer === root) return changed
      const derived = observer as Computation
      link = derived.cursor as Link
      derived.cursor = undefined
      if (changed) derived.recompute()
      derived.flags &= ~Flag.Refreshing
      changed = link.version !== derived.version
      observer = link.observer
    } while (changed)
    link = link.nextSource
  }
}

/** Takes the mark off an effect or a subscription, and tells whether it has to run. */
export function isDue(observer: Observer, halted: boolean): boolean {
  if (!(observer.flags & Flag.Stale)) return false
  observer.flags &= ~Flag.Stale
  // Computing a source may dispose of the observer.
  if (!halted) return sourcesChanged(observer) && !(observer.flags & Flag.Disposed)
  // A source that stayed stale would not pass the next write on.
  for (let link = observer.firstSource; link; link = link.nextSource) refresh(link.source)
  return false
}
