import type { Unsubscribe } from '@x/core'
import { checkFunction } from '@x/core/internal'
import { Registrations } from './registrations.ts'

/** Lets our subclasses reach the listeners, without taking a name from users' subclasses. */
export let registrationsOf: (notifier: ChangeNotifier) => Registrations

/** The base of a class that keeps its own state, and announces when that changes. */
export class ChangeNotifier implements Disposable {
  readonly #registrations = new Registrations()

  static {
    registrationsOf = (notifier) => notifier.#registrations
  }

  /** Whether anyone is listening. */
  get hasListeners(): boolean {
    return !this.#registrations.isEmpty
  }

  /** Grows with each notification, so that a reader can tell whether it missed one. */
  get version(): number {
    return this.#registrations.version
  }

  /** Calls `listener` on each notification. Adding it again changes nothing. */
  addListener(listener: () => void): Unsubscribe {
    checkFunction('listener', listener)
    return this.#registrations.add(listener, undefined)
  }

  /** Stops calling `listener`, even in a notification under way. An unknown one is harmless. */
  removeListener(listener: () => void): void {
    this.#registrations.remove(listener, undefined)
  }

  /** Calls the listeners in the order added, and then throws whatever they threw. */
  notifyListeners(): void {
    this.#registrations.notifyGlobal()
  }

  /** Removes all listeners. From then on, adding one or notifying throws a `DisposedError`. */
  dispose(): void {
    this.#registrations.dispose()
  }

  [Symbol.dispose](): void {
    this.dispose()
  }
}
