import { shallowEqual } from '@x/core'
import { refuse } from '@x/core/internal'
import type { ChangeNotifier, PropertyChangeNotifier } from '@x/listenables'
import { useCallback, useState, useSyncExternalStore } from 'react'

type Properties<K> = readonly K[] | ReadonlySet<K>

/**
 * Renders the component again whenever `notifier` notifies, and returns `notifier`.
 *
 * @throws A `TypeError` if `notifier` is neither a notifier nor `undefined`.
 * @example
 * const cart = useListenable(useProvided(Cart))
 */
export function useListenable<N extends ChangeNotifier | undefined>(notifier: N): N
/** Renders the component again when one of `properties` changes, and returns `notifier`. */
export function useListenable<N extends ChangeNotifier, K>(
  notifier: N & PropertyChangeNotifier<K>,
  properties: Properties<NoInfer<K>> | undefined,
): N
export function useListenable(
  notifier: ChangeNotifier | undefined,
  properties?: Properties<unknown>,
): unknown {
  if (notifier !== undefined && !(notifier as Partial<ChangeNotifier> | null)?.addListener) {
    refuse('notifier', 'a ChangeNotifier', notifier, TypeError)
  }
  // A list that is written inline is a new one on every render.
  const [chosen, setChosen] = useState(properties)
  if (!shallowEqual(chosen, properties)) setChosen(properties)

  const subscribe = useCallback(
    (onChange: () => void) =>
      (notifier as PropertyChangeNotifier<unknown> | undefined)?.addListener(onChange, chosen) ??
      (() => undefined),
    [notifier, chosen],
  )
  const getVersion = useCallback(() => notifier?.version, [notifier])
  useSyncExternalStore(subscribe, getVersion, getVersion)
  return notifier
}
