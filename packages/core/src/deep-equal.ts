import { builtInType, elementsOf, hasKey, keysOf } from './content.ts'

type Fields = Record<PropertyKey, unknown>
type Collection = Map<unknown, unknown> | Set<unknown>

/** Entries of two Maps or Sets whose keys are objects, so that partners are found only by trial. */
type LooseEntries = [left: unknown[], right: unknown[]]

/** A search yields the trials that it depends on, and is resumed with their results. */
type Search = Generator<Search, boolean, boolean>

/**
 * One pair is remembered for this many values compared. Remembering every pair would double the
 * time for a tree; this still bounds the work that cycles and shared parts can cause.
 */
const VALUES_PER_MEMORY = 128

/**
 * Compares by content: plain objects, arrays, `Map`, `Set`, `Date`, `RegExp`, `URL`, typed arrays,
 * `ArrayBuffer` and `DataView`, at any depth and with cycles. Two instances of one class with an
 * `equals` method are asked. Everything else is compared with `Object.is`.
 */
export function deepEqual(a: unknown, b: unknown): boolean {
  return Object.is(a, b) || new Comparison().run(a, b)
}

/** Keeps its own stacks instead of recursing, so that depth has no limit. */
class Comparison {
  /** Pairs that are still to be compared, flat. */
  #pending: unknown[] = []
  #loose: LooseEntries[] = []
  /** Pairs that were met before. They count as equal: if they are not, that shows elsewhere. */
  #assumed: Map<object, Set<object>> | undefined
  /** The assumptions in order, so that those of a failed trial can be taken back. */
  readonly #trail: [partners: Set<object>, partner: object][] = []
  #compared = 0

  run(a: unknown, b: unknown): boolean {
    let result = this.#walk(a, b)
    const searches = result && this.#loose.length ? [this.#pairLoose()] : []
    for (let search; (search = searches.pop());) {
      const step = search.next(result)
      if (step.done) result = step.value
      else searches.push(search, step.value)
    }
    return result
  }

  /** Compares everything but loose entries, which it collects. */
  #walk(a: unknown, b: unknown): boolean {
    const pending = (this.#pending = [a, b])
    this.#loose = []
    while (pending.length) {
      const right = pending.pop()
      const left = pending.pop()
      if (!isObject(left) || !isObject(right)) return false
      if (this.#assumed?.get(left)?.has(right)) continue
      if (!this.#open(left, right)) return false
      if (this.#compared > VALUES_PER_MEMORY) this.#assume(left, right)
    }
    return true
  }

  /** Finds a partner for each entry that the last walk left loose. */
  *#pairLoose(): Search {
    for (const [entries, candidates] of this.#loose) {
      // Both lists are taken from the end, so entries in the same order take linear time.
      for (const entry of entries.reverse()) {
        const mark = this.#trail.length
        let index = candidates.length
        while (index-- && !(this.#walk(entry, candidates[index]) && (yield this.#pairLoose()))) {
          for (const [partners, partner] of this.#trail.splice(mark)) partners.delete(partner)
        }
        if (index < 0) return false
        candidates.splice(index, 1)
      }
    }
    return true
  }

  #assume(left: object, right: object): void {
    const partners = (this.#assumed ??= new Map<object, Set<object>>()).get(left) ?? new Set()
    this.#assumed.set(left, partners.add(right))
    this.#trail.push([partners, right])
    this.#compared = 0
  }

  /** Compares two objects' own content, and leaves the objects in them for later. */
  #open(left: object, right: object): boolean {
    const type = builtInType(left)
    if (type !== builtInType(right)) return false
    switch (type) {
      case 'Object':
        return this.#addFields(left as Fields, right as Fields)
      case 'Array':
        return this.#addElements(left as unknown[], right as unknown[])
      case 'Map':
      case 'Set':
        return this.#addEntries(left as Collection, right as Collection)
      case 'Date':
        return Object.is(+left, +right)
      case 'RegExp':
      case 'URL':
        return (left as URL).toString() === (right as URL).toString()
    }
    if (Object.getPrototypeOf(left) !== Object.getPrototypeOf(right)) return false
    if (type === 'View' || type === 'ArrayBuffer') {
      return this.#addElements(elementsOf(left), elementsOf(right))
    }
    const { equals } = left as Fields
    return typeof equals === 'function' && equals.call(left, right) === true
  }

  #addFields(left: Fields, right: Fields): boolean {
    const keys = keysOf(left)
    const rightKeys = keysOf(right)
    let index = 0
    for (const key of keys) {
      if (key !== rightKeys[index++] && !hasKey(right, key)) return false
      if (!this.#add(left[key], right[key])) return false
    }
    return index === rightKeys.length
  }

  #addElements(left: ArrayLike<unknown>, right: ArrayLike<unknown>): boolean {
    if (left.length !== right.length) return false
    for (let index = 0; index < left.length; index++) {
      if (!this.#add(left[index], right[index])) return false
    }
    return true
  }

  #addEntries(left: Collection, right: Collection): boolean {
    if (left.size !== right.size) return false
    const loose: LooseEntries = [[], []]
    const get = (from: Collection, key: unknown): unknown => 'get' in from && from.get(key)
    for (const [side, from] of [left, right].entries()) {
      for (const key of from.keys()) {
        const inBoth = left.has(key) && right.has(key)
        if (!isObject(key)) {
          if (!inBoth || (!side && !this.#add(get(left, key), get(right, key)))) return false
        } else if (!inBoth || !Object.is(get(left, key), get(right, key))) {
          loose[side]?.push([key, get(from, key)])
        }
      }
    }
    this.#loose.push(loose)
    this.#assume(left, right)
    return true
  }

  /** False if the two are known to differ. */
  #add(left: unknown, right: unknown): boolean {
    this.#compared++
    return Object.is(left, right) || (isObject(left) && this.#pending.push(left, right) > 0)
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}
