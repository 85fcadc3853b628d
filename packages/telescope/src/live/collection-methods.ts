import type { ToLive } from './array-methods.ts'
import { mayHaveCopy } from './parts/adopt.ts'
import type { Collection, Method } from './parts/containers.ts'
import { storedKey, tracked, trackValue } from './parts/keys.ts'
import { parts, rawOf, type Part } from './parts/part.ts'
import { withoutTrackingLive } from './parts/readers.ts'
import { announceAll, beginWrite, deleteEntry, setEntry } from './parts/writes.ts'

type Entries = Map<unknown, unknown>
type Call = (part: Part, toLive: ToLive, first: unknown, second: unknown) => unknown

/** The stored key for `sought`. The copy of a frozen object may come or go under any key. */
function lookUp(part: Part, sought: unknown): unknown {
  if (mayHaveCopy(sought)) tracked(part)?.trackKeys()
  return storedKey(part, sought)
}

const has: Call = (part, _, sought) => {
  const key = lookUp(part, sought)
  const isPresent = (part.data as Collection).has(key)
  tracked(part)?.trackPresence(rawOf(key), isPresent)
  return isPresent
}

const get: Call = (part, toLive, sought) => {
  const key = lookUp(part, sought)
  trackValue(part, rawOf(key))
  return toLive((part.data as Entries).get(key), part)
}

const set: Call = (part, _, key, value) => {
  setEntry(part, key, value)
  return part.proxy
}

function* liveItems(items: Iterable<unknown>, part: Part, toLive: ToLive): Generator {
  for (const item of items) yield toLive(item, part)
}

function* liveEntries(part: Part, toLive: ToLive): Generator<unknown[]> {
  for (const pair of (part.data as Collection).entries()) {
    pair[0] = toLive(pair[0], part)
    pair[1] = toLive(pair[1], part)
    yield pair
  }
}

function keys(part: Part, toLive: ToLive): Iterable<unknown> {
  tracked(part)?.trackKeys()
  return liveItems((part.data as Collection).keys(), part, toLive)
}

function values(part: Part, toLive: ToLive): Iterable<unknown> {
  tracked(part)?.trackContent()
  return liveItems((part.data as Collection).values(), part, toLive)
}

function entries(part: Part, toLive: ToLive): Iterable<unknown[]> {
  tracked(part)?.trackContent()
  return liveEntries(part, toLive)
}

const getOrInsertComputed: Call = (part, toLive, key, compute) => {
  if (!withoutTrackingLive(() => has(part, toLive, key, undefined))) {
    setEntry(part, key, (compute as (key: unknown) => unknown)(key))
  }
  return get(part, toLive, key, undefined)
}

const calls: Record<PropertyKey, Call | undefined> = {
  has,
  get,
  set,
  add: set,
  keys,
  values,
  entries,
  delete: (part, _, key) => deleteEntry(part, key),
  clear(part) {
    beginWrite(part)
    const data = part.data as Collection
    if (data.size === 0) return
    data.clear()
    announceAll(part)
  },
  forEach(part, toLive, visit, self) {
    tracked(part)?.trackContent()
    ;(part.data as Entries).forEach((value, key) => {
      ;(visit as Method).call(self as object, toLive(value, part), toLive(key, part), part.proxy)
    })
  },
  getOrInsert: (part, toLive, key, value) => getOrInsertComputed(part, toLive, key, () => value),
  getOrInsertComputed,
}

const methods = new Map<PropertyKey, Method>()

/** What a live Map or Set has in the place of its method `name`, which would refuse a proxy. */
export function collectionMethod(name: PropertyKey, toLive: ToLive): Method {
  let method = methods.get(name)
  if (!method) {
    const call = name === Symbol.iterator ? iterate : calls[name]
    method = function (first, second) {
      const part = parts.get(this) as Part
      if (call) return call(part, toLive, first, second)
      // The rest are `union` and its kin, which only read.
      const copy = new Set(keys(part, toLive))
      return (Reflect.get(part.data, name) as Method).call(copy, first)
    }
    methods.set(name, method)
  }
  return method
}

function iterate(part: Part, toLive: ToLive): Iterable<unknown> {
  return part.kind === 'map' ? entries(part, toLive) : keys(part, toLive)
}
