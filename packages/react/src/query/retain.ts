// A suspended component watches nothing. If the cache dropped its data while it waited for a second
// key, it would fetch the first again, lose the second meanwhile, and so on for ever. So the outcome
// of its request is retained in the cache until the component mounts.

import { startTimer } from '@x/core/internal'
import type { FetchOptions, QueryClient } from '@x/query'
import { derive } from '@x/watchable'

/** How long data waits for a component that may never mount. */
export const LONGEST_RETENTION = 30_000

const releasesByClient = /* @__PURE__ */ new WeakMap<QueryClient, Map<string, () => void>>()

/** Keeps the data or the failure of a key in the cache, whatever its `gcTime`, until `release` is called. */
export function retain(
  client: QueryClient,
  id: string,
  { key, fetch, gcTime }: FetchOptions<unknown>,
): void {
  const releases = releasesByClient.get(client) ?? new Map<string, () => void>()
  releasesByClient.set(client, releases)
  const query = client.query({ key, fetch, gcTime, enabled: false })
  // Unlike `query.watch`, this does not throw if the client has been disposed meanwhile.
  const stop = derive(() => query.state).watch(() => undefined)
  release(client, id)
  const stopTimer = startTimer(() => release(client, id), LONGEST_RETENTION, 'background')
  releases.set(id, () => {
    releases.delete(id)
    stopTimer()
    stop()
  })
}

/** Stops retaining the key of this `stableKey`, if it is retained. */
export function release(client: QueryClient, id: string): void {
  releasesByClient.get(client)?.get(id)?.()
}
