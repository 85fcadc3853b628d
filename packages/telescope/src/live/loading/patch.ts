// This folder is what `persist` needs of live state. A value that comes from storage must not simply
// replace the old one, since components and forms hold live parts of that. So this file edits the old
// value until it equals the new one, and `pairing.ts` tells it which rows of a list are the same row.
// For the other direction, `stored-value.ts` gives the value without what is not stored.

import { deepEqual } from '@x/core'
import { NEW, pairElements } from './pairing.ts'
import { partOf, toData } from '../parts/adopt.ts'
import {
  dataKeys,
  fieldOf,
  isAccessor,
  isObject,
  kindOf,
  type Collection,
  type Fields,
} from '../parts/containers.ts'
import { parts, type Part } from '../parts/part.ts'
import {
  changeArray,
  deleteEntry,
  deleteField,
  redefineField,
  reorder,
  setEntry,
  setField,
} from '../parts/writes.ts'
import { freshPartOf, type Place } from '../place.ts'
import { storedValueOf } from './stored-value.ts'

/**
 * Makes the value in `place` equal to `value` by editing it in place. Live parts, getters and hidden
 * properties stay, and only those who read something that differs are woken. Call it in a batch.
 */
export function patch(place: Place, value: unknown): void {
  place.checkWritable()
  const part = freshPartOf(place)
  if (!part) {
    if (!isSameLeaf(place.read(), value)) place.write(value)
  } else {
    const replacement = patched(part.raw, value, part)
    if (replacement !== part.raw) place.write(replacement)
  }
}

/** A Date that is loaded again is another object, but no change. */
function isSameLeaf(current: unknown, value: unknown): boolean {
  return Object.is(current, value) || (!kindOf(value) && deepEqual(current, value))
}

/** Edits `current` to equal `value` and returns it, or returns what must take its place. */
function patched(current: unknown, value: unknown, holder: Part): unknown {
  const part = partOf(current)
  if (!part) return isSameLeaf(current, value) ? current : value
  if (part === parts.get(value as object) || part.snapshot === value) return current
  if (parts.has(value as object) || kindOf(value) !== part.kind) return value

  // The other places of a shared part may be meant to stay as they are.
  if (part.isShared || part.mayRepeat || !canBeEdited(part, value as object)) {
    if (deepEqual(storedValueOf(part), value)) return current
    const replacement = toData(value, holder)
    keepGetters(part, partOf(replacement) as Part)
    return replacement
  }
  if (part.kind === 'object') patchFields(part, value as Fields)
  else if (part.kind === 'array') patchElements(part, value as unknown[])
  else patchEntries(part, value as Collection)
  return current
}

/** Objects as keys have no partners to be found by, and a prototype or a lock cannot be changed. */
function canBeEdited({ data, kind }: Part, value: object): boolean {
  if (kind === 'map' || kind === 'set') {
    return ![...(data as Collection).keys(), ...(value as Collection).keys()].some(isObject)
  }
  if (!Object.getPrototypeOf(data) !== !Object.getPrototypeOf(value)) return false
  if (Object.isFrozen(data) || (kind === 'array' && Object.isExtensible(data))) return true
  const isOpen = (key: PropertyKey): boolean => {
    const field = fieldOf(data, key)
    return !!field?.configurable && !!field.writable
  }
  return Object.isExtensible(data) && dataKeys(data).every(isOpen)
}

/** Gives the replacement of an object, and the objects in it, the getters and hidden properties. */
function keepGetters(earlier: Part, later: Part, seen = new Set<Part>()): void {
  if (!earlier.isSpecial || earlier.kind !== later.kind || seen.has(later)) return
  seen.add(later)
  const isFields = earlier.kind === 'object'
  for (const key of isFields ? Reflect.ownKeys(earlier.data) : []) {
    const field = fieldOf(earlier.data, key) as PropertyDescriptor
    if (isAccessor(field) || !field.enumerable) {
      redefineField(later, key, { ...field, configurable: true })
    }
  }
  earlier.extras.specialChildren?.forEach((child, key) => {
    const partner = partOf(fieldOf(later.data, key)?.value)
    if (partner) keepGetters(child, partner, seen)
  })
}

function patchFields(part: Part, value: Fields): void {
  for (const key of dataKeys(part.data)) if (!Object.hasOwn(value, key)) deleteField(part, key)
  for (const key of Reflect.ownKeys(value)) {
    const [own, field] = [fieldOf(part.data, key), fieldOf(value, key) as PropertyDescriptor]
    // Earlier releases stored what a getter gave.
    if (isAccessor(own)) continue
    if (isAccessor(field) || (!own && !field.enumerable)) {
      const stored = isAccessor(field) ? {} : { value: toData(field.value, part), writable: true }
      redefineField(part, key, { ...field, ...stored, configurable: true })
    } else setField(part, key, own ? patched(own.value, field.value, part) : field.value)
  }
  reorder(
    part,
    dataKeys(value).filter((key) => !isAccessor(fieldOf(part.data, key))),
  )
}

function patchElements(part: Part, value: unknown[]): void {
  const current = part.data as unknown[]
  // What was loaded has no getters, so it is compared with what would be stored.
  const earlier = (Object.isFrozen(value) ? part.snapshot : storedValueOf(part)) as unknown[]
  const partners = pairElements(earlier, value)
  const items = value.map((item, index) => {
    const partner = partners[index] as number
    const result = partner === NEW ? item : patched(current[partner], item, part)
    return partner !== NEW && result === current[partner] ? result : toData(result, part)
  })
  const isSameAt = (index: number): boolean =>
    Object.is(items[index], current[index]) && index in items === index in current
  let from = 0
  while (from < items.length && isSameAt(from)) from++
  if (from === items.length && from === current.length) return
  const copyRest = (data: unknown[]): void => {
    data.length = Math.min(from, data.length)
    data.length = items.length
    for (let index = from; index < items.length; index++) {
      if (index in items) data[index] = items[index]
    }
  }
  changeArray(part, copyRest, Math.min(from, current.length))
}

function patchEntries(part: Part, value: Collection): void {
  const data = part.data as Collection
  for (const key of data.keys()) if (!value.has(key)) deleteEntry(part, key)
  for (const [key, item] of value.entries()) {
    const isKept = 'get' in data && data.has(key)
    setEntry(part, key, isKept ? patched(data.get(key), item, part) : item)
  }
  reorder(part, [...value.keys()])
}
