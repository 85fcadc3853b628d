import { stableKey } from '@x/core'
import { startTimer } from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import type { FetchOptions, QueryClient } from '@x/query'
import { hold } from './hold.ts'

interface Load {
  /** Resolves when the request has settled, either way. */
  readonly promise: Promise<unknown>
  /** Set once it has failed. */
  stopTimer?: () => void
}

/** How long a failure waits for React to render the component that asked. */
const UNSEEN_FAILURE = 5000
/** React renders twice before it shows an error. Any later render is a person trying again. */
const THROWN_FAILURE = 250

/** A component that suspends before it has mounted has no state to keep its load in. */
const loadsByClient = /* @__PURE__ */ new WeakMap<QueryClient, Map<string, Load>>()

/** Throws what React needs for a key without data: a promise to wait for, or the failure. */
export function suspend<T>(
  client: QueryClient,
  options: FetchOptions<T>,
  state: Ephemeral<T>,
): never {
  const loads = loadsByClient.get(client) ?? new Map<string, Load>()
  loadsByClient.set(client, loads)
  const id = stableKey(options.key)
  const forget = (): boolean => loads.delete(id)

  let load = loads.get(id)
  if (load?.stopTimer) {
    load.stopTimer()
    if (state.isError) {
      load.stopTimer = startTimer(forget, THROWN_FAILURE, 'background')
      throw state.error
    }
  }
  if (!load || load.stopTimer) {
    const started: Load = {
      promise: client.fetch(options).then(
        () => {
          forget()
          hold(client, options)
        },
        () => {
          started.stopTimer = startTimer(forget, UNSEEN_FAILURE, 'background')
          hold(client, options)
        },
      ),
    }
    loads.set(id, (load = started))
  }
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- React 18 has no `use`
  throw load.promise
}
