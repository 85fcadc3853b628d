// Tagged JSON is the text in which `persist` and a dehydrated or stored cache keep values. It is plain
// JSON, except that what JSON cannot say becomes an object with one key that starts with `$`:
//
//     { seen: new Set([1]), $id: NaN }    is    {"seen":{"$set":[1]},"$$id":{"$number":"NaN"}}
//
// This file writes it, and `decode.ts` reads it with the help of `date.ts`. Both keep to the bounds in
// `limits.ts`, so whatever is written can be read again. Users have this text in storage, so the
// meaning of a tag can never change. `byte-order-mark.ts` is apart: it serves those who decode bytes.

import { builtInType, keysOf } from '../values/content.ts'
import {
  describePath,
  MAX_DEPTH,
  MAX_DIGITS,
  MAX_LENGTH,
  tooDeep,
  tooLong,
  type Path,
} from './limits.ts'

/** Parts from this length up are reused where they are shared, or sharing could take exponential time. */
const REUSED_LENGTH = 1000

/** The length of `{"$hole":true}`. */
const HOLE_LENGTH = 14

/** One call of `toTagged`. Its steps take this and are no closures, which V8 could not inline. */
interface Walk {
  readonly path: Path
  readonly ancestors: unknown[]
  readonly written: Map<unknown, { json: unknown; length: number; depth: number }>
  /** The text so far would have at least this many characters. */
  length: number
}

/**
 * Writes a value as JSON text, or throws an error with the path from `name` to what it cannot write.
 * Persisted values and dehydrated queries hold this text, so it is a stored format.
 */
export function encodeTagged(root: unknown, name = 'value'): string {
  const json = toTagged(root, name)
  let text: string
  try {
    text = JSON.stringify(json)
  } catch {
    // It is past the longest string that the engine can make.
    throw tooLong()
  }
  if (text.length > MAX_LENGTH) throw tooLong()
  return text
}

/**
 * Copies a value into one that JSON leaves as it is, or throws as `encodeTagged` does. What JSON
 * cannot say becomes a tag: an object with one key, which starts with one `$`.
 */
export function toTagged(root: unknown, name = 'value'): unknown {
  return write({ path: [name], ancestors: [], written: new Map(), length: 0 }, root)
}

function refuseValue(walk: Walk, what: string, Failure = TypeError): never {
  throw new Failure(`Cannot store ${what} at ${describePath(walk.path)}`)
}

function writeAt(walk: Walk, step: string | number, value: unknown): unknown {
  // Any value takes a character, and so does the comma or the bracket after it.
  walk.length += typeof value === 'string' ? value.length + 2 : 2
  if (walk.length > MAX_LENGTH) throw tooLong()
  if (isKeptAsItIs(value)) return value
  walk.path.push(step)
  const json = write(walk, value)
  walk.path.pop()
  return json
}

function write(walk: Walk, value: unknown): unknown {
  if (isKeptAsItIs(value)) return value
  switch (typeof value) {
    case 'object':
      return writeObject(walk, value as object)
    case 'number':
      return { $number: value === 0 ? '-0' : String(value) }
    case 'undefined':
      return { $undefined: true }
    case 'bigint': {
      const digits = String(value)
      if (digits.replace('-', '').length > MAX_DIGITS) {
        refuseValue(walk, `a bigint past the limit of ${MAX_DIGITS} digits`, RangeError)
      }
      walk.length += digits.length
      return { $bigint: digits }
    }
    default:
      return refuseValue(walk, `a ${typeof value}`)
  }
}

function writeObject(walk: Walk, value: object): unknown {
  const { ancestors, written } = walk
  const depth = ancestors.length
  const known = written.size ? written.get(value) : undefined
  if (known && depth <= known.depth) {
    walk.length += known.length
    return known.json
  }
  const type = builtInType(value)
  const start = walk.length
  if (ancestors.includes(value)) refuseValue(walk, 'a cycle')
  if (depth === MAX_DEPTH && type !== 'Date') throw tooDeep()
  ancestors.push(value)
  const json = type === 'Object' ? writeFields(walk, value) : writeBuiltIn(walk, value, type)
  if (type !== 'Object' && hasFields(value)) {
    refuseValue(walk, `a field of its own on the ${String(type)}`)
  }
  ancestors.pop()
  const length = walk.length - start
  if (length >= REUSED_LENGTH) written.set(value, { json, length, depth })
  return json
}

function writeFields(walk: Walk, value: object): unknown {
  if (Object.getOwnPropertySymbols(value).length) refuseValue(walk, 'a symbol key')
  // Spreading is several times faster than adding the fields one by one, and most stay as they are.
  let json: Record<string, unknown> = { ...value }
  let hasDollar = false
  for (const key in json) {
    if (!Object.prototype.hasOwnProperty.call(json, key)) continue
    walk.length += key.length
    hasDollar ||= key.startsWith('$')
    const field = json[key]
    const part = writeAt(walk, key, field)
    if (part !== field) json[key] = part
  }
  if (hasDollar) {
    json = Object.fromEntries(
      Object.entries(json).map(([key, part]) => [key.startsWith('$') ? `$${key}` : key, part]),
    )
  }
  return Object.getPrototypeOf(value) ? json : { $nullPrototype: json }
}

function writeBuiltIn(walk: Walk, value: object, type: string | undefined): unknown {
  switch (type) {
    case 'Array':
      return writeItems(walk, value as unknown[])
    case 'Set':
      return { $set: writeItems(walk, [...(value as Set<unknown>)]) }
    case 'Date':
      return { $date: (value as Date).toJSON() }
    case 'Map':
      return {
        $map: [...(value as Map<unknown, unknown>)].map(([key, item], index) => {
          const step = typeof key === 'string' || typeof key === 'number' ? key : index
          return [writeAt(walk, step, key), writeAt(walk, step, item)]
        }),
      }
  }
  const { constructor } = value as { constructor?: { name: string } }
  return refuseValue(walk, `an instance of ${constructor?.name || 'a class'}`)
}

function writeItems(walk: Walk, items: unknown[]): unknown[] {
  if (items.length * 2 > MAX_LENGTH) throw tooLong()
  // Not `new Array(length)`: V8 marks that as having holes, and `JSON.stringify` is then much slower.
  const json = items.slice()
  for (let index = 0; index < items.length; index++) {
    if (index in items) json[index] = writeAt(walk, index, items[index])
    else if ((walk.length += HOLE_LENGTH) > MAX_LENGTH) throw tooLong()
    else json[index] = { $hole: true }
  }
  return json
}

function isKeptAsItIs(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0)
  return value === null || typeof value === 'string' || typeof value === 'boolean'
}

/** Whether it has keys besides an array's indices, which come first. Only plain objects store any. */
function hasFields(value: object): boolean {
  const keys = keysOf(value)
  const last = keys[keys.length - 1]
  if (last === undefined || !Array.isArray(value)) return last !== undefined
  return last !== `${value.length - 1}` && !/^\d+$/.test(String(last))
}
