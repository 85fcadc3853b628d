import { deepEqual } from '@x/core'
import type { DehydratedState, QueryClient } from '@x/query'
import { clearCount } from '@x/query/internal'
import { useContext, useEffect, useState, type ReactNode } from 'react'
import { ServerPageContext, useWhileHydrating } from '../server-page.ts'
import { flushPostponedUpdates, writeDuringRender } from '../watching/postponed-updates.ts'
import { recordServerState, wasClearedSinceHydration } from './server-data.ts'
import { useQueryClient } from './use-query-client.ts'

/** The props of `Hydrate`. */
export interface HydrateProps {
  /** What `client.dehydrate()` gave on the server. `undefined` and `null` stand for no data. */
  state: DehydratedState | null | undefined
  children?: ReactNode
}

/** The moment when a state went into a client. */
interface AppliedState {
  readonly client: QueryClient
  readonly state: DehydratedState
  /** How often the client had been cleared by then. */
  readonly clearCount: number
}

/** The states that each client has been given. A router may mount the same page many times. */
const appliedByClient = /* @__PURE__ */ new WeakMap<QueryClient, WeakMap<object, AppliedState>>()

/** Applies the states of one `Hydrate`, and makes sure that none comes back after a `clear`. */
class Hydrator {
  #last: AppliedState | undefined

  apply(client: QueryClient, state: DehydratedState): void {
    const applied = appliedByClient.get(client) ?? new WeakMap<object, AppliedState>()
    appliedByClient.set(client, applied)
    let appliedState =
      applied.get(state) ?? (this.#isRepeat(client, state) ? this.#last : undefined)
    if (!appliedState) {
      writeDuringRender(() => client.hydrate(state))
      appliedState = { client, state, clearCount: clearCount(client) }
    }
    applied.set(state, (this.#last = appliedState))
  }

  /** Treats a state as one that was applied and then cleared. */
  skip(client: QueryClient, state: DehydratedState): void {
    this.#last = { client, state, clearCount: -1 }
  }

  /**
   * Whether this is the last state again. It is a copy when it is parsed during each render. The
   * client is a new one after `Activity` has hidden its `Provider`, and then gets the state too,
   * unless the old one was cleared.
   */
  #isRepeat(client: QueryClient, state: DehydratedState): boolean {
    const last = this.#last
    if (!last || !deepEqual(last.state, state)) return false
    return last.client === client || last.clearCount !== clearCount(last.client)
  }
}

/**
 * Puts a server's data into the provided client before the children render, on a server too. Each
 * state is applied once: a newer one replaces older data, and none comes back after `clear`.
 *
 * @throws What `client.hydrate` throws for a state that is damaged or of another version.
 * @example
 * const client = new QueryClient()
 * await client.fetch(roomsQuery)
 * return <Hydrate state={client.dehydrate()}><Rooms /></Hydrate>
 */
export function Hydrate({ state, children }: HydrateProps): ReactNode {
  const client = useQueryClient()
  const page = useContext(ServerPageContext)
  const [hydrator] = useState(() => new Hydrator())
  useWhileHydrating(() => {
    if (state == null) return
    // The user may sign out while a part of their page is still on its way.
    if (wasClearedSinceHydration(page, client)) {
      hydrator.skip(client, state)
      return
    }
    hydrator.apply(client, state)
    recordServerState(page, client, state)
  })
  if (state != null) hydrator.apply(client, state)
  useEffect(flushPostponedUpdates)
  return children
}
