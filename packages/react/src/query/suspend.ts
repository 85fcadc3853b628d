// Fetches for components that are suspended. They have no state of their own until they mount, so
// their loads are kept here, by client and key.
//
// The hard part is a failure. React renders a component several times before it shows an error
// boundary, and each of those renders must get the same error. But the render after someone resets
// the boundary must fetch again, and React does not say which is which. So a failure is remembered
// until React has evidently finished: it is idle, and no query that suspended beside the failed one
// is still loading.
//
// `clear` and `remove` end a failure early, since the next user must not see it. But an `onError` may
// call them, and then each failure would wipe out itself or its siblings for ever. So that happens
// only once: the failure of the fetch that follows goes to the boundary, whatever the cache says.

import { elapsedSince, startTimer, timestamp, type Timestamp } from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import type { FetchOptions, QueryClient } from '@x/query'
import { clearCount } from '@x/query/internal'
import { LONGEST_RETENTION, retain } from './retain.ts'
import { whenIdle } from './when-idle.ts'

/** A key for which a component has no data. */
export interface Missing {
  /** The `stableKey` of the key. */
  readonly id: string
  readonly options: FetchOptions<unknown>
  readonly state: Ephemeral<unknown>
}

interface Load {
  /** Resolves when the request has settled, either way. */
  readonly promise: Promise<void>
  /** Whether its component has gone to an error boundary for another key's failure. */
  isAbandoned: boolean
  /** Whether it follows a failure that `clear` or `remove` wiped out. */
  readonly isSecondTry: boolean
  failure?: Failure
}

interface Failure {
  readonly error: unknown
  /** Whether the request was aborted, and did not fail by itself. */
  readonly wasAborted: boolean
  /** The client's `clearCount`, if handling this very failure cleared it, as after a 401. */
  readonly causedClear: number | undefined
  /** The loads that components have waited for since. One of them may be holding up the commit. */
  readonly siblings: Set<Load>
  expiry: { readonly start: Timestamp; readonly ms: number }
  /** Set once the failure has been thrown. */
  stopWaiting?: () => void
}

/** How long a failure waits for React to render the component that asked. */
const UNSEEN_FAILURE = 5000
/** The least and the most time for which a failure is remembered once it has been thrown. */
const THROWN_FAILURE = { least: 250, most: 10_000 }

const loadsByClient = /* @__PURE__ */ new WeakMap<QueryClient, Loads>()

/** Throws what React needs for keys without data: a promise to wait for, or a failure. */
export function suspend(client: QueryClient, missing: readonly Missing[]): never {
  const loads = loadsByClient.get(client) ?? new Loads(client)
  loadsByClient.set(client, loads)
  return loads.suspend(missing)
}

/** Nothing is committed on a server, and a timer there would keep the request's cache in memory. */
function isServer(): boolean {
  return typeof window === 'undefined'
}

class Loads {
  readonly #client: QueryClient
  readonly #byId = new Map<string, Load>()

  constructor(client: QueryClient) {
    this.#client = client
  }

  suspend(missing: readonly Missing[]): never {
    for (const [id, { failure }] of this.#byId) {
      if (failure && elapsedSince(failure.expiry.start) > failure.expiry.ms) this.#forget(id)
    }
    for (const { id, state } of missing) {
      const load = this.#byId.get(id)
      if (!load?.failure) continue
      const { error, wasAborted, causedClear } = load.failure
      const outlastsClear =
        (load.isSecondTry && !wasAborted) || causedClear === clearCount(this.#client)
      if (state.isError || outlastsClear) {
        for (const each of missing) this.#abandon(each.id)
        throw state.isError ? state.error : error
      }
    }

    const waiting = missing.map((each) => {
      const last = this.#byId.get(each.id)
      if (!last) return this.#start(each, false)
      return last.failure ? this.#start(each, last.isSecondTry || !last.failure.wasAborted) : last
    })
    for (const load of waiting) {
      load.isAbandoned = false
      for (const { failure } of this.#byId.values()) failure?.siblings.add(load)
    }
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- React 18 has no `use`
    throw waiting.length === 1 ? waiting[0]?.promise : allOrFirstFailure(waiting)
  }

  #start({ id, options }: Missing, isSecondTry: boolean): Load {
    this.#forget(id)
    const client = this.#client
    const clearsBefore = clearCount(client)
    const onFailure = (error: unknown): void => {
      const clears = clearCount(client)
      const wasAborted = (error as Partial<Error> | null | undefined)?.name === 'AbortError'
      load.failure = {
        error,
        wasAborted,
        causedClear: clears === clearsBefore || wasAborted ? undefined : clears,
        siblings: new Set(),
        expiry: { start: timestamp(), ms: UNSEEN_FAILURE },
      }
      if (load.isAbandoned) this.#abandon(id)
    }
    const outcome = client.fetch(options).then(() => this.#forget(id), onFailure)
    const promise = outcome.then(() => {
      if (!isServer()) retain(client, id, options)
    })
    if (isServer()) {
      // This joins the request, only to raise the key's `gcTime`, of which the longest counts.
      const { key, fetch, staleTime } = options
      client.fetch({ key, fetch, staleTime, gcTime: LONGEST_RETENTION }).catch(() => undefined)
    }
    const load: Load = { promise, isAbandoned: false, isSecondTry }
    this.#byId.set(id, load)
    return load
  }

  /** Notes that the component is going to its error boundary, and forgets the failure once that shows. */
  #abandon(id: string): void {
    const load = this.#byId.get(id)
    if (!load) return
    load.isAbandoned = true
    const { failure } = load
    if (!failure) return
    if (isServer()) {
      failure.expiry = { start: timestamp(), ms: THROWN_FAILURE.least }
      return
    }
    if (failure.stopWaiting) failure.stopWaiting()
    else failure.expiry = { start: timestamp(), ms: THROWN_FAILURE.most }

    const onIdle = (): void => {
      const pending = [...this.#byId.values()].some(
        (other) => !other.failure && !other.isAbandoned && failure.siblings.has(other),
      )
      const isOverdue = elapsedSince(failure.expiry.start) > failure.expiry.ms
      if (pending && !isOverdue) this.#abandon(id)
      else this.#forget(id)
    }
    failure.stopWaiting = startTimer(
      () => (failure.stopWaiting = whenIdle(onIdle, THROWN_FAILURE.most)),
      THROWN_FAILURE.least,
      'background',
    )
  }

  #forget(id: string): void {
    this.#byId.get(id)?.failure?.stopWaiting?.()
    this.#byId.delete(id)
  }
}

function allOrFirstFailure(loads: readonly Load[]): Promise<void> {
  return new Promise((resolve) => {
    let left = loads.length
    for (const load of loads) {
      void load.promise.then(() => {
        if (--left === 0 || load.failure) resolve()
      })
    }
  })
}
