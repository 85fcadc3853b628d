import { builtInType, contentKey, refuse } from '@x/core/internal'
import type { QueryKey } from '../options.ts'

/** The text that stands for a key, in the cache and in dehydrated state: `["rooms",7]`. */
export function idOf(key: QueryKey): string {
  if (!Array.isArray(key)) refuse('key', 'an array', key, TypeError)
  // Most keys are simple. For those the native call is faster and gives a more compact string, which
  // the time and the heap of the benchmark "5,000 keys" both show.
  return isSortedJson(key, 4) ? JSON.stringify(key) : contentKey('key', key)
}

/** Whether `JSON.stringify` is sure to write what `stableKey` would, looking `depth` levels down. */
function isSortedJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean') return true
  if (typeof value !== 'object' || !value) return Number.isFinite(value) && !Object.is(value, -0)
  if (!depth || 'toJSON' in value) return false
  const type = builtInType(value)
  if (type === 'Array') {
    for (const item of value as unknown[]) if (!isSortedJson(item, depth - 1)) return false
    return true
  }
  if (type !== 'Object' || Object.getOwnPropertySymbols(value).length) return false
  let previous: string | undefined
  // Nearly every call of a client comes through here, and V8 reads fields fastest in this loop.
  for (const name in value) {
    // `stableKey` sorts names with their quotes, which is the same order only for plain words.
    if (previous !== undefined && (name < previous || /\W/.test(previous + name))) return false
    if (!isSortedJson((value as Record<string, unknown>)[name], depth - 1)) return false
    previous = name
  }
  return true
}

/** An id without the fields that are `undefined`, which filters take to be absent. */
export function withoutUndefined(id: string): string {
  if (!id.includes(':undefined')) return id
  const [opening, parts] = split(id)
  const kept = parts.filter((part) => !part.endsWith(':undefined')).map(withoutUndefined)
  return opening ? opening + kept.join() + id.slice(-1) : id
}

/** The ids of the keys that a key begins with, from its first element up to the whole of it. */
export function prefixesOf(id: string): string[] {
  let start = '['
  return split(id)[1].map((part) => {
    const prefix = `${start}${part}]`
    start += `${part},`
    return prefix
  })
}

/**
 * Reads a key back from its id. An instance comes back as the result of its `toJSON`, and a typed
 * array as an array. An id that `idOf` did not write gives a key of that one string.
 */
export function keyOf(id: string): QueryKey {
  try {
    return [...(parse(id) as QueryKey)]
  } catch {
    return [id]
  }
}

function parse(text: string): unknown {
  const [opening, parts] = split(text)
  if (!opening) {
    if (text === 'undefined') return undefined
    if (/^["tfn]/.test(text)) return JSON.parse(text)
    return text.endsWith('n') ? BigInt(text.slice(0, -1)) : Number(text)
  }
  if (opening === '{') {
    // In brackets, a field such as `"name":1` splits at its colon into a pair.
    return Object.fromEntries(
      parts.map((field) => split(`[${field}]`, ':')[1].map(parse)),
    ) as object
  }
  const items = parts.map(parse)
  const first = items[0] as string
  switch (opening) {
    case 'Date(':
      return new Date(first)
    case 'Map(':
      return new Map(items as [unknown, unknown][])
    case 'Set(':
      return new Set(items)
    case 'URL(':
      return new URL(first)
    case 'RegExp(':
      return new RegExp(...(first.slice(1).split(/\/(?=\w*$)/) as [string, string]))
    case 'Symbol(':
      return Symbol.for(first)
    case 'toJSON(':
      return first
  }
  return items
}

/**
 * Takes apart the outermost brackets of an id: `Set(1,[2,3])` has the opening `Set(` and the parts
 * `1` and `[2,3]`. Text without brackets has neither.
 */
function split(text: string, separator = ','): [opening: string, parts: string[]] {
  const parts: string[] = []
  let opening = ''
  let start = 0
  let depth = 0
  let isInString = false
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index)
    if (character === '\\') index++
    else if (character === '"') isInString = !isInString
    else if (isInString) continue
    else if ('[{('.includes(character)) {
      if (!depth++) opening = text.slice(0, (start = index + 1))
    } else if (']})'.includes(character) ? !--depth : depth === 1 && character === separator) {
      if (index > start) parts.push(text.slice(start, index))
      start = index + 1
    }
  }
  return [opening, parts]
}
