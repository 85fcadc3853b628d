// What one user of a key sees. A key has one entry, but each query has options of its own
// (resolved-options.ts), such as `initial` and `isEmpty`, so each works out its own state from that
// entry. Nothing here changes the cache.

import type { Ephemeral } from '@x/ephemeral'
import { createEphemeral } from '@x/ephemeral/internal'
import type { LayeredData } from '../cache/layered-data.ts'
import type { ResolvedOptions } from './resolved-options.ts'

type State = Ephemeral<unknown>

/** An error in a box, since `undefined` can be thrown too. */
export interface Failure {
  readonly error: unknown
  /** The failure of the last refresh, which stands until another succeeds, whatever pages are added. */
  readonly ofRefresh?: Failure | undefined
}

/** The parts of an entry that a state is made from. */
export interface KeyState {
  readonly data: LayeredData
  readonly isLoading: boolean
  readonly failure: Failure | undefined
  readonly isInvalid: boolean
}

/** What tells one state from another. */
type StateParts = Pick<State, 'status' | 'hasValue' | 'value' | 'error' | 'lastUpdated'>

/** The state of a key as one query sees it: the same object for as long as nothing differs. */
export function stateOf(entry: KeyState | undefined, options: ResolvedOptions): State {
  // The parts come first, since most calls find no difference and a frozen state is slow to make.
  const parts = partsOf(entry, options)
  if (!options.state || !isSameState(parts, options.state)) {
    const { status, hasValue, value, error, lastUpdated } = parts
    const held: [unknown?] = hasValue ? [value] : []
    options.state = createEphemeral(status, held, lastUpdated && { lastUpdated }, error)
  }
  return options.state
}

function partsOf(entry: KeyState | undefined, options: ResolvedOptions): StateParts {
  const { initial, isEmpty, paging } = options
  const data = entry?.data.hasData ? entry.data : undefined
  const value = data ? data.shown : initial
  const hasValue = !!data || initial !== undefined
  let status: State['status'] = hasValue ? 'initial' : 'none'
  let error: unknown
  let lastUpdated: Date | undefined

  if (entry?.isLoading) {
    status = data ? 'refreshing' : 'loading'
  } else if (entry?.failure) {
    status = 'error'
    error = entry.failure.error
  } else if (data) {
    try {
      // The cursors are not needed here, but a callback that throws on these pages has to show.
      paging?.cursorBeyond(data, value, false)
      paging?.cursorBeyond(data, value, true)
      if (entry?.isInvalid) lastUpdated = new Date(data.updatedAt)
      status = lastUpdated ? 'stale' : isEmpty?.(value) ? 'empty' : 'success'
    } catch (caught) {
      // Each call throws a new error, which must not count as a new state.
      if (!options.thrown || !Object.is(options.thrown.value, value)) {
        options.thrown = { value, error: caught }
      }
      status = 'error'
      error = options.thrown.error
    }
  }
  return { status, hasValue, value, error, lastUpdated }
}

/** Unlike `equals`, it takes constant time, and never hides a new object from a watcher. */
export function isSameState(a: StateParts, b: StateParts): boolean {
  return (
    a.status === b.status &&
    a.hasValue === b.hasValue &&
    Object.is(a.value, b.value) &&
    Object.is(a.error, b.error) &&
    a.lastUpdated?.getTime() === b.lastUpdated?.getTime()
  )
}
