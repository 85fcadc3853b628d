/*
 * This folder holds the ways of changing a watchable over time: `debounced`, `updateAsync` and undo.
 *
 * The history in this file groups changes into steps. One batch is one step, and so are changes that
 * come within `mergeWithin` of each other. If a listener changes the value during an undo or a redo,
 * that change is not recorded as a step.
 *
 * A `Timeline` stores the steps. For live state it is a journal of patches (`journal.ts`,
 * `mirror.ts`, `patches.ts`). For an ordinary watchable it keeps whole values (`values.ts`). A local
 * history always keeps whole values too, so that it can apply each load to them (`replay.ts`).
 */

import type { Unsubscribe } from '@x/core'
import {
  checkCount,
  checkDuration,
  checkNotDisposed,
  checkOptions,
  elapsedSince,
  refuse,
  timestamp,
  type Timestamp,
} from '@x/core/internal'
import { batch, untracked, watchable, type MutableWatchable } from '@x/watchable'
import { aroundDelivery, revision } from '@x/watchable/internal'
import { onLoad } from '../access.ts'
import { checkTarget } from '../check-target.ts'
import { placeOf } from '../live/place.ts'
import { Journal } from './journal.ts'
import type { Timeline } from './timeline.ts'
import { Snapshots, Values } from './values.ts'

/** Options of `undoable`. */
export interface UndoOptions {
  /**
   * How many steps can be undone. The oldest goes first.
   * @default 100
   */
  limit?: number | undefined
  /**
   * A change that follows another within this many milliseconds joins its step. 0 means never.
   * @default 0
   */
  mergeWithin?: number | undefined
  /**
   * What `persist` loads is not recorded as a step, and an undo keeps what another tab or process wrote.
   * @default false
   */
  local?: boolean | undefined
}

/** The earlier values of a watchable. Every method works detached. */
export interface UndoHistory extends Disposable {
  /** Goes one step back. Returns whether there was one. */
  undo(this: void): boolean
  /** Makes the step that was last undone again. Returns whether there was one. */
  redo(this: void): boolean
  /** Whether there is a step to undo. Tracked. */
  readonly canUndo: boolean
  /** Whether there is a step to redo. Tracked. */
  readonly canRedo: boolean
  /** Forgets every step, and keeps the value. */
  clear(this: void): void
  /** Forgets every step, and stops recording. */
  dispose(this: void): void
}

interface Settings {
  readonly limit: number
  readonly mergeWithin: number
  /** Whether the writes of the listeners that an ordinary change wakes belong to its step. */
  readonly joinsReactions: boolean
}

class History<Step> {
  readonly past: Step[] = []
  readonly future: Step[] = []
  readonly canUndo = watchable(false)
  readonly canRedo = watchable(false)
  /** What disposal has to end. */
  readonly subscriptions: Unsubscribe[]
  readonly #timeline: Timeline<Step>
  readonly #settings: Settings
  /** When the last change was made, while the next may still join it. */
  #changedAt: Timestamp | undefined
  /**
   * Listeners run only when the outermost batch ends. Until then a change is the caller's own. After
   * that it is a reaction, which must be no step of its own, or an undo could never get past it.
   */
  #isReacting = false
  /** Stands in for the start of the delivery, when an undo is made in the middle of one. */
  readonly #moves = revision()
  #isDisposed = false

  constructor(timeline: Timeline<Step>, settings: Settings) {
    this.#timeline = timeline
    this.#settings = settings
    const onChange = (): void => {
      if (!this.record() || !settings.joinsReactions) return
      this.awaitReactions()
      this.#isReacting = true
    }
    this.subscriptions = [timeline.watch(onChange), this.#moves.watch(this.#beginReactions)]
  }

  /** Takes in the changes that it has not seen yet. Returns whether they count as the user's. */
  record(): boolean {
    const step = this.#isDisposed ? undefined : this.#timeline.take()
    if (!step) return false
    const last = this.past.at(-1)
    if (this.#isReacting) {
      // A listener made this change in answer to an undo or a redo. It joins the steps on both sides,
      // so that the next undo or redo takes it back first.
      for (const next of [last, this.future.at(-1)]) if (next) this.#timeline.extend(next, step)
      return false
    }
    const { limit, mergeWithin } = this.#settings
    const joins = this.#changedAt && elapsedSince(this.#changedAt) <= mergeWithin
    if (joins && last) this.#timeline.extend(last, step)
    else if (this.past.push(step) > limit) this.past.shift()
    this.future.length = 0
    if (mergeWithin > 0) this.#changedAt = timestamp()
    this.publish()
    return true
  }

  move(from: Step[], to: Step[]): boolean {
    checkNotDisposed(this.#isDisposed, 'The undo history')
    return batch(() => {
      // Inside a batch, there may be a change that the listener has not heard of yet.
      this.record()
      const step = from.at(-1)
      if (!step) return false
      this.#moves.bump()
      this.awaitReactions()
      to.push(untracked(() => this.#timeline.revert(step)))
      from.pop()
      this.#changedAt = undefined
      this.publish()
      return true
    })
  }

  /** Keeps what listeners write when the current batch ends from becoming a step of its own. */
  awaitReactions(): void {
    aroundDelivery(this.#beginReactions, this.#endReactions)
  }

  readonly #beginReactions = (): void => {
    this.record()
    this.#isReacting = true
  }

  readonly #endReactions = (): void => {
    try {
      this.record()
    } finally {
      this.#isReacting = false
    }
  }

  publish(): void {
    batch(() => {
      this.canUndo.value = this.past.length > 0
      this.canRedo.value = this.future.length > 0
    })
  }

  clear(): void {
    if (!this.#isDisposed) this.#timeline.take()
    this.past.length = this.future.length = 0
    this.#changedAt = undefined
    this.publish()
  }

  dispose(): void {
    this.#isDisposed = true
    for (const stop of this.subscriptions.splice(0)) stop()
    this.clear()
  }
}

function localHistory(target: MutableWatchable<unknown>, settings: Settings): History<unknown> {
  const place = placeOf(target)
  const values = place ? new Snapshots(place) : new Values(target)
  const history = new History(values, settings)
  const stop = onLoad(target, () => {
    history.record()
    return () => {
      if (!values.rebase([history.past, history.future])) return
      history.awaitReactions()
      history.publish()
    }
  })
  history.subscriptions.push(stop)
  // Or a part that is shared would keep the history of a disposed telescope alive.
  if (place) history.subscriptions.push(place.onDispose(stop))
  return history
}

/**
 * Records the changes of `target` from now on. A batch is one step. A change in place can be undone
 * only in a telescope or a part of one, and never one inside a class instance.
 *
 * @example
 * const note = telescope({ text: '' })
 * const history = undoable(note, { mergeWithin: 500 })
 * note.live.text = 'Hello'
 * history.undo() // true, and the text is '' again
 *
 * @throws A `TypeError` or `RangeError` for a bad argument, and a `DisposedError` if `target` is disposed.
 */
export function undoable<T>(target: MutableWatchable<T>, options?: UndoOptions): UndoHistory {
  checkTarget(target)
  // `targets.map(undoable)` passes an index in place of the options, and the list after it.
  if (arguments.length < 3) checkOptions(options)
  const { limit = 100, mergeWithin = 0, local = false } = options ?? {}
  checkCount('limit', limit)
  checkDuration('mergeWithin', mergeWithin)
  if (typeof local !== 'boolean') refuse('local', 'true or false', local, TypeError)
  const place = placeOf(target)
  checkNotDisposed(!!place?.owner.isDisposed, 'The telescope')

  const settings = { limit, mergeWithin, joinsReactions: local || !!place }
  const history: History<unknown> = local
    ? localHistory(target, settings)
    : new History<unknown>(place ? new Journal(place) : new Values(target), settings)
  const dispose = (): void => history.dispose()
  return {
    undo: () => history.move(history.past, history.future),
    redo: () => history.move(history.future, history.past),
    get canUndo() {
      return history.canUndo.value
    },
    get canRedo() {
      return history.canRedo.value
    },
    clear: () => history.clear(),
    dispose,
    [Symbol.dispose]: dispose,
  }
}
