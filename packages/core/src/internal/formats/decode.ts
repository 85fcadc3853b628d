// The steps are functions of the module, and not closures of each call, which V8 could not inline.

import { describeValue } from '../checks/checks.ts'
import { isPlainObject, setOwn } from '../values/plain-object.ts'
import { parseDate } from './date.ts'
import { describePath, LimitError, MAX_DEPTH, MAX_DIGITS, tooDeep, type Path } from './limits.ts'

const numbers: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0']

/** A key with one leading `$` is a tag. Users' keys that start with `$` are written with one more. */
function isTag(key: string): boolean {
  return key.startsWith('$') && !key.startsWith('$$')
}

function isJsonPrimitive(json: unknown): boolean {
  return (
    json === null || typeof json === 'string' || typeof json === 'boolean' || Number.isFinite(json)
  )
}

function isHole(json: unknown): boolean {
  return (
    (json as { $hole?: unknown } | null)?.$hole === true && Object.keys(json as object).length === 1
  )
}

/** Makes a new value from parsed, tagged JSON, or throws an error with the path from `name`. */
export function decodeTagged(root: unknown, name = 'value'): unknown {
  return read([name], root)
}

function refuseTag(path: Path, tag: string, problem = 'unknown or malformed'): never {
  throw new TypeError(`The tag ${describeValue(tag)} at ${describePath(path)} is ${problem}`)
}

function readAt(path: Path, step: string | number, json: unknown): unknown {
  path.push(step)
  const value = read(path, json)
  path.pop()
  return value
}

function read(path: Path, json: unknown): unknown {
  if (Array.isArray(json)) return readArray(path, json)
  if (isPlainObject(json)) return readObject(path, json)
  if (isJsonPrimitive(json)) return json
  throw new TypeError(`${describePath(path)} must be JSON, got ${describeValue(json)}`)
}

function enter(path: Path): void {
  if (path.length > MAX_DEPTH) throw tooDeep()
}

function readArray(path: Path, json: unknown[]): unknown[] {
  enter(path)
  const items = json.slice()
  for (let index = 0; index < items.length; index++) {
    const item = items[index]
    if (isJsonPrimitive(item) || !(index in items)) continue
    if (isHole(item)) Reflect.deleteProperty(items, index)
    else items[index] = readAt(path, index, item)
  }
  return items
}

function readObject(path: Path, json: Record<string, unknown>): unknown {
  // Spreading is several times faster than adding the fields one by one, and most stay as they are.
  const result = { ...json }
  for (const key in result) {
    if (!key.startsWith('$')) continue
    const keys = Object.keys(json)
    return keys.length === 1 && isTag(key)
      ? readTagged(path, key, json[key])
      : readFields(path, json, {})
  }
  enter(path)
  for (const key in result) {
    const part = result[key]
    if (!isJsonPrimitive(part) && Object.hasOwn(result, key)) result[key] = readAt(path, key, part)
  }
  return result
}

function readFields(path: Path, json: Record<string, unknown>, result: object): object {
  enter(path)
  for (const key of Object.keys(json)) {
    if (isTag(key)) refuseTag(path, key)
    const field = key.startsWith('$') ? key.slice(1) : key
    setOwn(result, field, readAt(path, field, json[key]))
  }
  return result
}

function readTagged(path: Path, tag: string, content: unknown): unknown {
  if (tag === '$undefined' && content === true) return undefined
  if (tag === '$number' && numbers.includes(content)) return Number(content)
  if (tag === '$bigint' && typeof content === 'string' && /^-?\d+$/.test(content)) {
    if (content.replace('-', '').length <= MAX_DIGITS) return BigInt(content)
    throw new LimitError(`A bigint is past the limit of ${MAX_DIGITS} digits`)
  }
  if (tag === '$date' && content === null) return new Date(NaN)
  if (tag === '$date' && typeof content === 'string') {
    return (
      parseDate(content) ??
      refuseTag(path, tag, 'not an ISO 8601 date and time with Z or an offset')
    )
  }
  if (tag === '$nullPrototype' && isPlainObject(content)) {
    return readFields(path, content, Object.create(null) as object)
  }
  if (tag === '$set' && Array.isArray(content)) {
    enter(path)
    const set = new Set(content.map((member, index) => readAt(path, index, member)))
    if (set.size === content.length) return set
  }
  if (tag === '$map' && Array.isArray(content)) {
    enter(path)
    const map = new Map<unknown, unknown>()
    content.forEach((pair: unknown, index) => {
      if (!Array.isArray(pair) || pair.length !== 2) refuseTag(path, tag)
      map.set(readAt(path, index, pair[0]), readAt(path, index, pair[1]))
    })
    if (map.size === content.length) return map
  }
  return refuseTag(path, tag)
}
