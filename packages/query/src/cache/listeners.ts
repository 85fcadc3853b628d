import type { Unsubscribe } from '@x/core'
import { toUnsubscribe } from '@x/core/internal'
import type { Store, StoreListener } from './store.ts'

const listenersByStore = /* @__PURE__ */ new WeakMap<Store, Set<Partial<StoreListener>>>()

/** Lets one more feature follow a store, until that is disposed. */
export function addListener(store: Store, listener: Partial<StoreListener>): Unsubscribe {
  const listeners = listenersByStore.get(store) ?? startListening(store)
  listeners.add(listener)
  return toUnsubscribe(() => listeners.delete(listener))
}

/** A store has room for one listener, so that a client without such features pays for no list. */
function startListening(store: Store): Set<Partial<StoreListener>> {
  const listeners = new Set<Partial<StoreListener>>()
  listenersByStore.set(store, listeners)
  store.listener = {
    onChange(entry) {
      for (const listener of listeners) listener.onChange?.(entry)
    },
    onFilter(matcher, action) {
      for (const listener of listeners) listener.onFilter?.(matcher, action)
    },
    onReset(reason, kind) {
      for (const listener of [...listeners]) listener.onReset?.(reason, kind)
      if (kind === 'dispose') listeners.clear()
    },
  }
  return listeners
}
