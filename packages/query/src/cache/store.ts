// The cache. The store maps the id of each key to its entry. An entry holds the data with its
// optimistic layers, the watchers, and a loader while there are requests. Entries that nobody uses
// wait in the idle list to be evicted.
//
// A request goes like this, from its first watcher to its answer:
//
// 1. `query.watch` has the store open the entry, and joins it as a `Watcher`.
// 2. The entry has no fresh data, so it asks its loader (../fetching/loader.ts) to load. The loader
//    shares the run that is under way, waits for its turn, or starts a `FetchRun`, which calls the
//    user's `fetch` and retries it.
// 3. When the run settles, the loader decides whether its answer still counts. If it does, it goes
//    to `Entry.applyAnswer`, the one place where the result of a request is written.
// 4. Steps 2 and 3, like every change, run inside `Entry.update`, which ends in `Store.commit`. That
//    keeps or evicts the entry, and notes that it has changed.
// 5. Once the outermost batch ends, each of its watchers works out its state (../observing/state.ts),
//    and calls its listener if that is different.
//
// Imports go one way: store, entry, loader, run. Each calls back through a small interface.

import { DisposedError } from '@x/core'
import { Counter } from '@x/watchable/internal'
import type { Environment } from '../fetching/environment.ts'
import type { QueryKey } from '../options.ts'
import { changeReporting } from './change.ts'
import { Entry, type EntryHost } from './entry.ts'
import type { Matcher } from './filter.ts'
import { IdleList, isOverdue } from './idle-list.ts'
import { prefixesOf, withoutUndefined } from './key.ts'

/** How many entries filters may look at in all, a few milliseconds of work, before an index is made. */
const MOST_SCANNED = 20_000

/** What is done to the keys that a filter matches. */
export type FilterAction = 'invalidate' | 'remove'

/** How features outside the client, such as mutations, follow the store. See ./listeners.ts. */
export interface StoreListener {
  /** Called inside the batch, after the state of an entry has changed or the entry has gone. */
  onChange(entry: Entry): void
  /** Called before the keys that match are invalidated or removed, even if the store has none. */
  onFilter(matcher: Matcher, action: FilterAction): void
  /** Called inside the batch, before the entries are emptied or stopped. */
  onReset(reason: Error, kind: 'clear' | 'dispose'): void
}

/** The entries of a client, and how long they live. */
export class Store implements EntryHost {
  isDisposed = false
  isReportingError = false
  /** `@x/react` reads it by this name, so the build must not shorten it. */
  clearCount = 0
  removeCount = 0
  readonly environment: Environment
  readonly onError: EntryHost['onError']
  /** Bumped after every update of any entry. */
  readonly changes = new Counter()
  /** Bumped with `clearCount` and `removeCount`. Every hook reads those, so `changes` would wake all. */
  readonly resets = new Counter()
  /** The entries that have a request under way. */
  readonly fetchingEntries = new Set<Entry>()
  listener: StoreListener | undefined
  readonly #entries = new Map<string, Entry>()
  /**
   * The entries under each prefix of their keys, so that a filter need not look at all of them. It
   * costs each key time and memory, so it is made only once filters have done much work without it.
   */
  #byPrefix: Map<string, Set<Entry>> | undefined
  /** How many entries filters have looked at for want of that index. */
  #scanned = 0
  readonly #idle: IdleList<Entry>
  readonly #gcTime: number
  #watcherCount = 0
  #stopListening: (() => void) | undefined

  constructor(
    maxEntries: number,
    gcTime: number,
    environment: Environment,
    onError: EntryHost['onError'],
  ) {
    this.#gcTime = gcTime
    this.environment = environment
    this.onError = onError
    this.#idle = new IdleList(maxEntries, (entry) => this.#evict(entry))
  }

  checkNotDisposed(): void {
    if (this.isDisposed) throw disposedError()
  }

  /** The entry of a key, if it has one. */
  get(id: string): Entry | undefined {
    const entry = this.#entries.get(id)
    return entry && !isOverdue(entry) ? entry : undefined
  }

  /** `get` as a tracked read. It leaves nothing in the store for a key that has no entry. */
  track(id: string): Entry | undefined {
    const entry = this.get(id)
    ;(entry ?? this.changes).track()
    return entry
  }

  /**
   * The entries that a filter matches.
   * @param action What the caller is about to do to them, which the listener is told.
   */
  find(matcher: Matcher, action?: FilterAction): Entry[] {
    const wall = Date.now()
    const found = this.#candidatesFor(matcher.prefix).filter(
      (entry) => entry && !isOverdue(entry, wall) && matcher.matches(entry),
    )
    if (action) this.listener?.onFilter(matcher, action)
    return found as Entry[]
  }

  /**
   * The entry of a key, made if need be. The caller must update it at once, which starts the time
   * until its eviction again.
   */
  open(id: string, key?: QueryKey): Entry {
    let entry = this.#entries.get(id)
    if (entry && isOverdue(entry)) {
      this.#evict(entry)
      // Those who were told of the eviction may have opened the key.
      return this.open(id, key)
    }
    if (!entry) {
      this.#entries.set(id, (entry = new Entry(this, id)))
      this.#updateIndex(entry)
    }
    this.#idle.remove(entry)
    if (key && id.includes('(')) entry.rememberKey(key)
    return entry
  }

  countWatcher(change: 1 | -1): void {
    this.#watcherCount += change
    // The page is listened to for as long as anything is watched.
    if (!this.#watcherCount || this.isDisposed) {
      this.#leavePage()
      return
    }
    this.#stopListening ??= this.environment.listen((reason, isAllowed) =>
      changeReporting(() => {
        for (const entry of this.#entries.values()) entry.wake(reason, isAllowed)
      }),
    )
  }

  commit(entry: Entry, hasChanged: boolean): void {
    if (entry.isEvicted) return
    if (entry.isFetching) this.fetchingEntries.add(entry)
    else if (this.fetchingEntries.size) this.fetchingEntries.delete(entry)
    if (hasChanged) this.#publish(entry)
    this.changes.bump()

    if (entry.isInUse || this.isDisposed) this.#idle.remove(entry)
    else if (entry.isBlank) this.#evict(entry)
    else this.#idle.add(entry, entry.gcTime ?? this.#gcTime)
  }

  clear(reason: Error, refetch: boolean): void {
    this.clearCount++
    this.resets.bump()
    this.listener?.onReset(reason, 'clear')
    for (const entry of [...this.#entries.values()]) entry.clear(reason, refetch)
  }

  dispose(): void {
    this.isDisposed = true
    this.#leavePage()
    const reason = disposedError()
    this.listener?.onReset(reason, 'dispose')
    for (const entry of this.#entries.values()) entry.dispose(reason)
  }

  #publish(entry: Entry): void {
    entry.publish()
    this.listener?.onChange(entry)
  }

  /** The entries that may begin with a prefix: all of them, or those that the index gives. */
  #candidatesFor(prefix: string): (Entry | undefined)[] {
    const entries = this.#entries
    if (prefix === '[]' || (this.#scanned += entries.size) < MOST_SCANNED) {
      return [...entries.values()]
    }
    if (!this.#byPrefix) {
      this.#byPrefix = new Map()
      for (const entry of entries.values()) this.#updateIndex(entry)
    }
    return [entries.get(prefix), ...(this.#byPrefix.get(prefix) ?? [])]
  }

  /** Lists an entry under its prefixes if there is an index, or takes it off them once it is evicted. */
  #updateIndex(entry: Entry): void {
    const index = this.#byPrefix
    if (!index) return
    for (const prefix of prefixesOf(withoutUndefined(entry.id))) {
      // Under its own id, an entry is found in the main map.
      if (prefix === entry.id) continue
      const entries = index.get(prefix) ?? new Set()
      if (entry.isEvicted) entries.delete(entry)
      else entries.add(entry)
      if (entries.size) index.set(prefix, entries)
      else index.delete(prefix)
    }
  }

  #evict(entry: Entry): void {
    this.#idle.remove(entry)
    this.#entries.delete(entry.id)
    entry.isEvicted = true
    this.#updateIndex(entry)
    changeReporting(() => {
      // Whoever has read the entry must look its key up again.
      this.#publish(entry)
      this.changes.bump()
    })
  }

  #leavePage(): void {
    this.#stopListening?.()
    this.#stopListening = undefined
  }
}

function disposedError(): Error {
  return new DisposedError('The query client is disposed')
}
