import { shallowEqual } from '@x/core'
import { keysOf } from '@x/core/internal'
import { batch } from '@x/watchable'
import { isTracking, revision } from '@x/watchable/internal'
import { invalidateGetters, readGetters, trackGetters } from './getters.ts'
import { partOf } from './parts/adopt.ts'
import {
  copyArray,
  copyExtraKeys,
  copyFields,
  defineField,
  emptyLike,
  fieldOf,
  flatten,
  gettersOfSnapshots,
  isAccessor,
  isCollection,
  isMutableInstance,
  isObject,
  refill,
  type Collection,
  type Fields,
} from './parts/containers.ts'
import { noteNewSnapshot } from './parts/keys.ts'
import { ANYWHERE, HOLDS_INSTANCES, parts, SIMPLE, STALE, type Part } from './parts/part.ts'
import { isFrozenResult } from './proxy.ts'

/** The next snapshot of a stale part, while it is being made. */
interface Draft {
  readonly part: Part
  /** A copy that still holds the earlier snapshots of its parts. A collection's is flattened. */
  copy: Fields
  /** Where this part's snapshot goes: drafts and keys by turns. */
  readonly places: (Draft | PropertyKey)[]
  hasChanged: boolean
}

/**
 * One walk over the stale parts under a top. It is no class, since V8 would throw away the code that
 * it has optimised for one whenever a collection finds no instance alive.
 */
interface Pass {
  readonly number: number
  readonly top: Part
  generation: number
  readonly drafts: Draft[]
  /** An index of `drafts`. It is made and caught up only when a part is met a second time. */
  draftsByPart: Map<Part, Draft> | undefined
}

/** From this many keys on, the speed of a clone is worth its hidden class. See `copyFields`. */
const MANY_KEYS = 32

/** Counts the passes over stale parts. */
let passes = 0

/** The snapshot of a part, as a tracked read of all that is in it. Throws if a getter in it does. */
export function trackSnapshot(part: Part): object {
  const snapshot = takeSnapshot(part)
  if (isTracking()) (part.ownExtras().changes ??= revision()).track()
  if (part.isSpecial) trackGetters(part)
  return snapshot
}

/**
 * Brings the snapshot of `top` up to date. It reads only stale parts, and each of those keeps its
 * snapshot unless it, or something that it leads to, really differs. It works in steps instead of
 * recursing, so that neither cycles nor depth matter.
 */
export function takeSnapshot(top: Part): object {
  if (top.isSpecial) batch(() => invalidateGetters(top))
  while (top.isStale) {
    const pass = draftStaleParts(top)
    // A getter took a snapshot meanwhile, perhaps of these same parts. Its result is cached by now.
    if (pass.number !== passes) continue
    spreadUpward(pass.drafts)
    publish(pass.drafts)
  }
  return top.snapshot as object
}

/** Drafts every stale part under `top`. */
function draftStaleParts(top: Part): Pass {
  const pass: Pass = { number: ++passes, top, generation: 0, drafts: [], draftsByPart: undefined }
  for (const owner of top.owners) pass.generation = Math.max(pass.generation, owner.generation)
  addDraft(pass, top, [])
  // The loop also reaches the drafts that are added while it runs.
  for (const draft of pass.drafts) {
    if (draft.part.kind !== 'object') draftElements(pass, draft)
    else if (draft.part.isSimple) draftFields(pass, draft)
    else draftSpecialFields(pass, draft)
  }
  return pass
}

function addDraft({ drafts }: Pass, part: Part, places: Draft['places']): void {
  drafts.push({ part, copy: part.data as Fields, places, hasChanged: true })
}

function findDraft(pass: Pass, part: Part): Draft | undefined {
  const byPart = (pass.draftsByPart ??= new Map<Part, Draft>())
  for (const draft of pass.drafts.slice(byPart.size)) byPart.set(draft.part, draft)
  return byPart.get(part)
}

/** Puts the snapshot of `value` under `key`, or notes that it goes there once it is made. */
function fill(pass: Pass, draft: Draft, key: PropertyKey, value: unknown): void {
  if (!isObject(value)) return
  const child = partOf(value)
  const parent = draft.part
  if (child ? child.holdsInstances : isMutableInstance(value)) parent.setFlag(HOLDS_INSTANCES)
  if (!child) return
  if (child.generation < pass.generation) child.forgetSnapshot()
  child.addOwners(parent.owners)
  // A getter may have started a later pass, which leaves its own number in the parts.
  const mayHaveDraft =
    child.wasLinkedIn(pass.number) || child === pass.top || pass.number !== passes
  const index = parent.kind === 'array' ? (key as number) : ANYWHERE
  child.link(parent, index, pass.number, pass.top)
  draft.copy[key] = child.snapshot ?? child
  if (child.isStale) {
    const known = mayHaveDraft && findDraft(pass, child)
    if (known) known.places.push(draft, key)
    else addDraft(pass, child, [draft, key])
  } else if (child.isSpecial) addSpecialChild(parent, key, child)
}

function draftFields(pass: Pass, draft: Draft): void {
  const { part } = draft
  const { data, snapshot } = part
  const listKeys = part.hasSymbols ? keysOf : Object.keys
  const keys = listKeys(data)
  const copy = (draft.copy = copyFields(data, keys.length >= MANY_KEYS))
  if (part.extras.getters) part.ownExtras().getters = undefined
  part.extras.specialChildren?.clear()
  for (const key of keys) fill(pass, draft, key, copy[key])
  draft.hasChanged =
    !snapshot ||
    !hasFields(snapshot as Fields, listKeys(snapshot), copy, keys) ||
    gettersOfSnapshots.has(snapshot)
}

/** A getter gives its present value. A hidden property stays hidden, and a hidden getter lazy. */
function draftSpecialFields(pass: Pass, draft: Draft): void {
  const { part } = draft
  const { values } = readGetters(part)
  const getters = new Map<PropertyKey, PropertyDescriptor>()
  const copy = (draft.copy = emptyLike(part.data))
  part.extras.specialChildren?.clear()
  for (const key of Reflect.ownKeys(part.data)) {
    const field = Reflect.getOwnPropertyDescriptor(part.data, key) as PropertyDescriptor
    const isComputed = isAccessor(field) && field.enumerable
    const value: unknown = isComputed ? values.get(key) : field.value
    if (isComputed) getters.set(key, field)
    defineField(copy, key, isComputed ? { value, enumerable: true } : field)
    if (!isComputed || !isFrozenResult(value)) fill(pass, draft, key, value)
  }
  gettersOfSnapshots.set(copy, getters)
  draft.hasChanged = !part.snapshot || !hasSpecialFields(part.snapshot, copy)
}

function draftElements(pass: Pass, draft: Draft): void {
  const { data, kind, snapshot, extras } = draft.part
  const { staleFrom, staleTo, specialChildren } = extras
  const isList = kind === 'array'
  const items = isList ? (data as unknown[]) : flatten(data as Collection)
  const from = isList && snapshot ? staleFrom : 0
  const end = (isList && snapshot ? staleTo : undefined) ?? Infinity
  const to = Math.min(end, items.length)
  const earlier = snapshot && (isList ? (snapshot as unknown[]) : flatten(snapshot as Collection))
  const copy = isList ? patched(earlier, items, from, to) : items
  draft.copy = copy as unknown as Fields
  specialChildren?.forEach((_, index) => {
    if ((index as number) >= from && (index as number) < end) specialChildren.delete(index)
  })
  for (let index = from; index < to; index++) fill(pass, draft, index, items[index])
  draft.hasChanged = !earlier || !hasElements(earlier, copy, from, to)
}

/** A copy of `earlier` with the length of `items`, and their elements in the stale range. */
function patched(
  earlier: unknown[] | undefined,
  items: unknown[],
  from: number,
  to: number,
): unknown[] {
  if (!earlier || (from === 0 && to === items.length)) return copyArray(items)
  // On a frozen array, spreading is many times faster than `slice`. But it fills holes.
  const copy = earlier.includes(undefined) ? copyArray(earlier) : [...earlier]
  for (let index = from; index < to; index++) {
    if (index in items) copy[index] = items[index]
    else Reflect.deleteProperty(copy, index)
  }
  copy.length = items.length
  return copy
}

function hasFields(
  earlier: Fields,
  earlierKeys: PropertyKey[],
  copy: Fields,
  keys: PropertyKey[],
): boolean {
  return (
    keys.length === earlierKeys.length &&
    keys.every((key, index) => key === earlierKeys[index] && Object.is(earlier[key], copy[key]))
  )
}

function hasSpecialFields(earlier: object, copy: object): boolean {
  const [earlierKeys, keys] = [Reflect.ownKeys(earlier), Reflect.ownKeys(copy)]
  const describe = (object: object, key: PropertyKey): unknown[] => {
    const field = Reflect.getOwnPropertyDescriptor(object, key)
    const definition: { get?: unknown; set?: unknown } | undefined = fieldOf(object, key)
    return [field?.value, field?.enumerable, definition?.get, definition?.set]
  }
  return (
    gettersOfSnapshots.has(earlier) &&
    shallowEqual(earlierKeys, keys) &&
    keys.every((key) => shallowEqual(describe(earlier, key), describe(copy, key)))
  )
}

function hasElements(earlier: unknown[], copy: unknown[], from: number, to: number): boolean {
  if (earlier.length !== copy.length) return false
  for (let index = from; index < to; index++) {
    if (!Object.is(earlier[index], copy[index]) || index in earlier !== index in copy) return false
  }
  return true
}

/**
 * Whatever holds a changed part has changed too. It also holds the instances that its parts hold,
 * and has the way down to their getters and hidden properties.
 */
function spreadUpward(drafts: Draft[]): void {
  const queue = drafts.slice()
  // The loop also reaches the holders that are added while it runs.
  for (const { part, places, hasChanged } of queue) {
    for (let index = 0; index < places.length; index += 2) {
      const holder = places[index] as Draft
      const gainsChange = hasChanged && !holder.hasChanged
      const gainsInstances = part.holdsInstances && !holder.part.holdsInstances
      const gainsSpecial = part.isSpecial && !holder.part.isSpecial
      if (gainsChange) holder.hasChanged = true
      if (gainsInstances) holder.part.setFlag(HOLDS_INSTANCES)
      if (part.isSpecial) addSpecialChild(holder.part, places[index + 1] as PropertyKey, part)
      if (gainsChange || gainsInstances || gainsSpecial) queue.push(holder)
    }
  }
}

function addSpecialChild(parent: Part, key: PropertyKey, child: Part): void {
  ;(parent.ownExtras().specialChildren ??= new Map()).set(key, child)
}

function publish(drafts: Draft[]): void {
  for (const { part, copy, places, hasChanged } of drafts) {
    part.setFlag(STALE, false)
    if (!hasChanged) continue
    part.snapshot = part.kind === 'map' ? new Map() : part.kind === 'set' ? new Set() : copy
    noteNewSnapshot(part)
    for (let index = 0; index < places.length; index += 2) {
      ;(places[index] as Draft).copy[places[index + 1] as PropertyKey] = part.snapshot
    }
  }
  for (const { part, copy, hasChanged } of drafts) {
    if (!hasChanged) continue
    const { data, kind, snapshot } = part
    if (!part.isSimple && kind !== 'object') {
      part.setFlag(SIMPLE, copyExtraKeys(data, snapshot as object) === 0)
    }
    if (isCollection(kind)) {
      refill(snapshot as Collection, copy as unknown as unknown[])
      seal(snapshot as Collection, data as Collection)
    }
    // The root's is read for every `snapshot`, and V8 is slow to read a frozen array.
    if (!part.isRoot) Object.freeze(snapshot)
  }
}

function refuseChange(): never {
  throw new TypeError('A snapshot is read-only. Make the change through `value`.')
}

/** Freezing does not stop a collection's methods, so those are hidden behind others. */
function seal(snapshot: Collection, data: Collection): void {
  const hide = (name: string, value: unknown): void => {
    if (name in snapshot) Object.defineProperty(snapshot, name, { value })
  }
  for (const name of ['set', 'add', 'delete', 'clear']) hide(name, refuseChange)

  // Keys that are containers were copied too. They can still be looked up by their originals.
  let copies: WeakMap<object, unknown> | undefined
  for (const key of data.keys()) {
    const part = parts.get(key as object)
    if (!part) continue
    ;(copies ??= new WeakMap()).set(part, part.snapshot)
    if (part.source) copies.set(part.source, part.snapshot)
  }
  if (!copies) return
  for (const name of ['has', 'get']) {
    const method = Reflect.get(snapshot, name) as (key: unknown) => unknown
    hide(name, (key: object) => method.call(snapshot, copies.get(parts.get(key) ?? key) ?? key))
  }
}
