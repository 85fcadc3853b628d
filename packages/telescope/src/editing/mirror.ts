import { ABSENT, copyFields, isAccessor, isIndex, isObject } from '../live/parts/containers.ts'
import type { Collection, Fields } from '../live/parts/containers.ts'
import { storedKey } from '../live/parts/keys.ts'
import type { Part, Recorder } from '../live/parts/part.ts'

/** One entry of a Map or a Set, or one property of an object. It is never altered. */
export interface Entry {
  readonly value: unknown
  /** Its rank in the order of keys. It is 0 for an index of an object, which sorts itself. */
  readonly order: number
  /** The definition of a getter or a hidden property. */
  readonly field: PropertyDescriptor | undefined
}

/** What a mirror reports to. */
export interface MirrorListener {
  noteDirty(mirror: Mirror): void
  noteOutdated(mirror: Mirror, snapshot: object): void
}

/**
 * What one container held when its history last looked, one level deep. Where the container holds
 * another, the mirror holds that one's mirror. Comparing the two at the keys that were written gives
 * the change, with no snapshot.
 */
export class Mirror implements Recorder {
  part: Part
  readonly listener: MirrorListener
  /** Whether it is in the state, and so hears of its part's changes. */
  isRecording = false
  /** The slots of an array. A hole is `ABSENT`. */
  items: unknown[] = []
  /** No entry has a higher `order`. Read `entries` first. */
  lastOrder = 0
  /** The keys that were written, and whether each came or went. Those that came are in order. */
  dirtyKeys: Map<unknown, boolean> | undefined
  /** The slots that were written. For other kinds, a range means that any key may have been. */
  dirtyFrom = Infinity
  dirtyTo = 0
  /**
   * The entries, or a plain copy of an object that holds only primitives. Most rows are never edited,
   * and a copy is a tenth of the size.
   */
  #content: Map<unknown, Entry> | Fields | undefined
  /** The recording mirrors that hold this one, and in how many places each does. Most have one. */
  #holders: Map<Mirror, number> | Mirror | undefined

  constructor(part: Part, listener: MirrorListener) {
    this.part = part
    this.listener = listener
  }

  /** The content of any kind but an array, in order. */
  get entries(): Map<unknown, Entry> {
    const content = this.#content
    if (content instanceof Map) return content
    const entries = (this.#content = new Map<unknown, Entry>())
    for (const [key, value] of Object.entries(content ?? {})) {
      entries.set(key, { value, order: this.#nextOrder(key), field: undefined })
    }
    return entries
  }

  holders(): Iterator<Mirror, undefined> {
    const holders = this.#holders
    return holders instanceof Map ? holders.keys() : (holders ? [holders] : []).values()
  }

  /** Counts one more place in which `holder` has this mirror. */
  addHolder(holder: Mirror): void {
    if (this.#holders instanceof Mirror) this.#holders = new Map([[this.#holders, 1]])
    if (this.#holders) this.#holders.set(holder, (this.#holders.get(holder) ?? 0) + 1)
    else this.#holders = holder
  }

  /** Counts one place fewer. Returns whether it was the last that `holder` had. */
  removeHolder(holder: Mirror): boolean {
    const holders = this.#holders
    if (holders instanceof Map) {
      const count = (holders.get(holder) ?? 0) - 1
      if (count <= 0) return holders.delete(holder)
      holders.set(holder, count)
    } else if (holders === holder) this.#holders = undefined
    return holders === holder
  }

  noteKey(key: unknown, isStructural: boolean): void {
    const keys = (this.dirtyKeys ??= new Map<unknown, boolean>())
    if (isStructural) keys.delete(key)
    if (!keys.has(key)) keys.set(key, isStructural)
    this.listener.noteDirty(this)
  }

  noteRange(from: number, to: number): void {
    this.dirtyFrom = Math.min(this.dirtyFrom, from)
    this.dirtyTo = Math.max(this.dirtyTo, to)
    this.listener.noteDirty(this)
  }

  noteOutdated(snapshot: object): void {
    this.listener.noteOutdated(this, snapshot)
  }

  markClean(): void {
    this.dirtyKeys = undefined
    this.dirtyFrom = Infinity
    this.dirtyTo = 0
  }

  /**
   * Copies the content of its part, when it is new.
   * @param toItem Gives the mirror of a container, and any other value as it is.
   */
  fill(toItem: (value: unknown) => unknown): void {
    const { part } = this
    if (part.kind === 'array') {
      const data = part.data as unknown[]
      for (let index = 0; index < data.length; index++) this.items.push(toItem(slotOf(data, index)))
      return
    }
    if (holdsOnlyPrimitives(part)) {
      this.#content = copyFields(part.data)
      return
    }
    for (const key of keysIn(part)) {
      const { value, field } = contentAt(part, key) as Omit<Entry, 'order'>
      const order = this.#nextOrder(key)
      this.entries.set(toItem(key), { value: toItem(value), order, field })
    }
  }

  startRecording(): void {
    this.isRecording = true
    this.part.ownExtras().recorders = this.part.extras.recorders?.concat(this) ?? [this]
  }

  stopRecording(): void {
    const others = this.part.extras.recorders?.filter((recorder) => recorder !== this)
    this.isRecording = false
    this.part.ownExtras().recorders = others?.length ? others : undefined
  }

  /** The mirrors directly in this one, once for each place. */
  children(): Mirror[] {
    const found = this.items.filter((item) => item instanceof Mirror)
    if (!(this.#content instanceof Map)) return found
    for (const [key, { value }] of this.#content) {
      if (key instanceof Mirror) found.push(key)
      if (value instanceof Mirror) found.push(value)
    }
    return found
  }

  /** Whether the part holds exactly what the mirror says. */
  isAccurate(): boolean {
    const { part, items, entries } = this
    if (part.kind === 'array') {
      const data = part.data as unknown[]
      return (
        data.length === items.length && items.every((item, at) => reflects(item, slotOf(data, at)))
      )
    }
    const keys = keysIn(part).filter((key) => isOrdered(part, key))
    let position = 0
    for (const [key, entry] of entries) {
      const stored = entry.order === 0 ? key : keys[position++]
      if (!reflects(key, stored) || !isUnchanged(entry, contentAt(part, stored))) return false
    }
    return entries.size === keysIn(part).length
  }

  #nextOrder(key: unknown): number {
    return isOrdered(this.part, key) ? ++this.lastOrder : 0
  }
}

function holdsOnlyPrimitives({ kind, isSimple, hasSymbols, data }: Part): boolean {
  return kind === 'object' && isSimple && !hasSymbols && !Object.values(data).some(isObject)
}

/** Whether an item of a mirror stands for a value in live state. */
export function reflects(item: unknown, value: unknown): boolean {
  if (!(item instanceof Mirror)) return Object.is(item, value)
  return value === item.part.raw || (value !== undefined && value === item.part.proxy)
}

/** What live state holds for an item of a mirror. */
export function valueOf(item: unknown): unknown {
  return item instanceof Mirror ? item.part.raw : item
}

export function slotOf(items: readonly unknown[], index: number): unknown {
  return index in items ? items[index] : ABSENT
}

/** The keys of an object, a Map or a Set, hidden ones included. */
export function keysIn(part: Part): unknown[] {
  return part.kind === 'object' ? part.listKeys() : [...(part.data as Collection).keys()]
}

/** Whether the position of `key` depends on when it was added. */
export function isOrdered(part: Part, key: unknown): boolean {
  return part.kind !== 'object' || !(isIndex(key) || typeof key === 'symbol')
}

/** What a part holds under `key` at present, if it has the key. */
export function contentAt(part: Part, key: unknown): Omit<Entry, 'order'> | undefined {
  if (part.kind !== 'object') {
    const data = part.data as Collection
    const stored = storedKey(part, key)
    if (!data.has(stored)) return undefined
    return { value: 'get' in data ? data.get(stored) : undefined, field: undefined }
  }
  const field = Reflect.getOwnPropertyDescriptor(part.data, key as PropertyKey)
  if (!field) return undefined
  const isPlain = field.enumerable && !isAccessor(field)
  return { value: field.value, field: isPlain ? undefined : field }
}

export function isUnchanged(entry: Entry, content: Omit<Entry, 'order'> | undefined): boolean {
  return (
    content !== undefined &&
    reflects(entry.value, content.value) &&
    entry.field?.get === content.field?.get &&
    entry.field?.set === content.field?.set &&
    entry.field?.enumerable === content.field?.enumerable
  )
}

/** The definition of the property that an entry of an object stands for. */
export function fieldFor({ value, field }: Entry): PropertyDescriptor {
  if (isAccessor(field)) return { ...field, configurable: true }
  return { value: valueOf(value), enumerable: !field, writable: true, configurable: true }
}
