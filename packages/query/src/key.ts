import { contentKey, refuse } from '@x/core/internal'
import type { QueryKey } from './options.ts'

/** The text that stands for a key, in the cache and in dehydrated state: `["rooms",7]`. */
export function idOf(key: QueryKey): string {
  if (!Array.isArray(key)) refuse('key', 'an array', key, TypeError)
  return contentKey('key', key)
}

/** Makes a test of whether an id is that of a key which begins with the elements of `prefix`. */
export function matchPrefix(prefix: QueryKey): (id: string) => boolean {
  const whole = idOf(prefix)
  // The comma keeps `[1]` from matching `[10]`.
  const start = prefix.length ? `${whole.slice(0, -1)},` : ''
  return (id) => id === whole || id.startsWith(start)
}
