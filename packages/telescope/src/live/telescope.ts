/*
 * A telescope shows one state in two forms.
 *
 * The live form is a tree of proxies (`proxy.ts`) over the user's own objects. Reading through one
 * subscribes to the key that is read, and writing wakes only the readers of that key, so an edit
 * costs what it touches.
 *
 * The other form is a snapshot (`snapshot.ts`): a frozen copy in which unchanged parts keep their
 * identity. A write only marks the snapshots above it as stale. The next is made when someone asks.
 *
 * `parts/` keeps the records behind both forms. `state.ts` ties the root to the reactive graph, and
 * `at.ts` does the same for the end of a path. Each of the two is a `Place` (`place.ts`), the
 * interface through which persistence and undo work. `loading/` has what only they need: the value
 * to store, and the edits that bring a place to a loaded value.
 */

import type { Equals } from '@x/core'
import { checkFunction, checkOptional } from '@x/core/internal'
import { batch, type Watchable } from '@x/watchable'
import {
  CustomWatchable,
  isDeriving,
  isTracking,
  setSnapshotConverter,
} from '@x/watchable/internal'
import { PartWatchable } from './at.ts'
import { withoutTrackingLive } from './parts/readers.ts'
import { PLACE, type Place } from './place.ts'
import { isInGetter } from './proxy.ts'
import { toSnapshots } from './results.ts'
import { State } from './state.ts'
import type { Telescope, TelescopeOptions } from './types.ts'

/** The snapshot, as a tracked read. A getter in the state gets the live state, or it would need itself. */
function readSnapshot(state: State): unknown {
  if (isInGetter(state.owner)) return state.live()
  return (isTracking() ? undefined : state.freshSnapshot()) ?? state.trigger.value[0]
}

function peekSnapshot(state: State): unknown {
  return isInGetter(state.owner) ? state.live() : (state.freshSnapshot() ?? state.snapshot.peek())
}

/** The telescope without its live state, which a read-only view must not hand out. */
class SnapshotView<T> extends CustomWatchable<T> {
  readonly #state: State

  constructor(state: State) {
    super(state.trigger)
    this.#state = state
  }

  get value(): T {
    return readSnapshot(this.#state) as T
  }

  peek(): T {
    return peekSnapshot(this.#state) as T
  }
}

class LiveWatchable<T> extends CustomWatchable<T> {
  readonly #state: State
  #view: Watchable<T> | undefined

  constructor(state: State) {
    super(state.trigger)
    this.#state = state
  }

  override get [Symbol.toStringTag](): string {
    return 'Telescope'
  }

  get [PLACE](): Place {
    return this.#state
  }

  get live(): T {
    this.#state.hashCheck?.schedule()
    return this.#state.live() as T
  }

  get value(): T {
    const state = this.#state
    if (isInGetter()) return this.live
    state.hashCheck?.schedule()
    if (isDeriving()) return this.snapshot
    // Tracking takes a snapshot, which a plain read must not pay for.
    if (!isTracking()) return state.peekLive() as T
    readSnapshot(state)
    return state.live() as T
  }

  set value(value: T) {
    this.#state.assign(value)
  }

  get snapshot(): T {
    return readSnapshot(this.#state) as T
  }

  peek(): T {
    return peekSnapshot(this.#state) as T
  }

  at(...path: unknown[]): PartWatchable<unknown> {
    return new PartWatchable(this.#state, path)
  }

  readonly emit = (value: T): void => this.#state.assign(value)

  readonly set = this.emit

  update(next: (current: T) => T): void {
    checkFunction('next', next)
    this.#state.checkWritable()
    batch(() => this.emit(withoutTrackingLive(() => next(this.live))))
  }

  readonly mutate = (change: (value: T) => void): void => {
    checkFunction('change', change)
    this.#state.mutate(() => change(this.#state.live() as T))
  }

  readonly notify = (): void => this.#state.notify(this.#state.root)

  override asReadonly(): Watchable<T> {
    return (this.#view ??= new SnapshotView<T>(this.#state).asReadonly())
  }

  override dispose(): void {
    batch(() => {
      super.dispose()
      this.#state.dispose()
    })
  }
}

/**
 * Makes state that notices changes in place, at any depth of plain objects, arrays, Maps and Sets.
 * It takes over `initial` and changes it, unless that is frozen: freeze defaults that are used again.
 *
 * @example
 * const board = telescope({ rows: [{ title: 'Tea', done: false }] })
 * const open = derive(() => board.live.rows.filter((row) => !row.done).length)
 * board.live.rows.push({ title: 'Milk', done: false })
 * open.value // 2
 *
 * @throws A `TypeError` if `equals` or `hash` is no function.
 */
export function telescope<T>(initial: T, options?: TelescopeOptions<NoInfer<T>>): Telescope<T> {
  // A number in place of the options is let through, since `values.map(telescope)` passes an index.
  const { equals, hash } = options ?? {}
  checkOptional(checkFunction, 'equals', equals)
  checkOptional(checkFunction, 'hash', hash)
  setSnapshotConverter(toSnapshots)
  const state = new State(initial, equals as Equals<unknown>, hash as (value: unknown) => unknown)
  return new LiveWatchable(state) as unknown as Telescope<T>
}
