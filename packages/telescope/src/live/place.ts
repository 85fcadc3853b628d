import type { Unsubscribe } from '@x/core'
import { untracked } from '@x/watchable'
import type { HashCheck } from './hash-check.ts'
import type { Owner } from './parts/owner.ts'
import { parts, type Part } from './parts/part.ts'
import { takeSnapshot } from './snapshot.ts'

/** The key under which a telescope, or a watchable from `at`, has its `Place`. */
export const PLACE = Symbol('place')

/**
 * Where in live state a watchable has its value: the root of a telescope, or the end of a path.
 * Persistence and undo reach live state through this alone.
 */
export interface Place {
  readonly owner: Owner
  /** There is one if the telescope has the `hash` option. */
  readonly hashCheck: HashCheck | undefined
  /** The array that holds the value, if this is the root. */
  readonly root?: Part
  /** The keys that lead to the value. The root has none. */
  readonly path?: readonly unknown[]
  /** What all but the last of those keys lead to. It is not tracked. */
  holder?(): unknown
  /** The value as it is stored, which is no proxy. It depends on the path, and not on the content. */
  read(): unknown
  /** Throws if `write` would. */
  checkWritable(): void
  /** Replaces the value, whatever `equals` says. */
  write(value: unknown): void
  /** Whether the `equals` option would drop an assignment of `value`. It applies only to the root. */
  drops?(value: unknown): boolean
  /** Calls `listener` when the telescope is disposed. */
  onDispose(listener: () => void): Unsubscribe
}

/** The place of a watchable that stands for live state. Ordinary watchables have none. */
export function placeOf(target: object): Place | undefined {
  return (target as { [PLACE]?: Place })[PLACE]
}

/** The part of the value in a place, with its snapshot up to date, if the value is a container. */
export function freshPartOf(place: Place): Part | undefined {
  // The snapshot of the root also gives the value a part, if nobody has read it yet.
  if (place.root) takeSnapshot(place.root)
  const part = parts.get(untracked(() => place.read()) as object)
  if (part && !place.root) takeSnapshot(part)
  return part
}
