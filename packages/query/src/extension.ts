// What mutations, the outbox, `persistCache` and the React hooks need of a client, beyond its public
// methods. These are functions and not methods, so that only those who use them ship them.

import type { Unsubscribe } from '@x/core'
import { checkFunction, listen, refuse, runReporting } from '@x/core/internal'
import { derive, untracked, watchable, type Watchable } from '@x/watchable'
import { lightDerive, revision } from '@x/watchable/internal'
import type { Entry } from './cache/entry.ts'
import { toMatcher } from './cache/filter.ts'
import { FilteredChange } from './cache/filtered-change.ts'
import { keyOf } from './cache/key.ts'
import { addListener } from './cache/listeners.ts'
import type { FilterAction, Store } from './cache/store.ts'
import { toDehydratedQuery, type DehydratedQuery } from './dehydrated.ts'
import type { QueryFilter, QueryKey } from './options.ts'
import { STORE, type QueryClient } from './query-client.ts'

export type { FilterAction } from './cache/store.ts'
export { toDehydratedState } from './dehydrated.ts'

/** Whether the key with this id is among those that a call meant. */
export type IdTest = (id: string) => boolean

/** An optimistic change that is being shown. Only the first of its two steps to be called counts. */
export interface OptimisticChange {
  /** Keeps the change until newer data comes, and invalidates its keys. Resolves when they settle. */
  confirm(): Promise<void>
  /** Takes the change back, and no other. */
  withdraw(): void
}

function storeOf(client: QueryClient): Store {
  const store = (Object(client) as { [STORE]?: Store })[STORE]
  return store ?? refuse('client', 'a QueryClient', client, TypeError)
}

/** Throws unless `client` is a `QueryClient` that has not been disposed. */
export function checkClient(client: QueryClient): void {
  storeOf(client).checkNotDisposed()
}

/** Whether `dispose` has been called. */
export function isDisposed(client: QueryClient): boolean {
  return storeOf(client).isDisposed
}

/** How often `clear` has been called. It is tracked. */
export function clearCount(client: QueryClient): number {
  return trackCount(client, (store) => store.clearCount)
}

/** How often `remove` has been called. It is tracked. */
export function removeCount(client: QueryClient): number {
  return trackCount(client, (store) => store.removeCount)
}

function trackCount(client: QueryClient, countOf: (store: Store) => number): number {
  const store = storeOf(client)
  return lightDerive(() => {
    store.resets.track()
    return countOf(store)
  })()
}

/** Makes all that has read `inspect` run again. */
export function announceChange(client: QueryClient): void {
  storeOf(client).changes.bump()
}

/** Calls `listener` inside the batch of each `clear` and of `dispose`, before the keys are emptied. */
export function onReset(
  client: QueryClient,
  listener: (reason: Error, kind: 'clear' | 'dispose') => void,
): Unsubscribe {
  return addListener(storeOf(client), {
    onReset: (reason, kind) => runReporting(() => listener(reason, kind)),
  })
}

/**
 * Calls `listener` when what `dehydrateKey` gives for a key may have changed. It is called in the
 * middle of a change, so it should only note the id.
 */
export function onDataChange(client: QueryClient, listener: (id: string) => void): Unsubscribe {
  const store = storeOf(client)
  const seen = new WeakMap<Entry, unknown[]>()
  return addListener(store, {
    onChange(entry) {
      const { id, data, isInvalid } = entry
      const before = seen.get(entry)
      const now = [store.get(id) === entry, data, data.version, isInvalid]
      seen.set(entry, now)
      if (!before || now.some((part, index) => part !== before[index])) {
        runReporting(() => listener(id))
      }
    },
  })
}

/**
 * Calls `listener` when keys are invalidated or removed, with a test that also holds for those of
 * which the client has no data. It is called in the middle of a change, so it should only take note.
 */
export function onFilterAction(
  client: QueryClient,
  listener: (action: FilterAction, matches: IdTest) => void,
): Unsubscribe {
  const keyed = (id: string): Pick<Entry, 'id' | 'key'> => ({
    id,
    // Only a filter with `where` needs the key, which has to be read back from the id.
    get key() {
      return keyOfId(client, id)
    },
  })
  return addListener(storeOf(client), {
    onFilter: ({ matches }, action) => listener(action, (id) => matches(keyed(id))),
    // `client.optimistic` invalidates its one key without a filter.
    onChange({ id, data, isInvalid }) {
      if (isInvalid && !data.hasData) listener('invalidate', (other) => other === id)
    },
  })
}

/** The keys that have data. */
export function storedKeys(client: QueryClient): { id: string; key: QueryKey }[] {
  const entries = storeOf(client).find(toMatcher([]))
  return entries.filter(({ data }) => data.hasData).map(({ id, key }) => ({ id, key }))
}

/** The key that an id stands for. */
export function keyOfId(client: QueryClient, id: string): QueryKey {
  return storeOf(client).get(id)?.key ?? keyOf(id)
}

/** What `dehydrate` gives for one key, or `undefined` if it has no data. */
export function dehydrateKey(client: QueryClient, id: string): DehydratedQuery | undefined {
  const entry = storeOf(client).get(id)
  return entry?.data.hasData ? toDehydratedQuery(entry) : undefined
}

/** Calls the client's `onError` with no key, and says whether it has one. It never throws. */
export function reportError(client: QueryClient, error: unknown): boolean {
  const { onError } = storeOf(client)
  runReporting(() => untracked(() => onError?.(error, undefined)))
  return !!onError
}

/** The client's `online` option, or else the browser's hint. */
export function onlineOf(client: QueryClient): Watchable<boolean> {
  const { environment } = storeOf(client)
  if (environment.online) return environment.online
  const events = revision()
  const onWatched = (): (() => void) => {
    const onEvent = (): void => runReporting(() => events.bump())
    const stops = ['online', 'offline'].map((type) => listen(globalThis, type, onEvent))
    // The hint may have changed while nobody listened.
    onEvent()
    return () => stops.forEach((stop) => stop())
  }
  const presence = watchable(environment, { onWatched })
  return derive(() => {
    events.track()
    return presence.value.isOnline
  })
}

/**
 * Lays `change` over the keys that match, at once, and over those that get their data later. A bare
 * key is exact. After `clear` or `dispose`, neither step of the result does anything.
 *
 * @throws What `change` throws on the present data, and then nothing has changed.
 */
export function addOptimistic(
  client: QueryClient,
  filter: QueryFilter,
  change: (data: unknown, key: QueryKey) => unknown,
): OptimisticChange {
  checkClient(client)
  checkFunction('change', change)
  return new FilteredChange(storeOf(client), toMatcher(filter, true), change)
}

/** Takes back many changes, and works out the data of each key once for all of them. */
export function withdrawAll(changes: Iterable<OptimisticChange>): void {
  FilteredChange.withdrawAll([...changes].filter((change) => change instanceof FilteredChange))
}
