import { checkFunction } from '@x/core/internal'
import type { DeriveOptions, Watchable } from './contracts.ts'
import { Flag, type Computation, type Link } from './graph/node.ts'
import { needsCheck, refresh } from './graph/refresh.ts'
import { clock, hold } from './graph/scheduler.ts'
import { runTracked, track, untracked } from './graph/tracking.ts'
import { SourceNode } from './source-node.ts'

class CycleError extends Error {
  override readonly name = 'CycleError'
}

class DerivedNode<T> extends SourceNode<T> implements Computation {
  firstSource: Link | undefined
  cursor: Link | undefined
  checkedAt = -1
  readonly #compute: () => T

  constructor(compute: () => T, options: DeriveOptions<T> | undefined) {
    super(Flag.Derived | Flag.Stale | Flag.Empty, undefined as T, options?.equals)
    this.#compute = compute
  }

  get value(): T {
    if (this.flags & Flag.Refreshing) {
      // A link back would keep the cycle watched for ever, by itself. Depending on every write
      // instead still lets the reader recover.
      track(clock)
      throw new CycleError('Cycle detected: a derived value depends on itself')
    }
    // The link comes first, so that the computation already knows whether it is watched.
    const link = track(this)
    if (needsCheck(this)) {
      hold(refresh, this)
      if (link) link.version = this.version
    }
    if (this.flags & Flag.Failed) throw this.current as unknown
    return this.current
  }

  peek(): T {
    const isPlain = !(this.flags & (Flag.Stale | Flag.Refreshing | Flag.Failed))
    return isPlain ? this.current : untracked(() => this.value)
  }

  recompute(): void {
    // It is computed at most once between two writes, so the clock's reading serves as a version.
    const { checkedAt: version, current } = this
    try {
      const value = runTracked(this, this.#compute)
      if (this.flags & (Flag.Empty | Flag.Failed)) {
        this.flags &= ~(Flag.Empty | Flag.Failed)
        this.current = value
        this.version = version
      } else if (!this.isSame(current, value)) {
        this.store(value, version)
      }
    } catch (error) {
      // A cycle is tried again after every write, and finding it still there is no change.
      if (this.flags & Flag.Failed && current instanceof CycleError && error instanceof CycleError)
        return
      this.flags = (this.flags & ~Flag.Empty) | Flag.Failed
      this.current = error as T
      this.version = version
    }
  }
}

/**
 * Makes a value that is computed from the watchables that `compute` reads. It is computed when it
 * is needed, and again only after one of them has changed. What `compute` throws, each read throws.
 */
export function derive<T>(compute: () => T, options?: DeriveOptions<T>): Watchable<T> {
  checkFunction('compute', compute)
  return new DerivedNode(compute, options)
}
