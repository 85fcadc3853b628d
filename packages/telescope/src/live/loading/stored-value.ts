import { shallowEqual } from '@x/core'
import { setOwn } from '@x/core/internal'
import {
  dataKeys,
  emptyLike,
  flatten,
  isCollection,
  refill,
  shallowCopy,
  type Collection,
  type Fields,
} from '../parts/containers.ts'
import type { Part } from '../parts/part.ts'

/** For each part with getters in it, its last stored value and the snapshot that it was made from. */
const cache = new WeakMap<Part, { readonly snapshot: object; value: object }>()

/**
 * The snapshot of a part without getters and hidden properties, which are not stored. The snapshot
 * must be up to date. The result keeps its identity while only the results of getters change.
 */
export function storedValueOf(part: Part): object {
  const { kind } = part
  const { specialChildren } = part.extras
  const snapshot = part.snapshot as object
  if (!part.isSpecial) return snapshot
  const earlier = cache.get(part)
  if (earlier?.snapshot === snapshot) return earlier.value

  const value = kind === 'object' ? emptyLike(snapshot) : shallowCopy(snapshot, kind)
  // It is entered before it is filled, so that a cycle ends here.
  const entry = { snapshot, value }
  cache.set(part, entry)
  if (kind === 'object') {
    for (const key of dataKeys(snapshot)) {
      const child = specialChildren?.get(key)
      setOwn(value, key, child ? storedValueOf(child) : (snapshot as Fields)[key])
    }
  } else {
    const items = isCollection(kind) ? flatten(value as Collection) : (value as unknown[])
    specialChildren?.forEach((child, index) => (items[index as number] = storedValueOf(child)))
    if (isCollection(kind)) refill(value as Collection, items)
  }
  entry.value = earlier && isUnchanged(earlier.value, value) ? earlier.value : Object.freeze(value)
  return entry.value
}

function isUnchanged(earlier: object, value: object): boolean {
  const inOrder = (container: object): unknown[] =>
    Symbol.iterator in container ? [...(container as Collection)].flat() : Object.keys(container)
  return shallowEqual(earlier, value) && shallowEqual(inOrder(earlier), inOrder(value))
}
