import { setOwn } from '@x/core/internal'
import { batch } from '@x/watchable'
import { isSame, toData, unfreeze } from './adopt.ts'
import {
  ABSENT,
  isAccessor,
  isCollection,
  isObject,
  type Collection,
  type Fields,
} from './containers.ts'
import { dropIndex, indexKey, storedKey, valueAt } from './keys.ts'
import { checkOwners } from './owner.ts'
import { HAS_SYMBOLS, rawOf, SIMPLE, type Part } from './part.ts'
import { SIZE } from './readers.ts'

/** Call this before any change to `part.data`. */
export function beginWrite(part: Part): void {
  checkOwners(part.owners)
  if (!isCollection(part.kind)) unfreeze(part)
}

/** Sets a property of an object, or a slot of an array. It must not be a getter or a setter. */
export function setField(part: Part, key: PropertyKey, value: unknown): void {
  beginWrite(part)
  const isNew = !Object.hasOwn(part.data, key)
  const current = isNew ? undefined : (part.data as Fields)[key]
  if (!isNew && isSame(current, value)) return
  if (isObject(value)) batch(() => store(part, key, toData(value, part, current), isNew))
  else store(part, key, value, isNew)
}

function store(part: Part, key: PropertyKey, value: unknown, isNew: boolean): void {
  if (isNew) setOwn(part.data, key, value)
  else (part.data as Fields)[key] = value
  announceKey(part, key, isNew)
}

/** `Reflect.defineProperty` for a part, with a value that is fit to be stored. */
export function redefineField(part: Part, key: PropertyKey, field: PropertyDescriptor): boolean {
  beginWrite(part)
  const earlier = Reflect.getOwnPropertyDescriptor(part.data, key)
  // It has to stay deletable, or adding it could not be undone.
  if (!Reflect.defineProperty(part.data, key, earlier ? field : { ...field, configurable: true })) {
    return false
  }
  const now = Reflect.getOwnPropertyDescriptor(part.data, key)
  if (part.kind === 'object' && (!now?.enumerable || isAccessor(now))) part.setFlag(SIMPLE, false)
  announceKey(part, key, earlier?.enumerable !== now?.enumerable)
  return true
}

/** Returns false if the property cannot be deleted. */
export function deleteField(part: Part, key: PropertyKey): boolean {
  beginWrite(part)
  if (!Object.hasOwn(part.data, key)) return true
  if (!Reflect.deleteProperty(part.data, key)) return false
  announceKey(part, key, true)
  return true
}

/** Sets an entry of a Map, or adds `sought` to a Set. */
export function setEntry(part: Part, sought: unknown, value?: unknown): void {
  beginWrite(part)
  const data = part.data as Collection
  const found = storedKey(part, sought)
  const isNew = !data.has(found)
  const current = 'get' in data ? data.get(found) : value
  if (!isNew && isSame(current, value)) return
  batch(() => {
    const key = isNew ? toData(found, part) : found
    if ('add' in data) data.add(key)
    else data.set(key, toData(value, part, current))
    if (isNew) indexKey(part, key)
    announceKey(part, rawOf(key), isNew)
  })
}

/** Returns whether the Map or the Set had the key. */
export function deleteEntry(part: Part, sought: unknown): boolean {
  beginWrite(part)
  const key = storedKey(part, sought)
  const wasThere = (part.data as Collection).delete(key)
  if (wasThere) announceKey(part, rawOf(key), true)
  return wasThere
}

/** Puts `keys` of an object or a collection in that order, and moves no more than it has to. */
export function reorder(part: Part, keys: readonly unknown[]): void {
  const isFields = part.kind === 'object'
  const wanted = isFields ? keys : keys.map((key) => storedKey(part, key))
  let inOrder = 0
  for (const key of isFields ? Reflect.ownKeys(part.data) : (part.data as Collection).keys()) {
    if (inOrder < wanted.length && Object.is(key, wanted[inOrder])) inOrder++
  }
  if (inOrder === wanted.length) return
  beginWrite(part)
  // A key can only be moved to the end, by deleting it and adding it again.
  for (const key of wanted.slice(inOrder)) {
    if (isFields) moveField(part.data, key as PropertyKey)
    else moveEntry(part.data as Collection, key)
  }
  announceAll(part)
}

function moveField(data: object, key: PropertyKey): void {
  const field = Reflect.getOwnPropertyDescriptor(data, key)
  if (field && Reflect.deleteProperty(data, key)) Reflect.defineProperty(data, key, field)
}

function moveEntry(data: Collection, key: unknown): void {
  const value = 'get' in data ? data.get(key) : undefined
  data.delete(key)
  if ('add' in data) data.add(key)
  else data.set(key, value)
}

/**
 * Lets `change` alter an array, as one change however many elements it moves.
 * @param from The first slot that it may touch.
 * @param to The end of those slots, if it leaves the length alone.
 */
export function changeArray<T>(
  part: Part,
  change: (items: unknown[]) => T,
  from = 0,
  to?: number,
): T {
  beginWrite(part)
  const items = part.data as unknown[]
  const { length } = items
  const { readers } = part
  const before = (readers?.keys ?? readers?.content) && items.slice(from, to)
  try {
    return change(items)
  } finally {
    if (isUnnoticed(part)) part.widen(from, to)
    else {
      batch(() => {
        part.extras.recorders?.forEach((recorder) => recorder.noteRange(from, to ?? Infinity))
        updateSlots(part, from, to ?? Math.max(length, items.length))
        if (before) compareSlots(part, before, items.slice(from, to))
        part.invalidate(from, to)
      })
    }
  }
}

function updateSlots(part: Part, from: number, to: number): void {
  const values = part.readers?.values
  if (!values) return
  if (to - from > values.size) {
    values.updateAll((key) => valueAt(part, key))
    return
  }
  for (let index = from; index < to; index++) values.update(String(index), valueAt(part, index))
  values.update('length', valueAt(part, 'length'))
}

/** Spares those who read all of an array a sort or a fill that changed nothing. */
function compareSlots({ readers }: Part, before: unknown[], after: unknown[]): void {
  let hasNewKeys = before.length !== after.length
  let hasNewContent = false
  for (let index = 0; index < after.length && !hasNewKeys; index++) {
    hasNewKeys = index in before !== index in after
    hasNewContent ||= !Object.is(before[index], after[index])
  }
  if (hasNewKeys) readers?.keys?.bump()
  if (hasNewKeys || hasNewContent) readers?.content?.bump()
}

/** Whether nobody has read, recorded or taken a snapshot of the part since its last change. */
function isUnnoticed(part: Part): boolean {
  return part.isStale && part.readers === undefined && part.extras.recorders === undefined
}

/** Announces a change to one key. It is structural if the key came or went. */
function announceKey(part: Part, key: unknown, isStructural: boolean): void {
  if (typeof key === 'symbol') part.setFlag(HAS_SYMBOLS)
  const isList = part.kind === 'array'
  const from = isList ? Number(key) : 0
  const to = isList ? from + 1 : undefined
  if (isUnnoticed(part)) return void part.widen(from, to)
  batch(() => {
    // Histories come first, so that listeners find `canUndo` up to date.
    part.extras.recorders?.forEach((recorder) => {
      if (isList) recorder.noteRange(from, from + 1)
      else recorder.noteKey(key, isStructural)
    })
    const { readers } = part
    if (readers) {
      const value = valueAt(part, key)
      readers.values.update(key, value)
      readers.content?.bump()
      if (isStructural) {
        readers.presence?.update(key, value === ABSENT ? ABSENT : true)
        readers.keys?.bump()
        const size = isList ? 'length' : SIZE
        if (part.kind !== 'object') readers.values.update(size, valueAt(part, size))
      }
    }
    part.invalidate(from, to)
  })
}

/** Announces that a setter has run. It may have changed something that cannot be observed. */
export function announceSetter(part: Part, key: PropertyKey): void {
  part.readers?.values.notify(key)
  announceKey(part, key, false)
}

/** Announces that anything directly in the part may have changed. */
export function announceAll(part: Part): void {
  dropIndex(part)
  batch(() => {
    part.extras.recorders?.forEach((recorder) => recorder.noteRange(0, Infinity))
    const { readers } = part
    readers?.values.updateAll((key) => valueAt(part, key))
    readers?.presence?.updateAll((key) => (valueAt(part, key) === ABSENT ? ABSENT : true))
    readers?.keys?.bump()
    readers?.content?.bump()
    part.invalidate()
  })
}
