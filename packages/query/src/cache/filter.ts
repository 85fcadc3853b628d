import { checkFunction, checkOptional, isPlainObject } from '@x/core/internal'
import { checkBoolean } from '../observing/resolved-options.ts'
import type { KeyFilter, QueryFilter, QueryKey } from '../options.ts'
import { idOf, withoutUndefined } from './key.ts'

/** What a filter looks at. */
interface Keyed {
  readonly id: string
  readonly key: QueryKey
}

/** A checked filter. */
export interface Matcher {
  /** The id that every match begins with, by which the store looks up candidates. */
  readonly prefix: string
  readonly matches: (entry: Keyed) => boolean
}

/**
 * Checks a filter, and turns it into the test that every method with a filter uses.
 * @param isBareKeyExact Whether a filter that is only a key means that key alone, and no longer ones.
 */
export function toMatcher(filter: QueryFilter, isBareKeyExact = false): Matcher {
  // An object with other fields only, such as `{ queryKey }`, is a mistake that must not match every
  // key. It is taken for a bare key, which `idOf` refuses.
  const isObject =
    isPlainObject(filter) && ('key' in filter || 'where' in filter || !Object.keys(filter).length)
  const given = (isObject ? filter : { key: filter, exact: isBareKeyExact }) as KeyFilter
  const { key, exact = false, where } = given
  const prefix = withoutUndefined(idOf((isObject && !exact ? (key ?? []) : key) as QueryKey))
  checkBoolean('exact', exact)
  checkOptional(checkFunction, 'where', where)
  // The comma keeps `[1]` from matching `[10]`.
  const start = prefix === '[]' ? '' : `${prefix.slice(0, -1)},`
  return {
    prefix,
    matches(entry) {
      // A filter may look at every key, and `startsWith` takes V8 longer than this.
      const id = withoutUndefined(entry.id)
      return (
        (id === prefix || (!exact && id.slice(0, start.length) === start)) &&
        (!where || where(entry.key))
      )
    },
  }
}
