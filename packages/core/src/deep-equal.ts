import { builtInType, elementsOf, hasKey, keysOf } from './internal/values/content.ts'

type Fields = Record<PropertyKey, unknown>
type Collection = Map<unknown, unknown> | Set<unknown>

/** Entries of two Maps or Sets whose keys are objects, so that partners are found only by trial. */
type LooseEntries = [left: unknown[], right: unknown[]]

/** A search yields the trials that it depends on, and is resumed with their results. */
type Search = Generator<Search, boolean, boolean>

/**
 * What a search has left to do. It is a literal and not a class, because V8 drops the code that it
 * has optimised for a class whenever a collection finds no instance alive.
 */
interface Work {
  /** Pairs that are still to be compared, flat. */
  readonly pairs: unknown[]
  readonly loose: LooseEntries[]
  /** How many values may yet be compared before a pair is remembered. */
  credit: number
}

/** Pairs that were met before. They count as equal: if they are not, that shows elsewhere. */
type Assumed = Map<object, Set<object>>

/** The assumptions in order, so that those of a failed trial can be taken back. */
type Trail = [partners: Set<object>, partner: object][]

/**
 * A cycle ends only when a pair is met that was recorded in `Assumed`. Recording every pair would
 * double the time for a tree, so one is recorded each time that this many values have been compared.
 * That still bounds the work that cycles and shared parts can cause.
 */
const VALUES_PER_MEMORY = 128

/**
 * Compares by content: plain objects, arrays, `Map`, `Set`, `Date`, `RegExp`, `URL`, typed arrays,
 * `ArrayBuffer` and `DataView`, at any depth and with cycles. Two instances of one class with an
 * `equals` method are asked. Everything else is compared with `Object.is`.
 *
 * @example
 * deepEqual({ tags: new Set(['a', 'b']) }, { tags: new Set(['b', 'a']) }) // true
 */
export function deepEqual(a: unknown, b: unknown): boolean {
  let result = Object.is(a, b)
  // Recursion would overflow the call stack on a deeply nested value, so the searches are a list.
  const searches = result || !isObject(a) ? [] : [compare(a, b, new Map(), [])]
  for (let search; (search = searches.pop());) {
    const step = search.next(result)
    if (step.done) result = step.value
    else searches.push(search, step.value)
  }
  return result
}

/** Compares all that has a known partner, and then finds one for each entry that was left loose. */
function* compare(a: unknown, b: unknown, assumed: Assumed, trail: Trail): Search {
  const pairs = [a, b]
  const work: Work = { pairs, loose: [], credit: VALUES_PER_MEMORY }
  while (pairs.length) {
    const right = pairs.pop()
    const left = pairs.pop()
    if (!isObject(left) || !isObject(right)) return false
    let partners = assumed.get(left)
    if (partners?.has(right)) continue
    if (!open(work, left, right)) return false
    if (work.credit <= 0) {
      work.credit = VALUES_PER_MEMORY
      assumed.set(left, (partners ??= new Set()).add(right))
      trail.push([partners, right])
    }
  }

  for (const [entries, candidates] of work.loose) {
    // Both lists are taken from the end, so entries in the same order take linear time.
    for (const entry of entries.reverse()) {
      const mark = trail.length
      let index = candidates.length
      while (index-- && !(yield compare(entry, candidates[index], assumed, trail))) {
        for (const [partners, partner] of trail.splice(mark)) partners.delete(partner)
      }
      if (index < 0) return false
      candidates.splice(index, 1)
    }
  }
  return true
}

/** Compares two objects' own content, and leaves the objects in them for later. */
function open(work: Work, left: object, right: object): boolean {
  const type = builtInType(left)
  if (type !== builtInType(right)) return false
  switch (type) {
    case 'Object':
      return addFields(work, left as Fields, right as Fields)
    case 'Array':
      return addElements(work, left as unknown[], right as unknown[])
    case 'Map':
    case 'Set':
      return addEntries(work, left as Collection, right as Collection)
    case 'Date':
      return Object.is(+left, +right)
    case 'RegExp':
    case 'URL':
      return (left as URL).toString() === (right as URL).toString()
  }
  if (type === 'View' || type === 'ArrayBuffer') {
    const isSameKind = left.constructor.name === right.constructor.name
    return isSameKind && addElements(work, elementsOf(left), elementsOf(right))
  }
  if (Object.getPrototypeOf(left) !== Object.getPrototypeOf(right)) return false
  const { equals } = left as Fields
  return typeof equals === 'function' && equals.call(left, right) === true
}

function addFields(work: Work, left: Fields, right: Fields): boolean {
  const rightKeys = keysOf(right)
  let index = 0
  for (const key of keysOf(left)) {
    if (key !== rightKeys[index++] && !hasKey(right, key)) return false
    if (!add(work, left[key], right[key])) return false
  }
  return index === rightKeys.length
}

function addElements(work: Work, left: ArrayLike<unknown>, right: ArrayLike<unknown>): boolean {
  if (left.length !== right.length) return false
  for (let index = 0; index < left.length; index++) {
    if (!add(work, left[index], right[index])) return false
  }
  return true
}

function addEntries(work: Work, left: Collection, right: Collection): boolean {
  if (left.size !== right.size) return false
  for (const key of left.keys()) {
    if (isObject(key)) continue
    if (!right.has(key) || !add(work, valueAt(left, key), valueAt(right, key))) return false
  }
  const loose: LooseEntries = [looseEntries(left, right), looseEntries(right, left)]
  work.loose.push(loose)
  // Each trial is a new search, so a cycle through these entries ends only if they are remembered.
  work.credit = 0
  return loose[0].length === loose[1].length
}

/** The entries whose keys are objects, except those that `other` has too. */
function looseEntries(from: Collection, other: Collection): unknown[] {
  return [...from.keys()]
    .filter(isObject)
    .filter((key) => !other.has(key) || !Object.is(valueAt(from, key), valueAt(other, key)))
    .map((key) => [key, valueAt(from, key)])
}

function valueAt(from: Collection, key: unknown): unknown {
  return 'get' in from && from.get(key)
}

/** False if the two are known to differ. */
function add(work: Work, left: unknown, right: unknown): boolean {
  work.credit--
  return Object.is(left, right) || (isObject(left) && work.pairs.push(left, right) > 0)
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}
