import { describeValue } from '@x/core/internal'
import { batch } from '@x/watchable'
import { currentRun } from '@x/watchable/internal'
import { arrayMethod } from './array-methods.ts'
import { collectionMethod } from './collection-methods.ts'
import { partOf, toData } from './parts/adopt.ts'
import { isAccessor, isCollection, isIndex, isObject, type Fields } from './parts/containers.ts'
import { tracked, trackValue } from './parts/keys.ts'
import type { Owner } from './parts/owner.ts'
import { parts, type Part } from './parts/part.ts'
import { isTrackingLive, SIZE, withoutTrackingLive } from './parts/readers.ts'
import {
  announceSetter,
  beginWrite,
  changeArray,
  deleteField,
  redefineField,
  setField,
} from './parts/writes.ts'

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

/**
 * What a proxy is made over. It is not the user's object, because a proxy over a frozen object must
 * give that object's own values, and so could not give live ones if it were frozen later.
 */
interface Target {
  readonly part: Part
}

/** Node's `console.log` looks past the traps, so this shows it the content. */
function dataBehind(target: Target): object {
  return (parts.get(target) ?? target.part).data
}

// Classes, because a literal with a symbol as a key is several times slower to make.
class ObjectTarget implements Target {
  /** Private, because each spread and `Object.keys` checks its result against the target's keys. */
  readonly #part: Part

  constructor(part: Part) {
    this.#part = part
  }

  get part(): Part {
    return this.#part
  }

  [INSPECT](): object {
    return dataBehind(this)
  }
}

/** `Array.isArray` asks the target, so that of an array has to be one. */
class ArrayTarget extends Array implements Target {
  readonly part: Part

  constructor(part: Part) {
    super()
    this.part = part
  }

  [INSPECT](): object {
    return dataBehind(this)
  }
}

/** The proxy of a part. */
export function proxyOf(part: Part): object {
  if (part.proxy) return part.proxy
  const target = part.kind === 'array' ? new ArrayTarget(part) : new ObjectTarget(part)
  part.proxy = new Proxy(target, isCollection(part.kind) ? collectionTraps : traps)
  parts.set(part.proxy, part)
  return part.proxy
}

/** What users get for a value in `holder`: a proxy if it is observed, else the value itself. */
export function toLive(value: unknown, holder: Part): unknown {
  if (!isObject(value)) return value
  const part = partOf(value)
  if (part) {
    part.addOwners(holder.owners)
    return part.proxy ?? proxyOf(part)
  }
  // A change inside an instance or a Date is known only from `mutate` and `notify`.
  if (isTrackingLive()) for (const owner of holder.owners) owner.unobserved.track()
  return value
}

/** The getter of live state that is running, and the tracked run that it is in. */
let getter: { readonly owners: readonly Owner[]; readonly run: number } | undefined

/** Whether a getter of live state, or of `owner`'s alone, is the innermost thing that is running. */
export function isInGetter(owner?: Owner): boolean {
  if (!getter) return false
  return getter.run === currentRun() && (!owner || getter.owners.includes(owner))
}

/** Runs a getter on the live state. */
export function runGetter(part: Part, key: PropertyKey, receiver: unknown): unknown {
  const outer = getter
  getter = { owners: part.owners, run: currentRun() }
  try {
    return Reflect.get(part.data, key, receiver)
  } finally {
    getter = outer
  }
}

/** A getter's result is not stored, so a frozen one is left as it is. */
export function isFrozenResult(value: unknown): boolean {
  return Object.isFrozen(value) && !parts.has(value as object)
}

function refuseLock(): never {
  throw new TypeError('Live state cannot be frozen, sealed or given another prototype')
}

/** Snapshots, undo and storage know only the elements of an array, a Map or a Set. */
function checkKey({ kind }: Part, key: PropertyKey): void {
  if (kind === 'object' || (kind === 'array' && (key === 'length' || isIndex(key)))) return
  const name = kind === 'array' ? 'array' : kind === 'map' ? 'Map' : 'Set'
  throw new TypeError(`A live ${name} cannot keep the field ${describeValue(key)}`)
}

function setLength(part: Part, length: unknown): void {
  const from = Math.min((part.data as unknown[]).length, Number(length) || 0)
  changeArray(part, (items) => (items.length = length as number), Math.max(from, 0))
}

/** An array's slot has one cell for both, since methods such as `map` ask for both. */
function trackPresence(part: Part, key: PropertyKey): void {
  if (part.kind === 'array') trackValue(part, key)
  else if (part.kind === 'object') tracked(part)?.trackPresence(key, Object.hasOwn(part.data, key))
}

const traps: ProxyHandler<Target> = {
  get({ part }, key, receiver) {
    const { data, isSimple } = part
    const isList = part.kind === 'array'
    // Without getters to look out for, the value can be read first.
    if (isSimple || isList) {
      const value = (data as Fields)[key]
      // Only objects and functions are inherited, so a primitive is spared the question.
      const isInherited =
        (isObject(value) || typeof value === 'function') && !Object.hasOwn(data, key)
      if (isInherited && isList) return arrayMethod(key, toLive) ?? value
      trackValue(part, key)
      if (isInherited || !isObject(value)) return value
      return isSimple || isIndex(key) ? toLive(value, part) : value
    }
    trackValue(part, key)
    const field = Reflect.getOwnPropertyDescriptor(data, key)
    if (!field) return (data as Fields)[key]
    if (!isAccessor(field)) return toLive(field.value, part)
    const result = runGetter(part, key, receiver)
    return isFrozenResult(result) ? result : toLive(result, part)
  },

  set({ part }, key, value, receiver) {
    // The write is to an object that merely inherits from this one, or wraps it.
    if (receiver !== part.proxy) return Reflect.set(part.data, key, value, receiver)
    if (part.kind !== 'object') {
      checkKey(part, key)
      if (key === 'length') setLength(part, value)
      else setField(part, key, value)
    } else if (part.isSimple || !isAccessor(Reflect.getOwnPropertyDescriptor(part.data, key))) {
      setField(part, key, value)
    } else {
      beginWrite(part)
      return batch(() => {
        const isSet = withoutTrackingLive(() => Reflect.set(part.data, key, value, receiver))
        if (isSet) announceSetter(part, key)
        return isSet
      })
    }
    return true
  },

  deleteProperty({ part }, key) {
    if (Object.hasOwn(part.data, key)) checkKey(part, key)
    return deleteField(part, key)
  },

  defineProperty({ part }, key, field) {
    checkKey(part, key)
    if (field.configurable === false && key !== 'length') refuseLock()
    if (part.kind === 'array') {
      if (field.get ?? field.set) throw new TypeError('A live array cannot keep a getter or setter')
      if (field.writable === false) refuseLock()
      return !('value' in field) || Reflect.set(proxyOf(part), key, field.value)
    }
    const stored = 'value' in field ? { ...field, value: toData(field.value, part) } : field
    return redefineField(part, key, stored)
  },

  has({ part }, key) {
    trackPresence(part, key)
    return key in part.data
  },

  ownKeys({ part }) {
    tracked(part)?.trackKeys()
    return part.listKeys()
  },

  getOwnPropertyDescriptor({ part }, key) {
    const isList = part.kind === 'array'
    if (isList) tracked(part)?.trackKeys()
    else trackPresence(part, key)
    const field = Reflect.getOwnPropertyDescriptor(part.data, key)
    if (!field) return undefined
    // A proxy may call a property fixed only if its target has it so, as an array has `length`.
    if (isList && key === 'length') return { ...field, writable: true }
    field.configurable = true
    if ('value' in field && (part.kind === 'object' || isIndex(key))) {
      if (isObject(field.value)) field.value = withoutTrackingLive(() => toLive(field.value, part))
      field.writable ||= Object.isFrozen(part.data)
    }
    return field
  },

  getPrototypeOf: ({ part }) => Reflect.getPrototypeOf(part.data),
  preventExtensions: refuseLock,
  setPrototypeOf: refuseLock,
}

const collectionTraps: ProxyHandler<Target> = {
  ...traps,
  get({ part }, key) {
    // Vue's wrapper would call the native methods on this proxy, which they refuse.
    if (key === '__v_skip') return true
    if (key === 'size') trackValue(part, SIZE)
    const member = (part.data as Fields)[key]
    const isMethod = typeof member === 'function' && !(key in Object.prototype)
    return isMethod && !Object.hasOwn(part.data, key) ? collectionMethod(key, toLive) : member
  },
}
