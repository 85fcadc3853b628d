import type { DehydratedQuery } from '../dehydrated.ts'
import type { FilterAction, IdTest } from '../extension.ts'

/** How many calls of each kind are remembered, since a storage may stay unreadable for good. */
const MOST_CALLS = 1000

const EVERY_KEY: IdTest = () => true

/**
 * What a client has invalidated and removed while its stored cache was not loaded, so that the same
 * can be done to the stored keys when they come.
 *
 * In doubt a key counts as matched. That costs a request, where the other mistake shows wrong data.
 */
export class MissedChanges {
  readonly #tests: Record<FilterAction, IdTest[]> = { invalidate: [], remove: [] }
  readonly #onError: (error: unknown) => void

  /** @param onError Gets what the `where` of a filter throws. */
  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  add(action: FilterAction, matches: IdTest): void {
    if (this.#tests[action].push(matches) > MOST_CALLS) this.#tests[action] = [EVERY_KEY]
  }

  /** The keys as they would be if they had been in the client all along. */
  applyTo<Query extends Pick<DehydratedQuery, 'id' | 'invalidated'>>(
    queries: readonly Query[],
  ): Query[] {
    return queries
      .filter(({ id }) => !this.#has('remove', id))
      .map((query) => (this.#has('invalidate', query.id) ? { ...query, invalidated: true } : query))
  }

  clear(): void {
    this.#tests.invalidate = []
    this.#tests.remove = []
  }

  #has(action: FilterAction, id: string): boolean {
    try {
      return this.#tests[action].some((matches) => matches(id))
    } catch (error) {
      this.#onError(error)
      return true
    }
  }
}
