import { isObject, kindOf, replaceInside, shallowCopy, type Kind } from './parts/containers.ts'
import { parts } from './parts/part.ts'
import { hasReadLive } from './parts/readers.ts'
import { trackSnapshot } from './snapshot.ts'

/**
 * How many containers of a result are searched if its function read no live state. It may still
 * hand on parts that were taken earlier, but a large result of plain data must stay cheap. If these
 * hold a live part, the rest is searched too.
 */
const SHORT_SEARCH = 64

/**
 * Replaces the live parts in the result of a hook's function with their snapshots, and depends on
 * those. Only the containers that lead to a live part are copied.
 */
export function toSnapshots(result: unknown): unknown {
  if (!isObject(result)) return result
  return replaceLiveParts(result, hasReadLive() ? Infinity : SHORT_SEARCH)
}

function replaceLiveParts(result: object, limit: number): object {
  const top = [result]
  const replacements = new Map<object, object>()
  const holders = new Map<object, object[]>([[top, []]])
  const toCopy = new Set<object>()

  // Both loops also reach what is added while they run.
  for (const container of holders.keys()) {
    replaceInside(container, kindOf(container) as Kind, (item) => {
      const part = parts.get(item)
      if (part?.proxy === item) {
        replacements.set(item, trackSnapshot(part))
        toCopy.add(container)
      } else if (holders.has(item)) holders.get(item)?.push(container)
      else if (holders.size <= limit && !Object.isFrozen(item) && kindOf(item)) {
        holders.set(item, [container])
      }
      return item
    })
  }
  if (toCopy.size > 0 && holders.size > limit) return replaceLiveParts(result, Infinity)
  for (const container of toCopy) {
    replacements.set(container, shallowCopy(container, kindOf(container) as Kind))
    holders.get(container)?.forEach((holder) => toCopy.add(holder))
  }
  for (const container of toCopy) {
    const copy = replacements.get(container) as object
    replaceInside(copy, kindOf(copy) as Kind, (item) => replacements.get(item) ?? item)
  }
  return replacements.get(result) ?? result
}
