import {
  copyFields,
  gettersOfSnapshots,
  isObject,
  kindOf,
  replaceInside,
  shallowCopy,
} from './containers.ts'
import { MAY_REPEAT, Part, parts, SIMPLE } from './part.ts'

/** Containers that are not frozen, but were copied because they are inside one that is. */
const copiedWithParent = new WeakSet<object>()

/** Whether live state would hold a copy of `value`, and not the object itself. */
export function mayHaveCopy(value: unknown): value is object {
  if (!isObject(value) || !(Object.isFrozen(value) || copiedWithParent.has(value))) return false
  return kindOf(value) !== undefined
}

/**
 * The part for a container in live state, or for its proxy. Anything that is not observed has none.
 * What was frozen when it came in has been copied by now, so a frozen container here was frozen
 * later. It gets a part like any other, and `unfreeze` copies it before its first change.
 */
export function partOf(value: unknown): Part | undefined {
  if (!isObject(value)) return undefined
  let part = parts.get(value)
  if (part) return part
  const kind = kindOf(value)
  if (!kind) return undefined
  part = new Part(value, kind)
  parts.set(value, part)
  scan(part)
  return part
}

/**
 * Classifies a part. Frozen containers cannot hold live state, so it replaces those directly in the
 * part with copies.
 * @param found Receives the parts that are directly in it.
 */
function scan(part: Part, found?: Set<Part>): void {
  if (!part.classify()) return
  unfreeze(part)
  part.replaceInside((item) => {
    const child = found && parts.get(item)
    if (child) found.add(child)
    return Object.isFrozen(item) ? thaw(item) : item
  })
}

/** Looks again at `top` and all the parts in it, which may have been changed behind their proxies. */
export function rescan(top: Part): Set<Part> {
  const found = new Set([top])
  // The loop also reaches the parts that are added while it runs.
  for (const part of found) scan(part, found)
  return found
}

/** Makes a part writable again if its object was frozen after it was put in. */
export function unfreeze(part: Part): void {
  if (!Object.isFrozen(part.data)) return
  part.ownExtras().raw ??= part.data
  part.data = shallowCopy(part.data, part.kind)
  parts.set(part.data, part)
}

/**
 * Makes `value` fit to be live state, by replacing the frozen containers in it with copies, and all
 * that they hold, since `Object.freeze` is shallow.
 *
 * @param inherits Picks the frozen ones that stay on as the snapshots of their copies, and so keep
 *   their identity.
 * @param holder The part that the value is put in.
 */
export function thaw(
  value: unknown,
  inherits?: (frozen: object) => boolean,
  holder?: Part,
): unknown {
  if (!isObject(value)) return value
  const results = new Map<object, object>()
  // What has yet to be searched: containers that stay, and the parts of those that were copied.
  const queue: Pick<Part, 'data' | 'kind'>[] = []
  let isInsideCopy = false
  const visit = (item: object): object => {
    let result = results.get(item)
    if (result) return result
    const known = parts.get(item)
    if (known) notePlaced(known, holder)
    const kind = known ? undefined : kindOf(item)
    if (!kind) return item
    result = item
    const isFrozen = Object.isFrozen(item)
    if (isFrozen || isInsideCopy) {
      // It is classified first, so that a simple object need not be copied property by property.
      const part = new Part(item, kind)
      if (part.classify()) queue.push(part)
      // A snapshot looks simple even if it had getters, and its copy gets those back.
      if (gettersOfSnapshots.has(item)) part.setFlag(SIMPLE, false)
      result = part.data = part.isSimple ? copyFields(item) : shallowCopy(item, kind)
      parts.set(result, part)
      part.source = item
      if (!isFrozen) copiedWithParent.add(item)
      else if (inherits?.(item)) part.snapshot = item
    } else queue.push({ data: item, kind })
    results.set(item, result)
    return result
  }
  const result = visit(value)
  // The loop also reaches what is added while it runs.
  for (const next of queue) {
    isInsideCopy = next instanceof Part
    if (next instanceof Part) next.replaceInside(visit)
    else replaceInside(next.data, next.kind, visit)
  }
  return result
}

function notePlaced(part: Part, holder: Part | undefined): void {
  part.setFlag(MAY_REPEAT)
  if (holder) part.addOwners(holder.owners)
}

/**
 * What is stored for a value that users put in `holder`. If it takes the place of `replaced`, call
 * this in a batch.
 */
export function toData(value: unknown, holder: Part, replaced?: unknown): unknown {
  if (!isObject(value)) return value
  const known = parts.get(value)
  if (known) {
    notePlaced(known, holder)
    return known.raw
  }
  let leaving: Map<unknown, Part> | undefined
  let stays: boolean | undefined
  // A snapshot stands for one part at a time, or assigning a later snapshot back would join two
  // parts that were apart. So a copy inherits one only from a part that is leaving.
  const inherits = (frozen: object): boolean => {
    leaving ??= leavingParts(replaced as object, holder)
    const part = leaving.get(frozen)
    if (!part || (stays ??= isAlsoElsewhere(parts.get(replaced as object) as Part, holder)))
      return false
    part.snapshot = undefined
    part.invalidate()
    return true
  }
  return thaw(value, isObject(replaced) ? inherits : undefined, holder)
}

/** The parts that nothing else holds once `replaced` has left `holder`, by their snapshots. */
function leavingParts(replaced: object, holder: Part): Map<unknown, Part> {
  const found = new Set<Part>()
  const visit = (item: object): object => {
    const part = parts.get(item)
    if (part && (holder.isRoot || !part.isShared)) found.add(part)
    return item
  }
  if (parts.get(replaced)?.snapshot) visit(replaced)
  // The loop also reaches the parts that are added while it runs.
  for (const part of found) part.replaceInside(visit)
  return new Map([...found].map((part) => [part.snapshot, part]))
}

/** Whether `holder` has the part in more than one place. */
function isAlsoElsewhere(part: Part, holder: Part): boolean {
  // Counting reads all of the holder, which for each of many rows would take quadratic time.
  if (!part.mayRepeat) return false
  let places = 0
  holder.replaceInside((item) => {
    if (item === part.raw || item === part.proxy) places++
    return item
  })
  return places > 1
}

/** Whether writing `value` over `current` would change nothing. */
export function isSame(current: unknown, value: unknown): boolean {
  if (Object.is(current, value)) return true
  const part = isObject(value) ? parts.get(current as object) : undefined
  return (
    !!part && (part === parts.get(value as object) || (!part.isStale && part.snapshot === value))
  )
}

/** Whether `sought` means the stored `item`: as it was put in, as its proxy or as its snapshot. */
export function standsFor(sought: object, item: unknown): boolean {
  if (item === sought) return true
  const part = parts.get(item as object)
  return !!part && [part.raw, part.proxy, part.snapshot, part.source].includes(sought)
}
