import { deepEqual } from '@x/core'
import { contentKey, isPlainObject } from '@x/core/internal'

/** Marks an element that has no partner in the earlier list. */
export const NEW = -1

/**
 * Works out which elements of two versions of a list are the same element, though they may have
 * moved or been edited. Partners have the same `id`, or else the same content, or else the same
 * position after a pair of partners.
 *
 * @returns For each element of `later`, the index of its partner in `earlier`, or `NEW`.
 */
export function pairElements(earlier: readonly unknown[], later: readonly unknown[]): number[] {
  const partners = new Array<number>(later.length).fill(NEW)
  let [start, earlierEnd, laterEnd] = [0, earlier.length, later.length]
  for (; start < earlierEnd && start < laterEnd; start++) {
    if (!isPair(earlier[start], later[start])) break
    partners[start] = start
  }
  while (start < earlierEnd && start < laterEnd) {
    if (!isPair(earlier[earlierEnd - 1], later[laterEnd - 1])) break
    partners[--laterEnd] = --earlierEnd
  }

  const free = new Set<number>()
  const byLabel = new Map<unknown, number[]>()
  for (let index = earlierEnd - 1; index >= start; index--) {
    const label = labelOf(earlier[index])
    free.add(index)
    if (!byLabel.get(label)?.push(index)) byLabel.set(label, [index])
  }
  for (let index = start; index < laterEnd && free.size; index++) {
    const partner = byLabel.get(labelOf(later[index]))?.pop() ?? NEW
    partners[index] = partner
    free.delete(partner)
  }

  let previous = start - 1
  for (let index = start; index < laterEnd; index++) {
    const next = previous + 1
    const isEdited =
      partners[index] === NEW &&
      idFieldOf(later[index]) === undefined &&
      idFieldOf(earlier[next]) === undefined &&
      free.delete(next)
    if (isEdited) partners[index] = next
    if (partners[index] !== NEW) previous = partners[index] as number
  }
  return partners
}

function idFieldOf(element: unknown): string | number | undefined {
  const id = isPlainObject(element) ? element.id : undefined
  return typeof id === 'string' || typeof id === 'number' ? id : undefined
}

function isPair(earlier: unknown, later: unknown): boolean {
  if (earlier === later) return true
  const id = idFieldOf(earlier)
  return id === undefined ? deepEqual(earlier, later) : id === idFieldOf(later)
}

/** Equal for elements that are partners. One whose content has no key is known by its identity. */
function labelOf(element: unknown): unknown {
  const id = idFieldOf(element)
  try {
    return id === undefined ? contentKey('element', element) : `id ${typeof id} ${id}`
  } catch {
    return element
  }
}
