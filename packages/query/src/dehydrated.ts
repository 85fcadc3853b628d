import { refuse } from '@x/core/internal'

/** The data of one key, as `dehydrate` gives it. */
export interface DehydratedQuery {
  /** The key as `stableKey` writes it, so that one with a `Date` or a `Map` survives JSON. */
  id: string
  /** The data itself, not a copy. It is absent from JSON if it is `undefined`. */
  data?: unknown
  /** When the data was written, in milliseconds since 1970. */
  updatedAt: number
  /** Whether the data is known to be out of date. */
  invalidated: boolean
}

/** The data of a client, to send or to store. It is JSON if the data is. */
export interface DehydratedState {
  /** The version of this format. */
  version: 1
  /** Every key that has data. */
  queries: DehydratedQuery[]
}

/** Checks the whole of a state, so that a damaged one changes nothing. */
export function checkDehydrated(state: unknown): void {
  const { version, queries } = Object(state) as Record<string, unknown>
  if (version !== 1) refuse('state.version', '1', version)
  if (!Array.isArray(queries)) refuse('state.queries', 'an array', queries, TypeError)
  for (const [index, query] of queries.entries()) {
    const { id, updatedAt, invalidated } = Object(query) as Record<string, unknown>
    const name = `state.queries[${index}].`
    if (typeof id !== 'string') refuse(`${name}id`, 'a string', id, TypeError)
    if (typeof updatedAt !== 'number' || Number.isNaN(+new Date(updatedAt))) {
      refuse(`${name}updatedAt`, 'a time in milliseconds', updatedAt)
    }
    if (typeof invalidated !== 'boolean') {
      refuse(`${name}invalidated`, 'a boolean', invalidated, TypeError)
    }
  }
}
