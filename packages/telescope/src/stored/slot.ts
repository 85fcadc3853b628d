import { refuse } from '@x/core/internal'
import type { KeyValueStorage } from '../storage.ts'
import { fromText, toText, type Encoding } from './format.ts'
import { wait, type Steps } from './steps.ts'
import { StoredDataError } from './stored-data-error.ts'

/** What a read found. */
export type Found =
  | { readonly status: 'value'; readonly value: unknown }
  | { readonly status: 'error'; readonly error: unknown }
  | { readonly status: 'nothing' }
  | { readonly status: 'unchanged' }

/** One key of a storage. It never writes over a text that it could not use, unless that is copied. */
export class Slot {
  readonly #storage: KeyValueStorage
  readonly #encoding: Encoding
  /** What the storage held when it was last read or written. `undefined` if that is not known. */
  #text: string | null | undefined = null
  /** A damaged text that has yet to be copied. */
  #damaged: string | undefined
  /** Why nothing may be written. */
  lock: { readonly error: unknown } | undefined

  constructor(storage: KeyValueStorage, encoding: Encoding) {
    this.#storage = storage
    this.#encoding = encoding
  }

  *read(): Steps<Found> {
    let text: string | null | undefined
    try {
      const item = (yield* wait(this.#storage.getItem(this.#encoding.key))) ?? null
      if (item !== null && typeof item !== 'string') {
        refuse('the result of storage.getItem', 'a string or null', item, TypeError)
      }
      text = item
      if (text === this.#text) return { status: 'unchanged' }
      this.#accept(text)
      if (text === null) return { status: 'nothing' }
      return { status: 'value', value: yield* fromText(text, this.#encoding) }
    } catch (error) {
      if (text != null && error instanceof StoredDataError && error.reason === 'damaged') {
        this.#damaged = text
      } else {
        this.#text = text
        this.lock = { error }
      }
      return { status: 'error', error }
    }
  }

  /** Copies a damaged text to `<key>.corrupt`, if there is one. */
  *keepDamaged(): Steps {
    if (this.#damaged === undefined) return
    yield* wait(this.#storage.setItem(`${this.#encoding.key}.corrupt`, this.#damaged))
    this.#damaged = undefined
  }

  *write(value: unknown): Steps {
    if (this.lock) throw this.lock.error
    const text = yield* toText(value, this.#encoding)
    yield* this.keepDamaged()
    yield* wait(this.#storage.setItem(this.#encoding.key, text))
    this.#accept(text)
  }

  *remove(): Steps {
    yield* wait(this.#storage.removeItem(this.#encoding.key))
    this.#accept(null)
  }

  #accept(text: string | null): void {
    this.#text = text
    this.#damaged = this.lock = undefined
  }
}
