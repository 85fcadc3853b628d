import { untracked } from '@x/watchable'
import { mayHaveCopy, standsFor, toData } from './parts/adopt.ts'
import type { Method } from './parts/containers.ts'
import { tracked } from './parts/keys.ts'
import { MAY_REPEAT, parts, type Part } from './parts/part.ts'
import { withoutTrackingLive } from './parts/readers.ts'
import { changeArray } from './parts/writes.ts'

/** Gives the live form of a value that was found in `holder`. */
export type ToLive = (value: unknown, holder: Part) => unknown

type Call = (part: Part, native: Method, parameters: unknown[], toLive: ToLive) => unknown

/** Runs on the data, not the proxy, so that a call is one change and subscribes to nothing. */
function change(part: Part, native: Method, parameters: unknown[], from = 0): unknown {
  return changeArray(part, (items) => native.apply(items, parameters), from)
}

function lengthOf(part: Part): number {
  return (part.data as unknown[]).length
}

/** Together, so that what the items share stays shared. */
function adopt(items: unknown[], part: Part): unknown[] {
  return items.length === 1 ? [toData(items[0], part)] : (toData(items, part) as unknown[])
}

const rearrange: Call = (part, native, parameters) => {
  change(part, native, parameters)
  return part.proxy
}

/** What a method hands back is its result, and no read that the caller would depend on. */
function removed(item: unknown, part: Part, toLive: ToLive): unknown {
  return untracked(() => toLive(item, part))
}

const search: Call = (part, native, [sought, ...rest]) => {
  tracked(part)?.trackContent()
  const items = part.data as unknown[]
  if (mayHaveCopy(sought)) {
    const matches = items.map((item) => standsFor(sought, item))
    return native.call(matches, true, ...rest)
  }
  // An array that was made from a live one, as by `filter`, holds proxies.
  const { raw = sought, proxy } = parts.get(sought as object) ?? {}
  if (!proxy || !items.includes(proxy)) return native.call(items, raw, ...rest)
  const unwrapped = items.map((item) => (item === proxy ? raw : item))
  return native.call(unwrapped, raw, ...rest)
}

const calls: Record<PropertyKey, Call | undefined> = {
  push: (part, native, items) => change(part, native, adopt(items, part), lengthOf(part)),
  unshift: (part, native, items) => change(part, native, adopt(items, part)),
  pop: (part, native, _, toLive) =>
    removed(change(part, native, [], Math.max(lengthOf(part) - 1, 0)), part, toLive),
  shift: (part, native, _, toLive) => removed(change(part, native, []), part, toLive),
  splice: (part, native, parameters, toLive) => {
    const start = Math.min(Math.max(Math.trunc(Number(parameters[0])) || 0, 0), lengthOf(part))
    const adopted = [...parameters.slice(0, 2), ...adopt(parameters.slice(2), part)]
    const items = change(part, native, adopted, start) as unknown[]
    return items.map((item) => removed(item, part, toLive))
  },
  fill: (part, native, [value, ...range], toLive) =>
    rearrange(part, native, [toData(value, part), ...range], toLive),
  sort: (part, native, [compare], toLive) => {
    const compareLive = (a: unknown, b: unknown): unknown =>
      (compare as (a: unknown, b: unknown) => number)(toLive(a, part), toLive(b, part))
    const parameters = [typeof compare === 'function' ? compareLive : compare]
    return withoutTrackingLive(() => rearrange(part, native, parameters, toLive))
  },
  copyWithin: (part, native, parameters, toLive) => {
    for (const item of part.data as unknown[]) {
      parts.get(item as object)?.setFlag(MAY_REPEAT)
    }
    return rearrange(part, native, parameters, toLive)
  },
  reverse: rearrange,
  includes: search,
  indexOf: search,
  lastIndexOf: search,
}

const methods = new Map<PropertyKey, Method>()

/** What a live array has in the place of its method `name`, if the native one will not do. */
export function arrayMethod(name: PropertyKey, toLive: ToLive): Method | undefined {
  let method = methods.get(name)
  const call = !method && Object.hasOwn(calls, name) ? calls[name] : undefined
  if (call) {
    const native = Reflect.get(Array.prototype, name) as Method
    method = function (...parameters) {
      const part = parts.get(this)
      return part ? call(part, native, parameters, toLive) : native.apply(this, parameters)
    }
    methods.set(name, method)
  }
  return method
}
