import { builtInType, isPlainObject, keysOf, refuse } from '@x/core/internal'

// What JSON cannot say is written as a tag: an object with one key, which starts with one `$`.
// A key of the data's own that starts with `$` is written with one more.

/** A value that `JSON.stringify` and `JSON.parse` leave as it is. */
export type Json = string | number | boolean | null | Json[] | { [name: string]: Json }

const NUMBERS: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0']

/** Copies data into JSON, or throws a `TypeError` with the path to a part that would not come back. */
export function encode(value: unknown, path: string, ancestors: readonly object[] = []): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (value === undefined) return { $undefined: true }
  if (typeof value === 'bigint') return { $bigint: String(value) }
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $number: '-0' }
    return Number.isFinite(value) ? value : { $number: String(value) }
  }
  if (typeof value === 'object') {
    if (ancestors.includes(value)) refuse(path, 'free of cycles', value)
    const json = encodeObject(value, path, [...ancestors, value])
    if (json) return json
  }
  return refuse(path, 'plain data, a Date, a Map or a Set', value)
}

function encodeObject(value: object, path: string, ancestors: object[]): Json | undefined {
  const type = builtInType(value)
  const names = keysOf(value)
  const items = (): Json[] =>
    Array.from(value as Iterable<unknown>, (item, index) =>
      encode(item, `${path}[${index}]`, ancestors),
    )

  if (type === 'Object') {
    const fields = Object.fromEntries(
      names.map((name) => {
        if (typeof name !== 'string') refuse(`a key of ${path}`, 'a string', name)
        const field = encode(Reflect.get(value, name), `${path}.${name}`, ancestors)
        return [name.startsWith('$') ? `$${name}` : name, field]
      }),
    )
    return Object.getPrototypeOf(value) ? fields : { $nullPrototype: fields }
  }
  if (type === 'Array') {
    const isDense =
      names.length === (value as unknown[]).length &&
      names.every((name, index) => name === String(index))
    return isDense ? items() : refuse(path, 'an array without holes or other fields', value)
  }
  // The other types have no place for fields.
  if (names.length) return undefined
  if (type === 'Date') return { $date: (value as Date).toJSON() }
  if (type === 'Map') return { $map: items() }
  return type === 'Set' ? { $set: items() } : undefined
}

/** Makes new data from what `encode` wrote, and throws a `TypeError` with the path to anything else. */
export function decode(json: unknown, path: string): unknown {
  if (json === null || typeof json === 'string' || typeof json === 'boolean') return json
  if (Number.isFinite(json)) return json
  if (Array.isArray(json)) return Array.from(json, (item, at) => decode(item, `${path}[${at}]`))
  if (!isPlainObject(json)) return refuseDamaged(path, json)

  const fields = Object.entries(json)
  const [first] = fields
  if (fields.length === 1 && first && isTag(first[0])) return decodeTag(...first, path)
  return decodeFields(json, path)
}

function decodeFields(json: object, path: string): object {
  return Object.fromEntries(
    Object.entries(json).map(([name, field]) => {
      if (isTag(name)) refuseDamaged(`${path}.${name}`, field)
      return [name.replace(/^\$/, ''), decode(field, `${path}.${name}`)]
    }),
  )
}

function decodeTag(tag: string, content: unknown, parent: string): unknown {
  const path = `${parent}.${tag}`
  if (tag === '$undefined' && content === true) return undefined
  if (tag === '$number' && NUMBERS.includes(content)) return Number(content)
  if (tag === '$bigint' && typeof content === 'string' && /^-?\d+$/.test(content)) {
    return BigInt(content)
  }
  if (tag === '$date') {
    // An invalid date is written as `null`. Writing it again catches what `Date` only guessed at.
    const date = new Date(typeof content === 'string' ? content : NaN)
    if (date.toJSON() === content) return date
  }
  if (tag === '$nullPrototype' && isPlainObject(content)) {
    return Object.setPrototypeOf(decodeFields(content, path), null)
  }
  if (Array.isArray(content)) {
    if (tag === '$set') return new Set(decode(content, path) as unknown[])
    if (tag === '$map' && content.every((pair) => Array.isArray(pair) && pair.length === 2)) {
      return new Map(decode(content, path) as [unknown, unknown][])
    }
  }
  return refuseDamaged(path, content)
}

function isTag(name: string): boolean {
  return /^\$(?!\$)/.test(name)
}

function refuseDamaged(path: string, found: unknown): never {
  return refuse(path, 'as dehydrate writes it', found, TypeError)
}
