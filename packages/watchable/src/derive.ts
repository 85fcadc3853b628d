import { checkFunction } from '@x/core/internal'
import type { DeriveOptions, Watchable } from './types.ts'
import { Flag, type Computation, type Edge } from './graph/node.ts'
import { needsCheck, refresh } from './graph/refresh.ts'
import { deferJobs } from './graph/scheduler.ts'
import { joinGraph } from './graph/state.ts'
import { offerTracker, runTracked, track, untracked } from './graph/tracking.ts'
import { SourceNode } from './nodes/source-node.ts'

class CycleError extends Error {
  override readonly name = 'CycleError'

  constructor() {
    super('Cycle detected: a derived value depends on itself')
  }
}

class DerivedNode<T> extends SourceNode<T> implements Computation {
  firstSource: Edge | undefined = undefined
  cursor: Edge | undefined = undefined
  checkedAt = -1
  readonly #compute: () => T

  constructor(compute: () => T, options: DeriveOptions<T> | undefined) {
    super(Flag.Derived | Flag.Stale | Flag.Dirty | Flag.Failed, undefined as T, options?.equals)
    this.#compute = compute
    offerTracker()
  }

  get value(): T {
    // The rest stands apart so that reading a value which is up to date can be inlined.
    if (this.flags & (Flag.Stale | Flag.Refreshing | Flag.Failed)) return refreshAndRead(this)
    track(this)
    return this.current
  }

  peek(): T {
    const needsWork = this.flags & (Flag.Stale | Flag.Refreshing | Flag.Failed)
    return needsWork ? untracked(() => this.value) : this.current
  }

  recompute(): void {
    // It is computed at most once between two writes, so the graph's version serves as a version.
    const { checkedAt: version, current } = this
    const hadFailed = this.flags & Flag.Failed
    try {
      const value = runTracked(this, this.#compute)
      if (hadFailed || !this.isSame(current, value)) this.store(value, version)
      this.flags &= ~Flag.Failed
    } catch (error) {
      // A cycle is tried again after every write, and finding it still there is no change.
      if (hadFailed && current instanceof CycleError && error instanceof CycleError) return
      this.store(error as T, version, true)
      this.flags |= Flag.Failed
    }
  }
}

function refreshAndRead<T>(derived: DerivedNode<T>): T {
  if (derived.flags & Flag.Refreshing) {
    // An edge back would keep the cycle watched for ever, by itself. Depending on every write
    // instead still lets the reader recover.
    track(joinGraph())
    throw new CycleError()
  }
  // The edge comes first, so that the computation already knows whether it is watched.
  const edge = track(derived)
  if (needsCheck(derived)) {
    if (joinGraph().depth > 0) refresh(derived)
    else deferJobs(refresh, derived)
    if (edge) edge.version = derived.version
  }
  if (derived.flags & Flag.Failed) throw derived.current as unknown
  return derived.current
}

/**
 * Makes a value that is computed from the watchables that `compute` reads. It is computed when it
 * is needed, and again only after one of them has changed. What `compute` throws, each read throws.
 * @example
 * const total = derive(() => price.value * quantity.value)
 * total.watch((now, before) => console.log(now - before))
 * @throws {TypeError} If `compute` or `equals` is no function.
 */
export function derive<T>(compute: () => T, options?: DeriveOptions<T>): Watchable<T> {
  checkFunction('compute', compute)
  return new DerivedNode(compute, options)
}
