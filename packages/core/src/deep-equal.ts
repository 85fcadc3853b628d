import { builtInType, elementsOf, hasKey, keysOf } from './content.ts'

type Fields = Record<PropertyKey, unknown>
type Collection = Map<unknown, unknown> | Set<unknown>

/** A comparison yields the comparisons that it depends on, and is resumed with their results. */
type Comparison = Generator<Comparison, boolean, boolean>

/** Up to this many pairs, comparing one twice is cheaper than remembering them all. */
const UNREMEMBERED_PAIRS = 200

/**
 * Compares by content: plain objects, arrays, `Map`, `Set`, `Date`, `RegExp`, `URL`, typed arrays,
 * `ArrayBuffer` and `DataView`, at any depth and with cycles. Two instances of one class with an
 * `equals` method are asked. Everything else is compared with `Object.is`.
 */
export function deepEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true

  // Pairs that were met before are taken to be equal, which ends cycles. If they are not, the
  // comparison that first met them says so.
  const assumed = new Map<object, Set<object>>()
  const trail: [Set<object>, object][] = []
  let pairs = 0

  function isAssumed(left: object, right: object): boolean {
    const partners = assumed.get(left) ?? new Set()
    if (partners.has(right)) return true
    assumed.set(left, partners.add(right))
    trail.push([partners, right])
    return false
  }

  /** Compares the pairs in a flat list, to which it adds the pairs of their parts. */
  function* compare(pending: unknown[]): Comparison {
    while (pending.length) {
      const right = pending.pop()
      const left = pending.pop()
      if (!isObject(left) || !isObject(right)) return false
      const type = builtInType(left)
      if (type !== builtInType(right)) return false

      const parts: unknown[] = []
      if (type === 'Map' || type === 'Set') {
        if (isAssumed(left, right)) continue
        if (!(yield pairUp(left as Collection, right as Collection, parts))) return false
      } else if (!compareSurface(type, left, right, parts)) {
        return false
      } else if (parts.length && (pairs += parts.length) > UNREMEMBERED_PAIRS) {
        if (isAssumed(left, right)) continue
      }
      for (const part of parts) pending.push(part)
    }
    return true
  }

  /** Finds each entry's partner: by look-up for a primitive key, and by trial for an object. */
  function* pairUp(left: Collection, right: Collection, parts: unknown[]): Comparison {
    if (left.size !== right.size) return false
    const loose: unknown[] = []
    for (const [key, value] of left.entries()) {
      if (isObject(key)) loose.push([key, value])
      else if (!right.has(key)) return false
      else if ('get' in right && !addPair(value, right.get(key), parts)) return false
    }
    // Both lists are searched from the end, so entries in the same order take linear time.
    const candidates = [...right.entries()].filter(([key]) => isObject(key))
    for (const entry of loose.reverse()) {
      let index = candidates.length
      const mark = trail.length
      while (index-- && !(yield compare([entry, candidates[index]]))) {
        // What a failed trial assumed may be false.
        for (const [partners, partner] of trail.splice(mark)) partners.delete(partner)
      }
      if (index < 0) return false
      candidates.splice(index, 1)
    }
    return true
  }

  // Our own call stack, which has no limit of depth.
  const calls = [compare([a, b])]
  let result = true
  for (let call; (call = calls.pop());) {
    const step = call.next(result)
    if (step.done) result = step.value
    else calls.push(call, step.value)
  }
  return result
}

/** Compares what takes no descent, and adds the pairs of objects that are left to `parts`. */
function compareSurface(
  type: string | undefined,
  left: object,
  right: object,
  parts: unknown[],
): boolean {
  switch (type) {
    case 'Object':
      return compareFields(left as Fields, right as Fields, parts)
    case 'Array':
      return compareElements(left as unknown[], right as unknown[], parts)
    case 'Date':
      return Object.is(+left, +right)
    case 'RegExp':
    case 'URL':
      return (left as URL).toString() === (right as URL).toString()
  }
  if (Object.getPrototypeOf(left) !== Object.getPrototypeOf(right)) return false
  if (type === 'View' || type === 'ArrayBuffer') {
    return compareElements(elementsOf(left), elementsOf(right), parts)
  }
  const { equals } = left as Fields
  return typeof equals === 'function' && equals.call(left, right) === true
}

function compareFields(left: Fields, right: Fields, parts: unknown[]): boolean {
  const keys = keysOf(left)
  const rightKeys = keysOf(right)
  return (
    keys.length === rightKeys.length &&
    keys.every(
      (key, index) =>
        (key === rightKeys[index] || hasKey(right, key)) && addPair(left[key], right[key], parts),
    )
  )
}

function compareElements(
  left: ArrayLike<unknown>,
  right: ArrayLike<unknown>,
  parts: unknown[],
): boolean {
  if (left.length !== right.length) return false
  for (let index = 0; index < left.length; index++) {
    if (!addPair(left[index], right[index], parts)) return false
  }
  return true
}

/** False if the two are known to differ. Two different objects are left for later. */
function addPair(left: unknown, right: unknown, parts: unknown[]): boolean {
  return Object.is(left, right) || (isObject(left) && parts.push(left, right) > 0)
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}
