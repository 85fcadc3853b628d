// `@x/query/offline` keeps two things across a reload: what was read, with `persistCache` here, and
// what is yet to be written, with the outbox in `outbox/`.
//
// They differ in what a loss costs. The cache can be fetched again, so it is one text, saved at
// leisure, and the last tab to save wins. A write cannot, so the outbox takes far more care.
// Both leave it to telescope's `Slot` what to do with text that is damaged, newer or unreadable.

import { Scope } from '@x/core'
import {
  checkDuration,
  checkFunction,
  checkNotDisposed,
  checkObject,
  checkOptional,
  listen,
  onVisibilityChange,
  refuse,
  shorten,
  startTimer,
} from '@x/core/internal'
import { StoredDataError, type KeyValueStorage } from '@x/telescope'
import {
  checkKey,
  checkStorage,
  removeCopies,
  Slot,
  StepQueue,
  type Found,
  type Steps,
} from '@x/telescope/internal'
import { detached } from '@x/watchable/internal'
import { changeReporting } from '../cache/change.ts'
import type { DehydratedQuery } from '../dehydrated.ts'
import {
  checkClient,
  dehydrateKey,
  keyOfId,
  onDataChange,
  onFilterAction,
  onReset,
  storedKeys,
  toDehydratedState,
  type FilterAction,
  type IdTest,
} from '../extension.ts'
import type { QueryKey } from '../options.ts'
import type { QueryClient } from '../query-client.ts'
import { MissedChanges } from './missed-changes.ts'
import { StorageTrouble } from './storage-trouble.ts'
import { encodingOf, type ShapeCheck } from './stored-text.ts'

/** The options of `persistCache`. */
export interface PersistCacheOptions {
  /** Where the cache is stored. Any storage of `@x/telescope` will do. */
  storage: KeyValueStorage
  /** The name that it is stored under. */
  key: string
  /**
   * The version of your data's shape. A cache of another version is not loaded. It is replaced,
   * unless its version is a higher number.
   * @default 1
   */
  version?: number | string | undefined
  /**
   * Data that is older than this many milliseconds is not loaded.
   * @default 86_400_000, which is 24 hours
   */
  maxAge?: number | undefined
  /**
   * Chooses the keys that are saved and loaded.
   * @default () => true
   */
  where?: ((key: QueryKey) => boolean) | undefined
  /**
   * Gets each failure to load or save.
   * @default the client's `onError`, or `console.error` if it has none
   */
  onError?: ((error: unknown) => void) | undefined
}

/** The tie between a client and its stored cache. Every method works detached. */
export interface StoredCache extends Disposable {
  /** Resolves when the first load is over, whatever came of it. */
  readonly ready: Promise<void>
  /** The last failure, until every key has been saved. Tracked. */
  readonly error: unknown
  /** Saves now what is unsaved, and rejects if the storage fails. */
  flush(this: void): Promise<void>
  /**
   * Removes the stored text, whatever it is. The client keeps its data, and its next change is saved.
   * @throws `DisposedError` after `dispose`.
   */
  clear(this: void): Promise<void>
  /** Saves what is unsaved, and then stops saving. `flush` waits for that save. */
  dispose(this: void): void
}

/** `data` is text, so that a save need not encode the keys that have not changed. */
type StoredQuery = Omit<DehydratedQuery, 'data'> & { readonly data: string }

interface StoredValue {
  readonly version: number | string
  readonly queries: readonly StoredQuery[]
}

const SAVE_INTERVAL = 1000
const DAY = 86_400_000

/**
 * Loads a client's data from a storage, and saves it after changes: at most once a second, and when
 * the page is hidden. With a synchronous storage, the data is there when this returns.
 *
 * @example
 * const client = new QueryClient({ gcTime: 86_400_000 })
 * const stored = persistCache(client, { storage: indexedDbStorage(), key: `cache:${user.id}` })
 * await stored.ready
 *
 * @throws `TypeError` or `RangeError` for a wrong option, and `DisposedError` for a disposed client.
 */
export function persistCache(client: QueryClient, options: PersistCacheOptions): StoredCache {
  checkClient(client)
  checkObject('options', options)
  const { storage, key, version = 1, maxAge, where, onError } = options
  checkStorage(storage)
  checkKey(key)
  if (!isVersion(version)) refuse('version', 'a finite number or a string', version)
  checkOptional(checkDuration, 'maxAge', maxAge)
  checkOptional(checkFunction, 'where', where)
  checkOptional(checkFunction, 'onError', onError)
  return new CacheSaver(client, { ...options })
}

class CacheSaver implements StoredCache {
  readonly ready: Promise<void>
  readonly #client: QueryClient
  readonly #options: PersistCacheOptions
  readonly #version: number | string
  readonly #slot: Slot
  readonly #trouble: StorageTrouble
  readonly #queue = new StepQueue()
  readonly #scope = new Scope()
  /** The stored form of each key that has not changed since it was encoded, or why it has none. */
  readonly #encoded = new Map<string, StoredQuery | { readonly error: unknown } | undefined>()
  readonly #missed = new MissedChanges((error) => this.#trouble.reportOnce(error))
  #isLoading = true
  #cancelTimer: (() => void) | undefined
  #isUnsaved: boolean
  /** Whether a `clear` has yet to take effect. Until then, what is stored must not be loaded. */
  #mustRemove = false
  /** A text of which some key could not be loaded, until it has been copied aside. */
  #partlyDamaged: string | undefined
  /** What was in the client at `dispose`. Whatever comes later may be another user's. */
  #lastQueries: StoredQuery[] | undefined

  constructor(client: QueryClient, options: PersistCacheOptions) {
    const { storage, key, version = 1, onError } = options
    this.#client = client
    this.#options = options
    this.#version = version
    this.#trouble = new StorageTrouble(client, onError)
    this.#slot = new Slot(storage, encodingOf(key, checkShape(key, version)))
    this.#isUnsaved = storedKeys(client).length > 0
    // Watching makes the next save read first, in case a newer release has stored its cache.
    this.#scope.add(this.#slot.watch(() => undefined))
    this.#scope.add(onDataChange(client, (id) => this.#noteChange(id)))
    this.#scope.add(onFilterAction(client, (action, matches) => this.#noteAction(action, matches)))
    this.#scope.add(
      onReset(client, (_, kind) => (kind === 'clear' ? ignore(this.clear()) : this.dispose())),
    )
    this.#scope.add(onVisibilityChange((isHidden) => isHidden && ignore(this.flush())))
    this.#scope.add(listen(globalThis, 'pagehide', () => ignore(this.flush())))
    if (this.#isUnsaved) this.#scheduleSave()
    this.ready = this.#run(this.#load())
  }

  get [Symbol.toStringTag](): string {
    return 'StoredCache'
  }

  get error(): unknown {
    return this.#trouble.error
  }

  readonly flush = (): Promise<void> => {
    this.#stopTimer()
    return this.#run(this.#save())
  }

  readonly clear = (): Promise<void> => {
    checkNotDisposed(this.#scope.disposed, 'The stored cache')
    this.#stopTimer()
    this.#isUnsaved = false
    this.#mustRemove = true
    this.#partlyDamaged = undefined
    return this.#run(this.#clear())
  }

  readonly dispose = (): void => {
    if (this.#scope.disposed) return
    this.#scope.dispose()
    this.#lastQueries = detached(() => this.#collect())
    ignore(this.flush())
  };

  [Symbol.dispose](): void {
    this.dispose()
  }

  #run(job: Steps): Promise<void> {
    return detached(() => this.#queue.add(job))
  }

  #noteChange(id: string): void {
    this.#encoded.delete(id)
    this.#scheduleSave()
  }

  /** What is stored may yet be loaded: by the first load, or by a save once the slot is unlocked. */
  #noteAction(action: FilterAction, matches: IdTest): void {
    if (!this.#isLoading && !this.#slot.lock) return
    this.#missed.add(action, matches)
    this.#scheduleSave()
  }

  #scheduleSave(): void {
    this.#isUnsaved = true
    this.#cancelTimer ??= startTimer(() => ignore(this.flush()), SAVE_INTERVAL, 'background')
  }

  #stopTimer(): void {
    this.#cancelTimer?.()
    this.#cancelTimer = undefined
  }

  *#load(): Steps {
    this.#takeIn(yield* this.#slot.read())
    try {
      yield* this.#slot.keepDamaged()
    } catch {
      // The first save tries again, and fails if it cannot.
    }
  }

  #takeIn(found: Found): void {
    this.#isLoading = false
    if (found.status === 'error') this.#trouble.reportOnce(found.error)
    if (found.status === 'value' && !this.#mustRemove) this.#restoreAll(found)
    if (!this.#slot.lock) this.#missed.clear()
  }

  #restoreAll(found: Extract<Found, { status: 'value' }>): void {
    const stored = found.value as StoredValue
    if (stored.version !== this.#version) return
    const queries = detached(() => this.#missed.applyTo(stored.queries))
    // Disposed before the load was over, it must not save less than it found.
    const last = this.#lastQueries
    if (last) {
      const ids = new Set(last.map(({ id }) => id))
      this.#lastQueries = last.concat(queries.filter(({ id }) => !ids.has(id)))
      return
    }
    const wasUnsaved = this.#isUnsaved
    changeReporting(() => {
      for (const query of queries) if (!this.#restore(query)) this.#partlyDamaged = found.text
      // What has just been loaded need not be saved.
      if (!wasUnsaved) this.#stopTimer()
      this.#isUnsaved = wasUnsaved
    })
  }

  /** Returns `false` if the key's data is damaged. */
  #restore(query: StoredQuery): boolean {
    const client = this.#client
    try {
      if (!this.#isYoung(query) || !this.#isChosen(keyOfId(client, query.id))) return true
      const data = JSON.parse(query.data) as DehydratedQuery['data']
      client.hydrate(toDehydratedState([{ ...query, data }]))
    } catch (cause) {
      const problem = `The data of ${shorten(query.id)} cannot be read`
      this.#trouble.report(new StoredDataError(this.#options.key, 'damaged', problem, { cause }))
      return false
    }
    return true
  }

  *#save(): Steps {
    try {
      if (this.#mustRemove) yield* this.#remove()
      if (!this.#isUnsaved) return
      const wasLocked = !!this.#slot.lock
      const found = yield* this.#slot.checkBeforeWrite()
      // A load that failed is made up for, or this save would drop what it should have brought.
      if (wasLocked || found.status === 'error') this.#takeIn(found)
      this.#slot.checkUnlocked()
      if (this.#partlyDamaged) yield* this.#slot.copyAside(this.#partlyDamaged)
      this.#partlyDamaged = undefined
      this.#isUnsaved = false
      const queries = this.#lastQueries ?? detached(() => this.#collect())
      const isWhole = ![...this.#encoded.values()].some((each) => each && 'error' in each)
      if (queries.length) {
        yield* this.#slot.write({ version: this.#version, queries } satisfies StoredValue)
      } else {
        yield* this.#slot.keepDamaged()
        yield* this.#slot.remove()
      }
      if (isWhole && found.status !== 'error') this.#trouble.end()
    } catch (error) {
      this.#isUnsaved = true
      this.#trouble.reportOnce(error)
      throw error
    }
  }

  *#clear(): Steps {
    try {
      // A save that came first may have removed the text, and stored newer data since.
      if (this.#mustRemove) yield* this.#remove()
      this.#trouble.end()
    } catch (error) {
      this.#trouble.report(error)
      throw error
    }
  }

  *#remove(): Steps {
    yield* this.#slot.remove()
    yield* removeCopies(this.#options.storage, this.#options.key)
    this.#mustRemove = false
  }

  /** Encodes the keys that have changed. One that cannot be encoded is reported and left out. */
  #collect(): StoredQuery[] {
    const queries: StoredQuery[] = []
    for (const { id, key } of storedKeys(this.#client)) {
      try {
        if (!this.#isChosen(key)) continue
        const known = this.#encoded.get(id) ?? encode(dehydrateKey(this.#client, id))
        this.#encoded.set(id, known)
        if (known && !('error' in known) && this.#isYoung(known)) queries.push(known)
      } catch (error) {
        this.#encoded.set(id, { error })
        this.#trouble.reportOnce(error)
      }
    }
    return queries
  }

  #isChosen(key: QueryKey): boolean {
    return this.#options.where ? this.#options.where(key) : true
  }

  /** Data from the future counts as old too, or putting the clock back would keep it for ever. */
  #isYoung({ updatedAt }: StoredQuery): boolean {
    return Math.abs(Date.now() - updatedAt) <= (this.#options.maxAge ?? DAY)
  }
}

function encode(query: DehydratedQuery | undefined): StoredQuery | undefined {
  return query && { ...query, data: JSON.stringify(query.data) }
}

function isVersion(value: unknown): value is number | string {
  return typeof value === 'string' || Number.isFinite(value)
}

function checkShape(key: string, ownVersion: number | string): ShapeCheck {
  const isQuery = (query: unknown): boolean => {
    const { id, data, updatedAt } = Object(query) as Record<string, unknown>
    return typeof id === 'string' && typeof data === 'string' && typeof updatedAt === 'number'
  }
  return ({ version, queries }) => {
    if (!isVersion(version)) return '"version" is not a number or a string'
    if (typeof version === 'number' && typeof ownVersion === 'number' && version > ownVersion) {
      const problem = `It has version ${version}, newer than ${ownVersion}`
      throw new StoredDataError(key, 'version', problem)
    }
    const isList = Array.isArray(queries) && Array.from(queries).every(isQuery)
    return isList ? undefined : '"queries" is not a list of keys with their data'
  }
}

/** The failure has been reported. */
function ignore(work: Promise<void>): void {
  work.catch(() => undefined)
}
