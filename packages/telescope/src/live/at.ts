import type { Unsubscribe } from '@x/core'
import { checkFunction, checkNotDisposed, describeValue } from '@x/core/internal'
import { batch, derive, untracked, watchable } from '@x/watchable'
import type { MutableWatchable, Watchable, WatchOptions } from '@x/watchable'
import { CustomWatchable } from '@x/watchable/internal'
import { partOf } from './parts/adopt.ts'
import { isMutableInstance, isObject, type Fields } from './parts/containers.ts'
import { parts, rawOf } from './parts/part.ts'
import { PLACE, type Place } from './place.ts'
import { isInGetter } from './proxy.ts'
import { trackSnapshot } from './snapshot.ts'
import { ALWAYS_NEW, type State } from './state.ts'

/** What is under `key` in a live container or an instance. What plain data inherits is left out. */
function childOf(holder: unknown, key: unknown): unknown {
  if (!isObject(holder)) return undefined
  const part = parts.get(holder)
  if (part?.kind === 'map') return (holder as Map<unknown, unknown>).get(key)
  const value = (holder as Fields)[key as PropertyKey]
  return !part || Object.hasOwn(part.data, key as PropertyKey) ? value : undefined
}

/** The end of a path through live state. */
class PathPlace implements Place {
  readonly owner: Place['owner']
  readonly hashCheck: Place['hashCheck']
  readonly state: State
  readonly path: readonly unknown[]
  isDisposed = false

  constructor(state: State, path: readonly unknown[]) {
    this.state = state
    this.path = path
    this.owner = state.owner
    this.hashCheck = state.hashCheck
  }

  /** It reads through the proxies, and so depends on each step of the path. */
  live(): unknown {
    return this.path.reduce(childOf, this.state.live())
  }

  read(): unknown {
    return rawOf(this.live())
  }

  holder(): unknown {
    if (this.path.length === 0) return undefined
    return untracked(() => this.path.slice(0, -1).reduce(childOf, this.state.live()))
  }

  checkWritable(): void {
    this.#writableHolder()
  }

  write(value: unknown): void {
    const holder = this.#writableHolder()
    const key = this.path.at(-1)
    const kind = partOf(holder)?.kind
    const assign = (): void => void ((holder as Fields)[key as PropertyKey] = value)
    if (!holder) this.state.write(value)
    else if (kind === 'map') (holder as Map<unknown, unknown>).set(key, value)
    else if (kind) assign()
    else this.state.mutate(assign)
  }

  onDispose(listener: () => void): Unsubscribe {
    return this.state.onDispose(listener)
  }

  /** What holds the value, unless the path is empty. Throws if the value cannot be written. */
  #writableHolder(): object | undefined {
    this.state.checkWritable()
    checkNotDisposed(this.isDisposed, 'The part')
    if (this.path.length === 0) return undefined
    const holder = this.holder()
    if (isObject(holder)) return holder
    const path = this.path.map(describeValue).join(', ')
    throw new TypeError(`Cannot write at(${path}): what should hold it is ${describeValue(holder)}`)
  }
}

/** What `at` returns. Nothing points to one that is not watched, so it needs no disposal. */
export class PartWatchable<T> extends CustomWatchable<T> implements MutableWatchable<T> {
  readonly #place: PathPlace
  readonly #trigger: Watchable<[T]>
  readonly #announcements: MutableWatchable<number>

  constructor(state: State, path: readonly unknown[]) {
    const place = new PathPlace(state, path)
    let holdsInstances = false
    const snapshot = derive(() => {
      const live = place.live()
      const part = parts.get(live as object)
      const value = part ? trackSnapshot(part) : live
      holdsInstances = part ? part.holdsInstances : isMutableInstance(value)
      return value as T
    })
    // While it is watched, its subscriptions and loops end with those of the telescope.
    const announcements = watchable(0, { onWatched: () => state.onDispose(() => this.dispose()) })
    const readBoth = (): [T] => {
      // eslint-disable-next-line @typescript-eslint/no-unused-expressions -- a tracked read
      announcements.value
      const { value } = snapshot
      if (holdsInstances) state.owner.unobserved.track()
      return [value]
    }
    const trigger = derive(readBoth, ALWAYS_NEW)
    super(trigger)
    this.#place = place
    this.#trigger = trigger
    this.#announcements = announcements
  }

  override get [Symbol.toStringTag](): string {
    return 'TelescopePart'
  }

  get [PLACE](): Place {
    return this.#place
  }

  get value(): T {
    const place = this.#place
    place.hashCheck?.schedule()
    // The snapshot may hold the getter that is asking.
    return isInGetter(place.owner) ? (place.live() as T) : this.#trigger.value[0]
  }

  set value(value: T) {
    this.#place.write(value)
  }

  peek(): T {
    const place = this.#place
    return isInGetter(place.owner) ? (place.live() as T) : this.#trigger.peek()[0]
  }

  readonly emit = (value: T): void => this.#place.write(value)

  readonly set = this.emit

  update(next: (current: T) => T): void {
    checkFunction('next', next)
    this.#place.checkWritable()
    this.emit(next(this.peek()))
  }

  readonly notify = (): void => {
    const place = this.#place
    place.checkWritable()
    batch(() => {
      place.state.notify(parts.get(untracked(() => place.read()) as object))
      this.#announcements.update((count) => count + 1)
    })
  }

  at(...path: unknown[]): PartWatchable<unknown> {
    return new PartWatchable(this.#place.state, [...this.#place.path, ...path])
  }

  override watch(listener: (value: T, previous: T) => void, options?: WatchOptions): Unsubscribe {
    this.#place.state.checkWritable()
    return super.watch(listener, options)
  }

  override subscribe(listener: (value: T) => void): Unsubscribe {
    this.#place.state.checkWritable()
    return super.subscribe(listener)
  }

  override dispose(): void {
    this.#place.isDisposed = true
    super.dispose()
  }
}
