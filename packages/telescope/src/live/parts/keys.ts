import { mayHaveCopy, partOf, standsFor } from './adopt.ts'
import { ABSENT, isObject, type Collection, type Fields } from './containers.ts'
import { parts, rawOf, type Part } from './part.ts'
import { isTrackingLive, Readers, SIZE } from './readers.ts'

/** For a collection, its keys by the frozen objects that stand for them: originals and snapshots. */
const indexes = new WeakMap<Part, { readonly keys: WeakMap<object, unknown>; version: number }>()

/** The parts that are in such an index, which is out of date once one has a new snapshot. */
const indexed = new WeakSet<Part>()
let indexVersion = 0
let hasIndexes = false

/** The key in a Map or a Set that `sought` means, or `sought` if there is none. */
export function storedKey(part: Part, sought: unknown): unknown {
  const data = part.data as Collection
  if (!isObject(sought) || data.has(sought)) return sought
  const known = parts.get(sought)
  if (known) return known.proxy && data.has(known.proxy) ? known.proxy : known.raw
  if (!mayHaveCopy(sought)) return sought
  if (indexes.get(part)?.version !== indexVersion) {
    hasIndexes = true
    indexes.set(part, { keys: new WeakMap(), version: indexVersion })
    for (const key of data.keys()) indexKey(part, key)
  }
  const key = indexes.get(part)?.keys.get(sought)
  return data.has(key) && standsFor(sought, key) ? key : sought
}

/** Keeps the index of a collection, if it has one, in step with a key that was added. */
export function indexKey(collection: Part, key: unknown): void {
  const keys = hasIndexes && isObject(key) ? indexes.get(collection)?.keys : undefined
  if (!keys) return
  // A key that has no part yet has no snapshot either, but will get both.
  const part = partOf(key)
  if (!part) return
  indexed.add(part)
  if (part.source) keys.set(part.source, key)
  if (part.snapshot) keys.set(part.snapshot, key)
}

export function dropIndex(collection: Part): void {
  indexes.delete(collection)
}

export function noteNewSnapshot(part: Part): void {
  if (hasIndexes && indexed.has(part)) indexVersion++
}

/** What the cell of `key` holds: the stored value, the function of a getter, or `ABSENT`. */
export function valueAt(part: Part, key: unknown): unknown {
  const { data, kind } = part
  if (kind === 'map' || kind === 'set') {
    if (key === SIZE) return (data as Collection).size
    const stored = storedKey(part, key)
    if (!(data as Collection).has(stored)) return ABSENT
    return kind === 'set' || rawOf((data as Map<unknown, unknown>).get(stored))
  }
  if (!Object.hasOwn(data, key as PropertyKey)) return ABSENT
  if (part.isSimple || kind === 'array') return rawOf((data as Fields)[key as PropertyKey])
  const field = Reflect.getOwnPropertyDescriptor(data, key as PropertyKey)
  return field?.get ?? rawOf(field?.value)
}

/** The readers of a part, if reads of live state are being tracked. */
export function tracked(part: Part): Readers | undefined {
  return isTrackingLive() ? (part.readers ??= new Readers()) : undefined
}

/** Makes the running effect or derived value depend on the value of `key`. */
export function trackValue(part: Part, key: unknown): void {
  const values = tracked(part)?.values
  if (values && !values.track(key)) values.add(key, valueAt(part, key))
}
