import { builtInType, keysOf, setOwn } from '@x/core/internal'

/** The kinds of object whose content is observed. */
export type Kind = 'object' | 'array' | 'map' | 'set'

/** A plain object or an array, seen as something with keys. */
export type Fields = Record<PropertyKey, unknown>

export type Collection = Map<unknown, unknown> | Set<unknown>

export type Method = (this: object, ...parameters: unknown[]) => unknown

/** Stands for the value of a key that is not there, or of a hole in an array. */
export const ABSENT = Symbol('absent')

/**
 * A snapshot holds what its getters gave at the time. Their definitions are kept here, so that a
 * copy of the snapshot can compute again.
 */
export const gettersOfSnapshots = new WeakMap<object, Map<PropertyKey, PropertyDescriptor>>()

const KINDS: Record<string, Kind | undefined> = {
  Object: 'object',
  Array: 'array',
  Map: 'map',
  Set: 'set',
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

/** The kind of a container. Class instances have none, even if they extend a built-in type. */
export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Array.prototype) return 'array'
  const kind = prototype === Object.prototype ? 'object' : KINDS[builtInType(value) ?? '']
  return kind === 'object' && onlyLooksPlain(value) ? undefined : kind
}

/** React's elements, lazy components and contexts, Vue's nodes and modules do not survive a copy. */
function onlyLooksPlain(value: object): boolean {
  return (
    typeof (value as Fields).$$typeof === 'symbol' ||
    '__v_isVNode' in value ||
    Symbol.toStringTag in value
  )
}

/** Whether a value that is no container can change inside, as a Date or a class instance can. */
export function isMutableInstance(value: unknown): boolean {
  return isObject(value) && !Object.isFrozen(value)
}

export function isCollection(kind: Kind | undefined): boolean {
  return kind === 'map' || kind === 'set'
}

export function isIndex(key: unknown): key is string {
  // Most names start with a letter, which is much quicker to see than to convert them.
  return typeof key === 'string' && key < ':' && String(Number(key) >>> 0) === key
}

/** The definition of an own property. For a getter of a snapshot it is the getter, not its value. */
export function fieldOf(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  return gettersOfSnapshots.get(object)?.get(key) ?? Reflect.getOwnPropertyDescriptor(object, key)
}

export function isAccessor(field: PropertyDescriptor | undefined): boolean {
  return field !== undefined && !('value' in field)
}

/** The same as `Reflect.ownKeys`, which takes twice as long in V8. */
export function ownKeys(object: object): (string | symbol)[] {
  const names = Object.getOwnPropertyNames(object)
  const symbols = Object.getOwnPropertySymbols(object)
  return symbols.length > 0 ? [...names, ...symbols] : names
}

/**
 * Copies the fields of an array, a Map or a Set that are no elements, such as the `index` of a match.
 * @returns How many there were.
 */
export function copyExtraKeys(from: object, to: object): number {
  const keys = keysOf(from)
  let first = keys.length
  while (first > 0 && !isIndex(keys[first - 1])) first--
  for (const key of keys.slice(first)) setOwn(to, key, (from as Fields)[key])
  return keys.length - first
}

/** An object without properties, and without a prototype if `model` has none. */
export function emptyLike(model: object): Fields {
  return Object.getPrototypeOf(model) ? {} : (Object.create(null) as Fields)
}

/**
 * A copy of an object that has neither getters nor hidden properties.
 * @param mayClone A bare spread is the quickest, since V8 clones the object. But each clone that is
 *   frozen gets a hidden class of its own, which outweighs a small object and slows all who read it.
 */
export function copyFields(object: object, mayClone = true): Fields {
  if (!Object.getPrototypeOf(object)) return { __proto__: null, ...object }
  return mayClone ? { ...object } : { __proto__: Object.prototype, ...object }
}

/** A writable copy, one level deep. Holes, getters and hidden properties stay what they are. */
export function shallowCopy(container: object, kind: Kind): object {
  if (kind === 'object') {
    const copy = emptyLike(container)
    for (const key of ownKeys(container)) {
      defineField(copy, key, fieldOf(container, key) as PropertyDescriptor)
    }
    return copy
  }
  const copy =
    kind === 'array'
      ? copyArray(container as unknown[])
      : kind === 'map'
        ? new Map(container as Map<unknown, unknown>)
        : new Set(container as Set<unknown>)
  copyExtraKeys(container, copy)
  return copy
}

/** The copy belongs to this realm, wherever the original is from. */
export function copyArray(items: readonly unknown[]): unknown[] {
  return Array.prototype.slice.call(items)
}

/** Gives `object` a property like `field` that can be changed and deleted. */
export function defineField(object: object, key: PropertyKey, field: PropertyDescriptor): void {
  if (isAccessor(field)) Object.defineProperty(object, key, { ...field, configurable: true })
  else if (field.enumerable) setOwn(object, key, field.value)
  else Object.defineProperty(object, key, { ...field, configurable: true, writable: true })
}

/** The members of a Set, or the keys and values of a Map by turns. */
export function flatten(collection: Collection): unknown[] {
  if ('add' in collection) return [...collection]
  const items: unknown[] = []
  collection.forEach((value, key) => items.push(key, value))
  return items
}

/** Replaces the content of a collection with `items`, in the form that `flatten` gives. */
export function refill(collection: Collection, items: readonly unknown[]): void {
  collection.clear()
  for (let index = 0; index < items.length;) {
    if ('add' in collection) collection.add(items[index++])
    else collection.set(items[index++], items[index++])
  }
}

/**
 * Replaces each object directly inside `container` with what `replace` gives for it. It runs no
 * getter, and passes over a property that cannot be changed.
 * @param plainKeys The keys of an object, if it is known to have no getters. That is much quicker.
 */
export function replaceInside(
  container: object,
  kind: Kind,
  replace: (item: object) => unknown,
  plainKeys?: readonly PropertyKey[],
): void {
  if (kind === 'object') {
    for (const key of plainKeys ?? ownKeys(container)) {
      const item: unknown = plainKeys
        ? (container as Fields)[key]
        : Reflect.getOwnPropertyDescriptor(container, key)?.value
      if (!isObject(item)) continue
      const value = replace(item)
      if (value !== item) Reflect.defineProperty(container, key, { value })
    }
    return
  }
  const items = kind === 'array' ? (container as unknown[]) : flatten(container as Collection)
  let hasChanged = false
  for (let index = 0; index < items.length; index++) {
    const item = items[index]
    if (!isObject(item)) continue
    const replacement = replace(item)
    if (replacement !== item) hasChanged = Reflect.set(items, index, replacement)
  }
  if (hasChanged && kind !== 'array') refill(container as Collection, items)
}

/** The enumerable keys of a plain object or its snapshot, apart from those of getters. */
export function dataKeys(object: object): PropertyKey[] {
  return keysOf(object).filter((key) => !isAccessor(fieldOf(object, key)))
}
