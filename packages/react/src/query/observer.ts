// The hooks for `@x/query`.
//
// Every hook that reads data calls `useResults` with a list of options: one item for `useQuery`, and
// any number for `useQueries`. Each item has an `Observer`, which holds a query and turns its state
// into the result that the component gets. That is where `select` and `keepPrevious` apply. An
// observer lasts until the key or a setting changes. It watches nothing itself: its `read` is tracked,
// and `useWatch` subscribes after the commit, which is when the query fetches.
//
// The suspense hooks read in the same way. While data is missing they go on to `suspend.ts`, which
// fetches for them, since a suspended component never commits.
//
// On a server and during hydration, results come from `server-data.ts`. `Hydrate` fills the cache
// before its children render, and `useMutation` shares nothing with the rest but the client.

import { shallowEqual } from '@x/core'
import { checkFunction, checkOptional } from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import type { PagedQuery, Query, QueryClient, QueryKey } from '@x/query'
import { clearCount, removeCount, share } from '@x/query/internal'
import { derive, untracked, watchable, type MutableWatchable, type Watchable } from '@x/watchable'
import { Latest, withLatestCallbacks } from '../use-latest.ts'
import type { AnyOptions } from './options.ts'

type State = Ephemeral<unknown>

type PageFlags = Pick<PagedQuery<unknown>, 'hasMore' | 'hasPrevious' | 'isLoadingMore'>

/** Makes a plain or a paged query. */
export type Open = (client: QueryClient, options: AnyOptions) => Query<unknown>

/** What a component shows of one query. It keeps its identity for as long as nothing differs. */
export interface Result {
  readonly observer: Observer
  readonly state: State
  /** Only a paged query has them. */
  readonly flags: PageFlags | undefined
  /** Grows when data that earlier results showed was forgotten, by `clear` or by `remove`. */
  readonly resetCount: number
}

/** How often a client's `clear` and `remove` have been called. */
interface Counts {
  readonly clearCount: number
  readonly removeCount: number
}

/** Which key some data came from, and the counts at that time. */
interface Origin {
  readonly key: QueryKey
  readonly counts: Counts
}

/** The data that `keepPrevious` shows while another key loads. */
interface Previous extends Origin {
  readonly keyId: string
  readonly state: State
}

/** The last call of `select`, which is repeated only for other data or another function. */
interface Selection {
  readonly select: (data: never) => unknown
  readonly data: unknown
  readonly value: unknown
}

/** These may be left out in one render and given in the next. */
const CALLBACKS = ['fetch', 'isEmpty', 'onSuccess', 'onError']
/** These change what a query does by being there, so they are passed on only if they are given. */
const DEFINING_CALLBACKS = ['interval', 'next', 'previous', 'nextPage'] as const

/** One query of one hook, for one key and one set of settings. */
export class Observer {
  readonly client: QueryClient
  readonly query: Query<unknown>
  readonly keyId: string
  readonly #latest: Latest<AnyOptions>
  readonly #isWatched: MutableWatchable<boolean>
  #previous: Previous | undefined
  /** The origin of the last value or error that a result had. */
  #shown: Origin | undefined
  #resetCount = 0
  #selection: Selection | undefined
  #result: Result | undefined
  /** Whether this key is loading, even if `#result` shows the previous key's data. */
  #isLoading = false
  /** As they were when `#result` was worked out. */
  #counts: Counts = { clearCount: 0, removeCount: 0 }

  /** @param predecessor The observer that this one replaces in its component. */
  constructor(
    client: QueryClient,
    open: Open,
    options: AnyOptions,
    keyId: string,
    predecessor?: Observer,
  ) {
    checkFunction('fetch', options.fetch)
    this.client = client
    this.keyId = keyId
    // The callbacks stop following the component when the key changes. Otherwise a retry of the old
    // key would fetch the new key's data.
    this.#latest = new Latest(options)
    const given = DEFINING_CALLBACKS.filter((name) => typeof options[name] === 'function')
    this.query = open(client, withLatestCallbacks(this.#latest, [...CALLBACKS, ...given]))
    this.#isWatched = watchable(false, {
      onWatched: () => {
        this.#isWatched.value = true
        return () => (this.#isWatched.value = false)
      },
    })
    if (predecessor?.client === client) this.#previous = predecessor.#previous
  }

  /**
   * The result for these options, as a tracked read.
   *
   * @param query A stand-in that holds the server's data, during hydration.
   */
  read(options: AnyOptions, query = this.query): Result {
    const { enabled = true, keepPrevious, select } = options
    checkOptional(checkFunction, 'select', select)
    this.#counts = countsOf(this.client)

    if (this.#shown && this.#isForgotten(this.#shown)) {
      this.#shown = this.#selection = undefined
      this.#resetCount++
    }
    if (this.#previous && this.#isForgotten(this.#previous)) this.#previous = undefined

    let { state } = query
    // The request starts with the subscription, after the first paint, which must not show "idle".
    // Once the query is watched, `none` is the truth: its request was cancelled.
    const isAboutToFetch = !this.#isWatched.value && enabled
    if (isAboutToFetch && (state.isNone || state.isInitial)) state = state.toLoading()
    if (select && state.hasValue) state = this.#select(state, select)
    this.#isLoading = state.isLoading
    const previous = this.#previous
    if (keepPrevious && state.isLoading && previous && previous.keyId !== this.keyId) {
      state = previous.state.toRefreshing()
      this.#shown = previous
    } else if (state.hasValue || state.isError) {
      this.#shown = { key: options.key, counts: this.#counts }
    }
    return this.#resultFor(state, pageFlagsOf(query))
  }

  /** Takes note of a render that is on screen. */
  commit(options: AnyOptions, result: Result): void {
    this.#latest.commit(options)
    if (!options.keepPrevious) this.#previous = undefined
    // An outdated result may be from before a `clear`, and React is about to render the newer one.
    else if (result === this.#result && !this.#isLoading) {
      const { state } = result
      const hasData = state.hasValue && !state.isInitial
      const { keyId } = this
      this.#previous = hasData
        ? { key: options.key, keyId, state, counts: this.#counts }
        : undefined
    }
  }

  #select(state: State, select: Selection['select']): State {
    const data = state.value
    let selection = this.#selection
    if (selection?.select !== select || !Object.is(selection.data, data)) {
      try {
        // A function such as `map` builds new objects each time. Equal ones keep their old identity.
        const selected = untracked(() => select(data as never))
        selection = this.#selection = { select, data, value: share(selection?.value, selected) }
      } catch (error) {
        return state.toNone().toError(error)
      }
    }
    const { value } = selection
    return state.map(() => value)
  }

  #isForgotten(origin: Origin): boolean {
    if (origin.counts.clearCount !== this.#counts.clearCount) return true
    // Data that was merely evicted may still be shown, so its absence alone proves nothing.
    const mayBeRemoved = origin.counts.removeCount !== this.#counts.removeCount
    return mayBeRemoved && this.client.getData(origin.key) === undefined
  }

  #resultFor(newState: State, flags: PageFlags | undefined): Result {
    const last = this.#result
    const resetCount = this.#resetCount
    const state = last && isSameState(last.state, newState) ? last.state : newState
    const isSame =
      last?.state === state && last.resetCount === resetCount && shallowEqual(last.flags, flags)
    return isSame ? last : (this.#result = { observer: this, state, flags, resetCount })
  }
}

const countsByClient = /* @__PURE__ */ new WeakMap<QueryClient, Watchable<Counts>>()

/** A tracked read. The counts are checked after every change of any key, so all hooks share that work. */
function countsOf(client: QueryClient): Counts {
  const counts =
    countsByClient.get(client) ??
    derive(() => ({ clearCount: clearCount(client), removeCount: removeCount(client) }))
  countsByClient.set(client, counts)
  return counts.value
}

function pageFlagsOf(query: Query<unknown>): PageFlags | undefined {
  if (!('loadMore' in query)) return undefined
  const { hasMore, hasPrevious, isLoadingMore } = query as PagedQuery<unknown>
  return { hasMore, hasPrevious, isLoadingMore }
}

/** Unlike `equals` it compares values by identity, and so takes constant time. */
function isSameState(a: State, b: State): boolean {
  return (
    a.status === b.status &&
    a.hasValue === b.hasValue &&
    Object.is(a.value, b.value) &&
    Object.is(a.error, b.error)
  )
}
