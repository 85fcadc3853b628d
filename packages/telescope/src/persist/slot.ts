import { listen, refuse } from '@x/core/internal'
import { fromText, toText, type Encoding, type Loaded } from './format.ts'
import { isPromiseLike, wait, type Steps } from './steps.ts'
import type { ConditionalWriter, KeyValueStorage, WriteReceipt } from './storage.ts'
import { StoredDataError } from './stored-data-error.ts'

/** How many copies of damaged texts are kept beside the newest. */
const EARLIER_COPIES = 9

/** Where a damaged text of `key` is kept: the newest has no number, and earlier ones count from 1. */
function copyKey(key: string, number?: number): string {
  return number === undefined ? `${key}.corrupt` : `${key}.corrupt.${number}`
}

/** What a read found. */
export type Found =
  | ({ readonly status: 'value' } & Loaded)
  | { readonly status: 'error'; readonly error: unknown }
  | { readonly status: 'nothing' }
  | { readonly status: 'unchanged' }

/**
 * One key of a storage. It never loses a text that it could not use: a damaged one is copied aside
 * before the next write, and any other locks the slot against writing. Run one job at a time on it.
 */
export class Slot {
  readonly #storage: KeyValueStorage
  readonly #encoding: Encoding
  /** What the storage held when it was last read or written. `undefined` if that is not known. */
  #text: string | null | undefined = null
  /** A damaged text that has yet to be copied. */
  #damaged: string | undefined
  #answersAtOnce = false
  /** Whether the storage has told of a change since the last load began. */
  isOutdated = false
  /** Why nothing may be written. */
  lock: { readonly error: unknown } | undefined

  constructor(storage: KeyValueStorage, encoding: Encoding) {
    this.#storage = storage
    this.#encoding = encoding
  }

  /**
   * Calls `listener` when someone else may have changed the key, and returns a function that stops
   * it. That includes a return from the back-forward cache, where a page gets no events.
   */
  watch(listener: () => void): () => void {
    const onChange = (): void => {
      this.isOutdated = true
      listener()
    }
    const stopWatching = this.#storage.watch?.(this.#encoding.key, onChange)
    const { window: page = globalThis } = globalThis as { window?: Window }
    const stopListening = listen(page, 'pageshow', (event) => {
      if ((event as PageTransitionEvent).persisted) onChange()
    })
    return () => {
      stopListening()
      stopWatching?.()
    }
  }

  /** Runs `job` while no other process saves this key, if the storage can see to that. */
  *exclusively<T>(job: Steps<T>): Steps<T> {
    const release = yield* wait(this.#storage.reserve?.(this.#encoding.key))
    try {
      return yield* job
    } finally {
      yield* wait(release?.())
    }
  }

  /** Reads the key. A failure is returned, not thrown. */
  *read(): Steps<Found> {
    this.isOutdated = false
    try {
      return yield* this.#examine(yield* this.#get(this.#encoding.key))
    } catch (error) {
      this.#text = undefined
      this.lock = { error }
      return { status: 'error', error }
    }
  }

  /**
   * Looks at what a write is about to replace, which someone else may have stored. An asynchronous
   * storage is not asked without cause, because a tab that is closing has no time for the answer.
   */
  *checkBeforeWrite(): Steps<Found> {
    if (this.lock) return yield* this.#readAgain(this.lock)
    const isDue = this.#answersAtOnce || this.isOutdated || this.#storage.readBeforeWrite
    if (!isDue) return { status: 'unchanged' }
    return yield* this.#examine(yield* this.#get(this.#encoding.key))
  }

  /** Copies a damaged text aside, if there is one. */
  *keepDamaged(): Steps {
    if (this.#damaged === undefined) return
    yield* this.copyAside(this.#damaged)
    this.#damaged = undefined
  }

  /** Stores `text` under `<key>.corrupt`. An earlier copy moves to a numbered key. */
  *copyAside(text: string): Steps {
    const key = copyKey(this.#encoding.key)
    const earlier = yield* this.#get(key)
    if (earlier === text) return
    if (earlier !== null) yield* this.#moveAside(earlier)
    yield* wait(this.#storage.setItem(key, text))
  }

  /** Stores a value, or throws why it cannot. */
  *write(value: unknown): Steps {
    this.checkUnlocked()
    const text = yield* toText(value, this.#encoding)
    yield* this.keepDamaged()
    yield* this.#afterWrite(text, yield* wait(this.#storage.setItem(this.#encoding.key, text)))
  }

  /**
   * Stores a text, unless the storage can tell that someone else has written since this slot last
   * looked. Their text is `found`, also where the storage only tells after it has replaced it.
   */
  *writeIfUnchanged(text: string): Steps<{ isStored: boolean; found: Found }> {
    const { key } = this.#encoding
    this.checkUnlocked()
    yield* this.keepDamaged()
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is not called here.
    const { ifUnchanged } = this.#storage.setItem as ConditionalWriter
    const answer = yield* wait(
      ifUnchanged ? ifUnchanged(key, text, this.#text ?? null) : this.#storage.setItem(key, text),
    )
    if (ifUnchanged && answer === false) {
      return { isStored: false, found: yield* this.#examine(yield* this.#get(key)) }
    }
    return { isStored: true, found: yield* this.#afterWrite(text, answer) }
  }

  /** Throws the error that locked the slot, if one has. */
  checkUnlocked(): void {
    if (this.lock) throw this.lock.error
  }

  /** Removes the text, whatever it is, and unlocks the slot. */
  *remove(): Steps {
    yield* wait(this.#storage.removeItem(this.#encoding.key))
    this.#accept(null)
  }

  /** Treats a replaced text that this slot has not seen as if it had been read first. */
  *#afterWrite(text: string, receipt: unknown): Steps<Found> {
    const { writtenText, replacedText } = Object(receipt) as Partial<WriteReceipt>
    let found: Found = { status: 'unchanged' }
    if (writtenText === text && typeof replacedText === 'string') {
      found = yield* this.#examine(replacedText)
      if (this.lock) yield* wait(this.#storage.setItem(this.#encoding.key, replacedText))
      this.checkUnlocked()
      yield* this.keepDamaged()
    }
    this.#accept(text)
    return found
  }

  /** The cause of a lock may have passed, or been repaired. The same failure is not found twice. */
  *#readAgain(lock: { readonly error: unknown }): Steps<Found> {
    const found = yield* this.read()
    if (!this.lock || messageOf(this.lock.error) !== messageOf(lock.error)) return found
    this.lock = lock
    return { status: 'unchanged' }
  }

  *#get(key: string): Steps<string | null> {
    const answer = this.#storage.getItem(key)
    const text = (yield* wait(answer)) ?? null
    if (text !== null && typeof text !== 'string') {
      refuse('the result of storage.getItem', 'a string or null', text, TypeError)
    }
    this.#answersAtOnce = !isPromiseLike(answer)
    return text
  }

  *#examine(text: string | null): Steps<Found> {
    if (text === this.#text) return { status: 'unchanged' }
    this.#accept(text)
    if (text === null) return { status: 'nothing' }
    try {
      const file = this.#storage.locate?.(this.#encoding.key)
      return { status: 'value', ...(yield* fromText(text, this.#encoding, file)) }
    } catch (error) {
      if (error instanceof StoredDataError && error.reason === 'damaged') this.#damaged = text
      else this.lock = { error }
      return { status: 'error', error }
    }
  }

  /** When all numbers are taken the last is reused, since the oldest copies are likeliest to matter. */
  *#moveAside(text: string): Steps {
    const { key } = this.#encoding
    let number = 1
    for (; number < EARLIER_COPIES; number++) {
      const occupant = yield* this.#get(copyKey(key, number))
      if (occupant === text) return
      if (occupant === null) break
    }
    yield* wait(this.#storage.setItem(copyKey(key, number), text))
  }

  #accept(text: string | null): void {
    this.#text = text
    this.#damaged = this.lock = undefined
  }
}

/** Removes the copies that a slot has made of a key's damaged texts. */
export function* removeCopies(storage: KeyValueStorage, key: string): Steps {
  const newest = copyKey(key)
  if (((yield* wait(storage.getItem(newest))) ?? null) === null) return
  for (let number = 1; number <= EARLIER_COPIES; number++) {
    yield* wait(storage.removeItem(copyKey(key, number)))
  }
  // It goes last, because the check above takes it as the sign that there are copies.
  yield* wait(storage.removeItem(newest))
}

function messageOf(error: unknown): unknown {
  return (Object(error) as { message?: unknown }).message ?? error
}
