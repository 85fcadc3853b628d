import type { Unsubscribe } from '@x/core'
import { checkNotDisposed, toUnsubscribe } from '@x/core/internal'
import { batch, untracked, type MutableWatchable, type Watchable } from '@x/watchable'
import { observe } from '@x/watchable/internal'
import { patch } from './live/loading/patch.ts'
import { freshPartOf, placeOf, type Place } from './live/place.ts'
import { storedValueOf } from './live/loading/stored-value.ts'

/** What persistence needs of its target: a telescope, a part of one, or an ordinary watchable. */
export interface Access {
  /** Whether `read` gives frozen values, in which unchanged parts keep their identity. */
  readonly hasSnapshots: boolean
  /** The value to store, which has no getters. It is not tracked. */
  read(): unknown
  /**
   * A number that differs once the value has been replaced. Edits in place and `load` leave it as it
   * is. For an ordinary watchable it is always 0: there, a new identity tells the same.
   */
  assignments(): number
  /** Calls `listener` after each change. It is told of a `notify`, which leaves the value the same. */
  watch(listener: (isNotify: boolean) => void): Unsubscribe
  /** Compares the `hash` of a telescope now. */
  checkHash(): void
  /**
   * Takes a value from storage, unless `equals` drops it. Live state is edited in place to match.
   * A local undo history does not record it as a step.
   */
  load(value: unknown): void
}

/** Runs around each load: it is called first, and the function that it returns afterwards. */
type LoadListener = () => () => void

const loadListeners = new WeakMap<object, Set<LoadListener>>()

function loadListenersOf(target: object): Set<LoadListener> {
  // A telescope and its parts share theirs, since a load in one can change the value of another.
  const key = placeOf(target)?.owner ?? target
  let listeners = loadListeners.get(key)
  if (!listeners) loadListeners.set(key, (listeners = new Set()))
  return listeners
}

/** Calls `listener` around each load that may change the value of `target`. */
export function onLoad(target: object, listener: LoadListener): Unsubscribe {
  const listeners = loadListenersOf(target).add(listener)
  return toUnsubscribe(() => listeners.delete(listener))
}

function asLoad(target: object, load: () => void): void {
  batch(() =>
    untracked(() => {
      const endings = [...loadListenersOf(target)].map((listener) => listener())
      try {
        load()
      } finally {
        for (const end of endings) end()
      }
    }),
  )
}

/** The snapshot in a place, in which a getter that throws has given `undefined`. It is not tracked. */
export function snapshotOf(place: Place): unknown {
  return freshPartOf(place)?.snapshot ?? untracked(() => place.read())
}

export function accessTo(target: MutableWatchable<unknown>): Access {
  const place = placeOf(target)
  if (place) return accessToPlace(target, place)
  return {
    hasSnapshots: false,
    read: () => target.peek(),
    assignments: () => 0,
    watch: (listener) => target.watch((value, previous) => listener(Object.is(value, previous))),
    checkHash: () => undefined,
    load: (value) => asLoad(target, () => target.emit(value)),
  }
}

function accessToPlace(target: Watchable<unknown>, place: Place): Access {
  const peek = (): unknown => untracked(() => place.read())
  let count = 0
  let seen = peek()

  function assignments(): number {
    if (!Object.is(seen, (seen = peek()))) count++
    return count
  }

  /** Not `target.watch`: reading a snapshot throws while a getter in it does, and saving must go on. */
  function watch(listener: (isNotify: boolean) => void): Unsubscribe {
    checkNotDisposed(place.owner.isDisposed, 'The telescope')
    let latest = snapshotOf(place)
    return observe(target, () => listener(Object.is(latest, (latest = snapshotOf(place)))))
  }

  function load(value: unknown): void {
    place.checkWritable()
    if (place.drops?.(value)) return
    assignments()
    // Nobody has edited the initial object yet, and its maker may count on it as the defaults.
    const part = freshPartOf(place)
    if (part && !part.proxy && !part.source) {
      // While it is fresh, writing its own snapshot over it would count as no change.
      part.invalidate()
      place.write(part.snapshot)
    }
    patch(place, value)
    seen = peek()
  }

  return {
    hasSnapshots: true,
    read() {
      const part = freshPartOf(place)
      return part ? storedValueOf(part) : peek()
    },
    assignments,
    watch,
    checkHash: () => place.hashCheck?.check(),
    load: (value) => asLoad(target, () => load(value)),
  }
}
