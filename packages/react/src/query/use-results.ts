import { shallowEqual, stableKey } from '@x/core'
import { refuse } from '@x/core/internal'
import type { QueryClient } from '@x/query'
import { useContext, useInsertionEffect, useRef } from 'react'
import { ServerPageContext, type ServerPage } from '../server-page.ts'
import type { Filter } from '../watching/reading.ts'
import { useReading } from '../watching/use-watch.ts'
import { Observer, type Open, type Result } from './observer.ts'
import type { AnyOptions } from './options.ts'
import { withServerData } from './server-data.ts'
import { useQueryClient } from './use-query-client.ts'

/** How a hook uses its queries. */
export interface Usage extends Filter<Result[]> {
  readonly open: Open
  /** Whether the hook suspends while there is no data. */
  readonly suspends?: boolean
}

/** The options of one query in a list. */
interface Item {
  readonly options: AnyOptions
  readonly keyId: string
  /** The key and the settings. */
  readonly id: string
}

/** The observers of one render, and the function that reads them all. */
interface Group {
  readonly client: QueryClient
  /** By key and settings, in the order of the list. */
  readonly observers: Map<string, Observer>
  /** All in the list that the results depend on. While it is the same, so is the group. */
  readonly inputs: unknown[]
  readonly read: () => Result[]
}

/** Makes a query that is not paged. */
export const openQuery: Open = (client, options) => client.query(options)

/** The usage of a hook that shows every change of a plain query. */
export const PLAIN: Usage = { open: openQuery, equals: shallowEqual }

/** Watches a query of the provided client for each item of `list`. */
export function useResults(list: readonly AnyOptions[], usage: Usage): Result[] {
  const client = useQueryClient()
  const page = useContext(ServerPageContext)
  const committed = useRef<Group>(undefined)
  // eslint-disable-next-line react-hooks/refs -- only a commit writes it, so a dropped render leaves no trace
  const group = groupFor(client, list, usage.open, committed.current)
  const results = useReading(group.read, usage, () => readAsServer(group, list, usage, page))
  // Insertion effects run before all others, so those never call an older callback.
  useInsertionEffect(() => {
    committed.current = group
    results.forEach((result, index) => result.observer.commit(list[index] as AnyOptions, result))
  })
  return results
}

/** `useResults` for one query. */
export function useResult(options: object, usage: Usage): Result {
  return useResults([options as AnyOptions], usage)[0] as Result
}

/** The last group if it fits the list, or else a new one with those of its observers that still do. */
function groupFor(
  client: QueryClient,
  list: readonly AnyOptions[],
  open: Open,
  last: Group | undefined,
): Group {
  const items = list.map(toItem)
  const inputs: unknown[] = []
  for (const { id, options } of items) inputs.push(id, options.select, options.keepPrevious)
  if (last?.client === client && shallowEqual(last.inputs, inputs)) return last

  const itemsById = new Map<string, Item>()
  for (const item of items) {
    let { id } = item
    // Two items may have the same key and settings, and different callbacks.
    while (itemsById.has(id)) id += '+'
    itemsById.set(id, item)
  }

  const reusable = last?.client === client ? last.observers : new Map<string, Observer>()
  const before = [...reusable.keys()]
  const observers = new Map<string, Observer>()
  for (const [id, { options, keyId }] of itemsById) {
    // An item replaces the one that had its place, unless that one has only moved.
    const replacedId = before[observers.size] ?? ''
    const predecessor = itemsById.has(replacedId) ? undefined : reusable.get(replacedId)
    observers.set(id, reusable.get(id) ?? new Observer(client, open, options, keyId, predecessor))
  }
  return { client, observers, inputs, read: readerOf([...observers.values()], list) }
}

/** A closure inside `groupFor` would refer to the last group, and so keep every earlier one in memory. */
function readerOf(observers: Observer[], list: readonly AnyOptions[]): () => Result[] {
  return () => observers.map((observer, index) => observer.read(list[index] as AnyOptions))
}

function toItem(options: AnyOptions): Item {
  checkQueryOptions(options)
  const keyId = stableKey(options.key)
  return { options, keyId, id: keyId + settingsOf(options) }
}

/** The options of which any change makes a new query, as text. It runs in every render. */
function settingsOf(options: AnyOptions): string {
  const settings = [
    options.enabled,
    options.interval,
    options.pollWhenHidden,
    options.staleTime,
    options.gcTime,
    options.refetchOnFocus,
    options.refetchOnReconnect,
    options.maxPages,
    options.next,
    options.previous,
    options.nextPage,
  ]
  let text = ''
  for (const value of settings) {
    // An inline function is a new one on every render, so only its presence counts.
    text +=
      value === undefined ? ',' : `${typeof value === 'function' ? 'function' : stableKey(value)},`
  }
  return text
}

function readAsServer(
  { observers }: Group,
  list: readonly AnyOptions[],
  { open, suspends = false }: Usage,
  page: ServerPage | undefined,
): Result[] {
  return [...observers.values()].map((observer, index) => {
    const options = list[index] as AnyOptions
    const standIn = withServerData(page, observer.client, options.key, suspends)
    return observer.read(options, standIn && open(standIn, options))
  })
}

/** Refuses anything but an object as the options of a query. */
export function checkQueryOptions(options: unknown): void {
  if (Object(options) !== options) {
    refuse('options', 'an object with key and fetch', options, TypeError)
  }
}
