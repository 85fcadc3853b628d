import { kindOf, type Fields, type Kind } from '../live/containers.ts'
import { describePath, MAX_DEPTH, MAX_DIGITS, MAX_LENGTH, tooDeep, tooLong } from './limits.ts'

/** Texts from this length up are reused for a shared part, or sharing could take exponential time. */
const REUSED_LENGTH = 1000

/** Writes a value as the tagged JSON of format 1, or throws an error that names what it cannot. */
export function encode(root: unknown): string {
  const path: (string | number)[] = []
  const ancestors: unknown[] = []
  const written = new Map<unknown, { text: string; depth: number }>()

  function refuse(what: string, Failure = TypeError): never {
    throw new Failure(`Cannot store ${what} at ${describePath(path)}`)
  }

  function write(value: unknown): string {
    switch (typeof value) {
      case 'string':
        if (value.length > MAX_LENGTH) throw tooLong()
        return JSON.stringify(value)
      case 'number':
        if (Object.is(value, -0)) return '{"$number":"-0"}'
        return Number.isFinite(value) ? String(value) : `{"$number":"${value}"}`
      case 'boolean':
        return String(value)
      case 'undefined':
        return '{"$undefined":true}'
      case 'bigint':
        if (String(value < 0 ? -value : value).length > MAX_DIGITS) {
          refuse(`a bigint past the limit of ${MAX_DIGITS} digits`, RangeError)
        }
        return `{"$bigint":"${value}"}`
      case 'object':
        return value ? writeObject(value) : 'null'
      default:
        return refuse(`a ${typeof value}`)
    }
  }

  function writeObject(value: object): string {
    const kind = kindOf(value)
    if (!kind) {
      if (isDate(value)) return `{"$date":${JSON.stringify(value)}}`
      const { constructor } = value as { constructor?: { name: string } }
      refuse(`an instance of ${constructor?.name || 'a class'}`)
    }
    const depth = ancestors.length
    const known = written.get(value)
    if (known && depth <= known.depth) return known.text
    if (ancestors.includes(value)) refuse('a cycle')
    if (depth === MAX_DEPTH) throw tooDeep()
    ancestors.push(value)
    const text = writeContainer(value, kind)
    ancestors.pop()
    if (text.length >= REUSED_LENGTH) written.set(value, { text, depth })
    return text
  }

  function writeAt(step: string | number, value: unknown): string {
    path.push(step)
    const text = write(value)
    path.pop()
    return text
  }

  function writeContainer(value: object, kind: Kind): string {
    if (kind === 'object') {
      if (Object.getOwnPropertySymbols(value).length) refuse('a symbol key')
      const fields = list(Object.keys(value), (key) => {
        const name = JSON.stringify(key.startsWith('$') ? `$${key}` : key)
        return `${name}:${writeAt(key, (value as Fields)[key])}`
      })
      return Object.getPrototypeOf(value) ? `{${fields}}` : `{"$nullPrototype":{${fields}}}`
    }
    if (kind === 'map') {
      const pairs = list([...(value as Map<unknown, unknown>)], ([key, item], index) => {
        const step = typeof key === 'string' || typeof key === 'number' ? key : index
        return `[${writeAt(step, key)},${writeAt(step, item)}]`
      })
      return `{"$map":[${pairs}]}`
    }
    const items = kind === 'set' ? [...(value as Set<unknown>)] : (value as unknown[])
    const elements = list(items, (item, index) =>
      index in items ? writeAt(index, item) : '{"$hole":true}',
    )
    return kind === 'set' ? `{"$set":[${elements}]}` : `[${elements}]`
  }

  return write(root)
}

function list<T>(items: readonly T[], write: (item: T, index: number) => string): string {
  if (items.length * 2 > MAX_LENGTH) throw tooLong()
  let text = ''
  for (let index = 0; index < items.length; index++) {
    text += (index ? ',' : '') + write(items[index] as T, index)
    if (text.length > MAX_LENGTH) throw tooLong()
  }
  return text
}

/** By name, because fake timers bring a constructor of their own. A subclass is not a Date. */
function isDate(value: object): boolean {
  return (
    Object.prototype.toString.call(value) === '[object Date]' && value.constructor.name === 'Date'
  )
}
