import { deepEqual, type Unsubscribe } from '@x/core'
import type { MutableWatchable } from '@x/watchable'
import { overwrite } from '@x/watchable/internal'
import { snapshotOf } from '../access.ts'
import { patch } from '../live/loading/patch.ts'
import type { Place } from '../live/place.ts'
import { Journal, type JournalStep } from './journal.ts'
import { changeBetween } from './replay.ts'
import type { Timeline } from './timeline.ts'

interface ValueStep {
  /** The value to go back to. */
  value: unknown
  /** For live state, the exact way back. A load makes it useless, and drops it. */
  exact?: JournalStep | undefined
}

/** A timeline whose steps can take in what is loaded, as those of a local history have to. */
interface ValueTimeline extends Timeline<ValueStep> {
  /**
   * Makes the change since the last `take` to each step too, and drops the steps that it empties.
   * @returns Whether there was a change.
   */
  rebase(stacks: ValueStep[][]): boolean
}

/** The timeline of an ordinary watchable, which keeps whole values. */
export class Values implements ValueTimeline {
  readonly #target: MutableWatchable<unknown>
  #present: unknown

  constructor(target: MutableWatchable<unknown>) {
    this.#target = target
    this.#present = target.peek()
  }

  watch(listener: () => void): Unsubscribe {
    return this.#target.watch(listener)
  }

  take(): ValueStep | undefined {
    const value = this.#present
    this.#present = this.#target.peek()
    return Object.is(value, this.#present) ? undefined : { value }
  }

  revert(step: ValueStep): ValueStep {
    const value = this.#present
    overwrite(this.#target, step.value)
    this.#present = this.#target.peek()
    return { value }
  }

  extend(): void {
    // A whole value takes back all that came after it.
  }

  rebase(stacks: ValueStep[][]): boolean {
    const load = this.take()
    return !!load && replayOnSteps(stacks, load.value, this.#present)
  }
}

/**
 * The timeline of a local history of live state. A journal decides what is a change, and takes it
 * back exactly, with shared parts still shared. Each step also keeps its snapshot, which is what a
 * load can be replayed on. A step from before a load is taken back by editing the state to match.
 */
export class Snapshots implements ValueTimeline {
  readonly #place: Place
  readonly #journal: Journal
  #present: unknown

  constructor(place: Place) {
    this.#place = place
    this.#journal = new Journal(place)
    this.#present = snapshotOf(place)
  }

  watch(listener: () => void): Unsubscribe {
    return this.#journal.watch(listener)
  }

  take(): ValueStep | undefined {
    const exact = this.#journal.take()
    return exact && this.#advance(exact)
  }

  revert(step: ValueStep): ValueStep {
    if (step.exact) return this.#advance(this.#journal.revert(step.exact))
    patch(this.#place, step.value)
    return this.#advance(this.#journal.take())
  }

  extend(step: ValueStep, later: ValueStep): void {
    if (step.exact && later.exact) this.#journal.extend(step.exact, later.exact)
  }

  rebase(stacks: ValueStep[][]): boolean {
    const load = this.take()
    if (!load) return false
    for (const steps of stacks) for (const step of steps) step.exact = undefined
    return replayOnSteps(stacks, load.value, this.#present)
  }

  #advance(exact: JournalStep | undefined): ValueStep {
    const value = this.#present
    this.#present = snapshotOf(this.#place)
    return { value, exact }
  }
}

function replayOnSteps(stacks: ValueStep[][], before: unknown, after: unknown): boolean {
  const replay = changeBetween(before, after)
  if (!replay) return false
  for (const steps of stacks) {
    let next = after
    for (let index = steps.length - 1; index >= 0; index--) {
      const step = steps[index] as ValueStep
      step.value = replay(step.value)
      if (deepEqual(step.value, next)) steps.splice(index, 1)
      else next = step.value
    }
  }
  return true
}
