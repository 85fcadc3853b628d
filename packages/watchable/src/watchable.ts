import { checkFunction } from '@x/core/internal'
import type { MutableWatchable, Watchable, WatchableOptions } from './types.ts'
import { Flag, type Job, type GraphSource } from './graph/node.ts'
import { propagate } from './graph/scheduler.ts'
import { joinGraph } from './graph/state.ts'
import { track } from './graph/tracking.ts'
import { disposeNode, SourceNode } from './nodes/source-node.ts'
import { checkSourceNotDisposed } from './nodes/subscription.ts'
import { ReadonlyView } from './nodes/watchable-base.ts'

/** The parts of a value that are passed around without it. */
interface Handles<T> {
  readonly emit: (value: T) => void
  readonly set: (value: T) => void
  readonly notify: () => void
  readonly view: Watchable<T>
}

class ValueNode<T> extends SourceNode<T> implements MutableWatchable<T> {
  readonly onWatched: Job | undefined
  /** Made on demand, since most values never need them. */
  #handles: Handles<T> | undefined

  constructor(initial: T, options: WatchableOptions<T> | undefined) {
    super(Flag.None, initial, options?.equals)
    const onWatched = options?.onWatched
    this.onWatched = onWatched === undefined ? undefined : watchedJob(this, onWatched)
  }

  get value(): T {
    track(this)
    return this.current
  }

  set value(value: T) {
    checkSourceNotDisposed(this)
    if (this.isSame(this.current, value)) return
    this.store(value, ++joinGraph().version)
    propagate(this)
  }

  get emit(): (value: T) => void {
    return (this.#handles ??= handlesOf(this)).emit
  }

  get set(): (value: T) => void {
    return (this.#handles ??= handlesOf(this)).set
  }

  get notify(): () => void {
    return (this.#handles ??= handlesOf(this)).notify
  }

  peek(): T {
    return this.current
  }

  update(next: (current: T) => T): void {
    checkFunction('next', next)
    checkSourceNotDisposed(this)
    this.value = next(this.current)
  }

  asReadonly(): Watchable<T> {
    return (this.#handles ??= handlesOf(this)).view
  }

  dispose(): void {
    disposeNode(this)
  }

  [Symbol.dispose](): void {
    this.dispose()
  }
}

function handlesOf<T>(node: ValueNode<T>): Handles<T> {
  return {
    emit(value) {
      node.value = value
    },
    set(value) {
      if (value === node.current && Object(value) === value) node.notify()
      else node.value = value
    },
    notify() {
      checkSourceNotDisposed(node)
      node.checkpoint = undefined
      node.version = ++joinGraph().version
      propagate(node, Flag.Forced)
    },
    view: new ReadonlyView(node),
  }
}

/** Runs `onWatched` as a job, so that it never finds the graph half changed, and may write. */
function watchedJob(source: GraphSource, onWatched: () => unknown): Job {
  checkFunction('onWatched', onWatched)
  let started = false
  let cleanUp: unknown
  return {
    update() {
      const wanted = !!source.firstObserver && !(source.flags & Flag.Disposed)
      if (wanted === started) return
      const finish = cleanUp
      started = wanted
      cleanUp = undefined
      if (wanted) cleanUp = onWatched()
      else if (typeof finish === 'function') (finish as () => void)()
    },
  }
}

/**
 * Makes a value that can be read, written and watched.
 * @example
 * const count = watchable(0)
 * count.watch((now) => console.log(now))
 * count.value++
 * @throws {TypeError} If `equals` or `onWatched` is no function.
 */
export function watchable<T>(initial: T, options?: WatchableOptions<T>): MutableWatchable<T> {
  return new ValueNode(initial, options)
}
