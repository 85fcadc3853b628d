import { DisposedError, type Unsubscribe } from '@x/core'
import { ListenerList, throwAll, toUnsubscribe, type ListenerEntry } from '@x/core/internal'

export type Listener = (property: unknown) => void

/** The listeners of one property, or the global ones, each at most once. */
class Audience extends ListenerList<unknown> {
  readonly entries = new Map<Listener, ListenerEntry<unknown>>()
}

/** Who listens to a notifier, and for what. The property `undefined` stands for all of them. */
export class Registrations {
  version = 0
  /** Runs before the first listener is added. What it returns runs when the last has gone. */
  onListened: (() => () => void) | undefined
  #onDeserted: (() => void) | undefined
  readonly #global = new Audience()
  /** Holds only the properties that have listeners. */
  #specific: Map<unknown, Audience> | undefined
  #disposed = false

  get isEmpty(): boolean {
    return this.#global.isEmpty && !this.#specific?.size
  }

  add(listener: Listener, property: unknown): Unsubscribe {
    this.checkLive()
    if (this.onListened && this.isEmpty) this.#onDeserted = this.onListened()
    let audience = this.#audienceOf(property)
    if (!audience) (this.#specific ??= new Map()).set(property, (audience = new Audience()))
    let entry = audience.entries.get(listener)
    if (!entry) audience.entries.set(listener, (entry = audience.add(listener)))
    return this.#unsubscriber(entry, property)
  }

  remove(listener: Listener, property: unknown): void {
    const audience = this.#audienceOf(property)
    const entry = audience?.entries.get(listener)
    if (!audience || !entry) return
    audience.entries.delete(listener)
    audience.remove(entry)
    if (!audience.isEmpty) return
    this.#specific?.delete(property)
    if (this.isEmpty) this.#desert()
  }

  notifyGlobal(property?: unknown): void {
    this.checkLive()
    this.version++
    this.#global.notify(property)
  }

  notify(property: unknown): void {
    const specific = this.#specific?.get(property)
    if (specific === undefined) {
      this.notifyGlobal(property)
      return
    }
    this.version++
    if (this.#global.isEmpty) specific.notify(property)
    else notifyBoth(this.#global, specific, property)
  }

  dispose(): void {
    this.#disposed = true
    for (const audience of [this.#global, ...(this.#specific?.values() ?? [])]) {
      audience.entries.clear()
      audience.clear()
    }
    this.#specific = undefined
    this.#desert()
  }

  checkLive(): void {
    if (this.#disposed) throw new DisposedError('The notifier is disposed')
  }

  #audienceOf(property: unknown): Audience | undefined {
    return property === undefined ? this.#global : this.#specific?.get(property)
  }

  /** A removed entry has no listener, so this neither keeps it nor ends a later registration. */
  #unsubscriber(entry: ListenerEntry<unknown>, property: unknown): Unsubscribe {
    return toUnsubscribe(() => {
      if (entry.listener) this.remove(entry.listener, property)
    })
  }

  #desert(): void {
    const onDeserted = this.#onDeserted
    this.#onDeserted = undefined
    onDeserted?.()
  }
}

/** One notification over two lists: no listener is called twice, and none that is added by it. */
function notifyBoth(global: Audience, specific: Audience, property: unknown): void {
  const specificEnd = specific.end
  const errors: unknown[] = []
  let called: Set<Listener> | undefined
  const call = (listener: Listener): void => {
    try {
      listener(property)
    } catch (error) {
      errors.push(error)
    }
  }
  global.each(global.end, (listener) => {
    if (specific.entries.has(listener)) (called ??= new Set()).add(listener)
    call(listener)
  })
  specific.each(specificEnd, (listener) => {
    if (!called?.has(listener)) call(listener)
  })
  throwAll(errors)
}
