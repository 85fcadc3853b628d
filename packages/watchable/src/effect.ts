import type { Unsubscribe } from '@x/core'
import { checkFunction } from '@x/core/internal'
import { disposeObserver } from './graph/edges.ts'
import { Flag, type Job, type Edge, type Observer } from './graph/node.ts'
import { isDue } from './graph/refresh.ts'
import { throwLater } from './graph/scheduler.ts'
import { joinGraph } from './graph/state.ts'
import { detached, offerTracker, runTracked } from './graph/tracking.ts'
import { startObserver } from './nodes/start-observer.ts'

class Effect implements Observer, Job {
  flags: number = Flag.Watched
  firstSource: Edge | undefined = undefined
  cursor: Edge | undefined = undefined
  #run: (() => unknown) | undefined
  #parent: Effect | undefined
  /** The last run's child effects and then its own clean-up. */
  cleanUps: (() => void)[] | undefined = undefined

  constructor(run: () => unknown) {
    this.#run = run
    offerTracker()
    // Only effects and derived values are ever running.
    const parent = joinGraph().observer as Effect | undefined
    if (parent && !(parent.flags & Flag.Derived)) {
      this.#parent = parent
      ;(parent.cleanUps ??= []).push(() => this.dispose())
    }
  }

  update(halted: boolean): void {
    // The parent's next run disposes of this effect, which must not see the change before that.
    this.#parent?.update(halted)
    if (!isDue(this, halted)) return
    this.cleanUp()
    this.execute()
  }

  execute(): void {
    if (!this.#run) return
    try {
      const cleanUp = runTracked(this, this.#run)
      if (typeof cleanUp === 'function') (this.cleanUps ??= []).push(cleanUp as () => void)
    } finally {
      // It was disposed during the run, and the rest of the run may have left more to undo.
      if (this.flags & Flag.Disposed) this.dispose()
    }
  }

  cleanUp(): void {
    const { cleanUps } = this
    if (!cleanUps) return
    this.cleanUps = undefined
    for (const cleanUp of cleanUps) {
      try {
        detached(cleanUp)
      } catch (error) {
        throwLater(error)
      }
    }
  }

  dispose(): void {
    disposeObserver(this)
    this.#run = this.#parent = undefined
    this.cleanUp()
  }
}

/**
 * Calls `run` now, and again after each change to what it read. A function that it returns is
 * called before the next run and on disposal. An effect made inside another ends with that run.
 * @returns The function that disposes of the effect.
 * @example
 * const stop = effect(() => {
 *   const socket = connect(room.value)
 *   return () => socket.close()
 * })
 * @throws What the first run throws, and then nothing is left running.
 */
export function effect(run: () => void | (() => void)): Unsubscribe {
  checkFunction('run', run)
  return startObserver(new Effect(run), execute)
}

function execute(created: Effect): void {
  created.execute()
}
