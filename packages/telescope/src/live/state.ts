import type { Equals, Unsubscribe } from '@x/core'
import { callEach, checkNotDisposed, toUnsubscribe } from '@x/core/internal'
import { batch, derive, untracked, type Watchable } from '@x/watchable'
import { detached, revision } from '@x/watchable/internal'
import { HashCheck } from './hash-check.ts'
import { isSame, rescan, thaw } from './parts/adopt.ts'
import { isObject, kindOf } from './parts/containers.ts'
import { trackValue } from './parts/keys.ts'
import { Owner } from './parts/owner.ts'
import { beginGeneration, Part, parts, rawOf, SIMPLE } from './parts/part.ts'
import { Readers, withoutTrackingLive } from './parts/readers.ts'
import { announceAll, changeArray, setField } from './parts/writes.ts'
import type { Place } from './place.ts'
import { toLive } from './proxy.ts'
import { trackSnapshot } from './snapshot.ts'

/** The options of a derived value for which every result counts as a change. */
export const ALWAYS_NEW = { equals: (): boolean => false }

/** The top of the parts, and its place in the reactive graph. */
export class State implements Place {
  /** An array whose one element is the value, so that a value of any type has a holder. */
  readonly root: Part
  readonly owner: Owner
  readonly hashCheck: HashCheck | undefined
  readonly snapshot: Watchable<unknown>
  /** Changes when those who watch the whole are to run. It holds the snapshot. */
  readonly trigger: Watchable<[unknown]>
  readonly #equals: Equals<unknown> | undefined
  /** Counts the notifications that are due even if the snapshot stays the same. */
  readonly #announcements = revision()
  #disposeListeners: Set<() => void> | undefined

  constructor(initial: unknown, equals?: Equals<unknown>, hash?: (value: unknown) => unknown) {
    this.root = new Part([Object.isFrozen(initial) ? thaw(initial, () => true) : initial], 'array')
    // Nobody else sees the root, so it needs neither a look at its keys nor an entry in `parts`.
    this.root.setFlag(SIMPLE)
    this.owner = new Owner(this.root)
    this.root.owners = [this.owner]
    parts.get(initial as object)?.addOwners(this.root.owners)
    this.#equals = equals
    this.hashCheck =
      hash &&
      new HashCheck(
        () => hash(this.#stored()),
        () => this.notify(this.root),
      )
    // A disposed telescope does not follow the parts that it shared.
    this.snapshot = derive(() =>
      this.owner.isDisposed ? untracked(() => this.#readSnapshot()) : this.#readSnapshot(),
    )
    const readBoth = (): [unknown] => {
      if (this.hashCheck) detached(() => this.hashCheck?.remember())
      this.#announcements.track()
      return [this.snapshot.value]
    }
    this.trigger = derive(readBoth, ALWAYS_NEW)
  }

  /**
   * The snapshot if it is certainly up to date, and otherwise `undefined`. A plain read of state
   * that has not changed is spared the way through the graph.
   */
  freshSnapshot(): unknown {
    const { root } = this
    // Getters and a hash can change without a write, and a disposed telescope keeps its last snapshot.
    if (root.isStale || root.isSpecial || this.hashCheck || this.owner.isDisposed) return undefined
    return (root.snapshot as unknown[])[0]
  }

  /** The live value. It depends on the value being replaced, and not on its content. */
  live(): unknown {
    trackValue(this.root, '0')
    return this.peekLive()
  }

  /** The live value, for a caller who knows that nothing is being tracked. */
  peekLive(): unknown {
    return toLive(this.#held(), this.root)
  }

  read(): unknown {
    trackValue(this.root, '0')
    return rawOf(this.#held())
  }

  checkWritable(): void {
    checkNotDisposed(this.owner.isDisposed, 'The telescope')
  }

  drops(value: unknown): boolean {
    const equals = this.#equals
    return equals !== undefined && untracked(() => equals(this.snapshot.peek(), value))
  }

  /** An assignment to `value`. */
  assign(value: unknown): void {
    this.checkWritable()
    if (this.drops(value)) return
    // As with any watchable, `equals` may count even the same value as a change.
    if (this.#equals && isSame(this.#stored(), value)) this.#announcements.bump()
    else this.write(value)
  }

  write(value: unknown): void {
    const isWholeSnapshot =
      isObject(value) && Object.isFrozen(value) && !parts.has(value) && kindOf(value)
    if (!isWholeSnapshot) setField(this.root, '0', value)
    else if (!isSame(this.#stored(), value)) {
      this.owner.generation = beginGeneration()
      changeArray(this.root, (items) => (items[0] = thaw(value, () => true)))
    }
  }

  /** Calls `change` in a batch, and then announces a change whether or not one was seen. */
  mutate(change: () => void): void {
    this.checkWritable()
    batch(() => {
      try {
        withoutTrackingLive(change)
      } finally {
        this.#announcements.bump()
        this.owner.unobserved.bump()
      }
    })
  }

  /** Reads `top` and all in it again, since an object may have been changed behind its proxy. */
  notify(top: Part | undefined): void {
    this.mutate(() => top && rescan(top).forEach(announceAll))
  }

  onDispose(listener: () => void): Unsubscribe {
    const listeners = (this.#disposeListeners ??= new Set()).add(listener)
    return toUnsubscribe(() => listeners.delete(listener))
  }

  dispose(): void {
    this.owner.root = this.root.ownExtras().changes = undefined
    this.hashCheck?.stop()
    const listeners = [...(this.#disposeListeners ?? [])]
    this.#disposeListeners?.clear()
    callEach(listeners, (listener) => listener())
  }

  #readSnapshot(): unknown {
    const { root } = this
    const value = this.#held()
    // A primitive is its own snapshot, but the snapshot of an earlier object has to be let go first.
    if (isObject(value) || isObject((root.snapshot as unknown[] | undefined)?.[0])) {
      return (trackSnapshot(root) as unknown[])[0]
    }
    ;(root.readers ??= new Readers()).trackContent()
    return value
  }

  /** The one element of the root. */
  #held(): unknown {
    return (this.root.data as unknown[])[0]
  }

  #stored(): unknown {
    const value = this.#held()
    return parts.get(value as object)?.data ?? value
  }
}
