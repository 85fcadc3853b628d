import type { Ephemeral } from '@x/ephemeral'
import type { Entry } from './cache/entry.ts'
import type { ResolvedOptions } from './observing/resolved-options.ts'
import { stateOf } from './observing/state.ts'
import type { FetchReason, QueryKey } from './options.ts'

/** One key of a client at one moment, as `QueryClient.inspect` gives it. */
export interface QuerySnapshot {
  /** The key as text, which is the same for equal keys. */
  readonly id: string
  /** The key. Do not change it. */
  readonly key: QueryKey
  /** The state for a query without `initial` or `isEmpty`. Its value has the optimistic changes. */
  readonly state: Ephemeral<unknown>
  /** When the data was written, in milliseconds since 1970. It is 0 while there is none. */
  readonly updatedAt: number
  /** Whether the data is known to be out of date. */
  readonly isInvalid: boolean
  /** Whether the data came from `hydrate`. */
  readonly isHydrated: boolean
  /** How many watch the key. */
  readonly watchers: number
  /** How many optimistic changes lie over the data. */
  readonly layers: number
  /** Why its last request was started, if it has had one. */
  readonly fetchReason: FetchReason | undefined
  /** Does what a watcher's `refetch` does. There is none unless the key is in use and enabled. */
  readonly refetch: (() => void) | undefined
}

export function toSnapshot(entry: Entry): QuerySnapshot {
  const { id, key, data, isInvalid, fetchReason, wantedBy } = entry
  return {
    id,
    key,
    state: stateOf(entry, {} as ResolvedOptions),
    updatedAt: data.updatedAt,
    isInvalid,
    isHydrated: !!data.isHydrated,
    watchers: [...entry.watchers].length,
    layers: data.layers?.size ?? 0,
    fetchReason,
    refetch: wantedBy && (() => entry.wantedBy && entry.request(entry.wantedBy, 'refetch')),
  }
}
