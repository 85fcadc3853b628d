import { DisposedError } from '@x/core'
import { listen, onVisibilityChange } from '@x/core/internal'
import { Ephemeral } from '@x/ephemeral'
import { watchable } from '@x/watchable'
import { changeReporting } from './change.ts'
import { Entry } from './entry.ts'
import { IdleList } from './idle-list.ts'
import type { Source } from './source.ts'

/** The entries of a client, and how long they live. Call what changes them inside `change`. */
export class Cache {
  readonly entries = new Map<string, Entry>()
  isDisposed = false
  readonly #gcTime: number
  readonly #idle: IdleList<Entry>
  /** Stands in for every key that has no entry, so that reading one need not make it. */
  readonly #arrivals = watchable(undefined)
  #watcherCount = 0
  #stopListening: (() => void)[] = []

  constructor(maxEntries: number, gcTime: number) {
    this.#gcTime = gcTime
    this.#idle = new IdleList(maxEntries, (entry) => changeReporting(() => this.#remove(entry)))
  }

  checkOpen(): void {
    if (this.isDisposed) throw new DisposedError('The query client is disposed')
  }

  /** The state of a key, tracked. It leaves nothing in the cache. */
  read(id: string): Ephemeral<unknown> {
    return (this.entries.get(id)?.state ?? this.#arrivals).value ?? Ephemeral.none()
  }

  /** The entry of a key, made if need be. Whoever asks must see to it that it is reviewed. */
  open(id: string, source?: Source): Entry {
    let entry = this.entries.get(id)
    if (!entry) {
      this.entries.set(id, (entry = new Entry(id, this)))
      this.#arrivals.notify()
    }
    if (source) entry.gcTime = Math.max(entry.gcTime ?? 0, source.policy.gcTime)
    return entry
  }

  /** Makes `source` a watcher of a key, until the function that is returned is called. */
  watch(id: string, source: Source): () => void {
    const entry = this.open(id, source)
    if (!this.#watcherCount++) this.#listenToPage()
    entry.join(source)
    return () => {
      if (!--this.#watcherCount) this.#leavePage()
      changeReporting(() => entry.leave(source))
    }
  }

  /** Keeps an entry that is in use, and starts the countdown for one that is not. */
  place(entry: Entry, isInUse: boolean): void {
    if (this.isDisposed || this.entries.get(entry.id) !== entry) return
    if (isInUse) this.#idle.remove(entry)
    else if (!entry.contents.hasData && !entry.failure) this.#remove(entry)
    else this.#idle.add(entry, entry.gcTime ?? this.#gcTime)
  }

  dispose(): void {
    this.isDisposed = true
    this.#leavePage()
    const reason = new DisposedError('The query client is disposed')
    for (const entry of this.entries.values()) {
      this.#idle.remove(entry)
      entry.dispose(reason)
    }
  }

  #remove(entry: Entry): void {
    this.#idle.remove(entry)
    this.entries.delete(entry.id)
    // Whoever has read it must look the key up again.
    entry.state.notify()
  }

  #listenToPage(): void {
    const wake = (option: 'refetchOnFocus' | 'refetchOnReconnect'): void =>
      changeReporting(() => {
        for (const entry of this.entries.values()) entry.wake(option)
      })
    this.#stopListening = [
      onVisibilityChange((isHidden) => {
        if (!isHidden) wake('refetchOnFocus')
      }),
      listen(globalThis, 'focus', () => wake('refetchOnFocus')),
      listen(globalThis, 'online', () => wake('refetchOnReconnect')),
    ]
  }

  #leavePage(): void {
    for (const stop of this.#stopListening.splice(0)) stop()
  }
}
