import type { Unsubscribe } from '@x/core'
import { checkFunction, refuse, toUnsubscribe } from '@x/core/internal'
import { ChangeNotifier, registrationsOf } from './change-notifier.ts'
import type { Listener } from './registrations.ts'

/**
 * A notifier that says which property changed, so that listeners can choose theirs.
 *
 * @example
 * const user = new PropertyChangeNotifier<'name' | 'age'>()
 * user.addListener(showAge, ['age'])
 * user.notifyListeners('age')
 */
export class PropertyChangeNotifier<K = string> extends ChangeNotifier {
  /** Names the class in logs, and keeps Vue from wrapping the instance in a proxy. */
  override get [Symbol.toStringTag](): string {
    return 'PropertyChangeNotifier'
  }

  /**
   * Calls `listener` when one of `properties` changes. With none, it is a global listener, which
   * hears every notification. Adding it again for the same property changes nothing.
   *
   * @throws A `TypeError` if `properties` is no array or Set, or a `DisposedError` if the notifier is
   * disposed.
   */
  override addListener(
    listener: (property: K | undefined) => void,
    properties?: readonly K[] | ReadonlySet<K>,
  ): Unsubscribe {
    checkFunction('listener', listener)
    const stops = listOf(properties).map((property) =>
      registrationsOf(this).add(listener as Listener, property),
    )
    return unsubscribeAll(stops)
  }

  /** Removes `listener` for `properties` alone. With none, it removes the global registration. */
  override removeListener(
    listener: (property: K | undefined) => void,
    properties?: readonly K[] | ReadonlySet<K>,
  ): void {
    for (const property of listOf(properties)) {
      registrationsOf(this).remove(listener as Listener, property)
    }
  }

  /** Calls the global listeners and then those of `property`, each of them once. */
  override notifyListeners(property?: K): void {
    registrationsOf(this).notify(property)
  }
}

/** A closure that was made inside `addListener` would keep the listener in memory. This one does not. */
function unsubscribeAll(stops: Unsubscribe[]): Unsubscribe {
  return toUnsubscribe(() => stops.forEach((stop) => stop()))
}

function listOf(properties: unknown = []): unknown[] {
  // The tag recognises a Set of any realm, and its subclasses.
  const isSet = (properties as Partial<Set<unknown>> | null)?.[Symbol.toStringTag] === 'Set'
  if (!Array.isArray(properties) && !isSet) {
    refuse('properties', 'an array or a Set', properties, TypeError)
  }
  const list = [...(properties as Iterable<unknown>)]
  // A misspelt constant would otherwise make a global listener.
  if (list.includes(undefined)) refuse('each of properties', 'defined', undefined)
  return list.length > 0 ? list : [undefined]
}
