import { listOf } from './directives.ts'
import type { StoredResponse } from './stored-response.ts'

/** Roughly what the objects of an entry take, so that empty responses are bounded too. */
const ENTRY_OVERHEAD = 1024
/** The variants of one URL are searched one by one. */
const MAX_VARIANTS = 32
const MAX_REMEMBERED_INVALIDATIONS = 1000

interface Entry {
  readonly response: StoredResponse
  readonly key: string
  readonly path: string
  /** The request headers that chose this variant, as `variantOf` writes them. */
  readonly variant: string
  readonly ticket: number
  readonly size: number
}

/** Responses by URL, user and `Vary`, of which the least recently used go when it is full. */
export class Store {
  readonly #maxBytes: number
  /** The least recently used comes first. */
  readonly #entries = new Set<Entry>()
  readonly #byKey = new Map<string, Set<Entry>>()
  readonly #byPath = new Map<string, Set<Entry>>()
  #bytes = 0

  // A response that was under way during an invalidation may show the state before it, and must not
  // be stored. So each request takes a rising number, its ticket. An invalidation records the latest
  // ticket, and `put` refuses any up to that one.
  #lastTicket = 0
  readonly #invalidatedByPath = new Map<string, number>()
  #invalidatedForAll = 0

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes
  }

  /** Take one before sending a request whose response is to be `put`. */
  takeTicket(): number {
    return ++this.#lastTicket
  }

  /** The newest response that fits `request`, however stale. */
  get(request: Request): StoredResponse | undefined {
    const [entry] = this.#matching(request).sort((a, b) => b.ticket - a.ticket)
    if (entry && this.#entries.delete(entry)) this.#entries.add(entry)
    return entry?.response
  }

  /** Keeps `response`, unless it is too big or something has happened since `ticket` was taken. */
  put(request: Request, response: StoredResponse, ticket: number): void {
    const path = pathOf(request.url)
    if (ticket <= Math.max(this.#invalidatedForAll, this.#invalidatedByPath.get(path) ?? 0)) return
    this.drop(request, ticket)
    if (this.#matching(request).length) return

    const key = keyOf(request)
    const variant = variantOf(request, response)
    const texts = [key, path, variant, ...response.head.headers].flat()
    const size = ENTRY_OVERHEAD + texts.join('').length + response.body.size
    if (size > this.#maxBytes) return

    const entry = { response, key, path, variant, ticket, size }
    this.#entries.add(entry)
    this.#bytes += size
    addTo(this.#byPath, path, entry)
    const variants = addTo(this.#byKey, key, entry)
    if (variants.size > MAX_VARIANTS) this.#removeFirst(variants)
    while (this.#bytes > this.#maxBytes) this.#removeFirst(this.#entries)
  }

  /** Removes the responses that fit `request` and were asked for before `ticket`. */
  drop(request: Request, ticket: number): void {
    for (const entry of this.#matching(request)) if (entry.ticket < ticket) this.#remove(entry)
  }

  /** Removes the responses for the path of `url`, whatever their query and user. */
  invalidate(url: string): void {
    const path = pathOf(url)
    for (const entry of this.#byPath.get(path) ?? []) this.#remove(entry)
    this.#invalidatedByPath.delete(path)
    this.#invalidatedByPath.set(path, this.#lastTicket)
    for (const [oldest, ticket] of this.#invalidatedByPath) {
      if (this.#invalidatedByPath.size <= MAX_REMEMBERED_INVALIDATIONS) break
      this.#invalidatedByPath.delete(oldest)
      this.#invalidatedForAll = ticket
    }
  }

  clear(): void {
    for (const entry of this.#entries) this.#remove(entry)
    this.#invalidatedByPath.clear()
    this.#invalidatedForAll = this.#lastTicket
  }

  #matching(request: Request): Entry[] {
    const variants = [...(this.#byKey.get(keyOf(request)) ?? [])]
    return variants.filter((entry) => entry.variant === variantOf(request, entry.response))
  }

  #removeFirst([first]: Set<Entry>): void {
    if (first) this.#remove(first)
  }

  #remove(entry: Entry): void {
    this.#entries.delete(entry)
    this.#bytes -= entry.size
    removeFrom(this.#byKey, entry.key, entry)
    removeFrom(this.#byPath, entry.path, entry)
  }
}

function pathOf(url: string): string {
  return url.replace(/[?#].*/, '')
}

function keyOf({ url, headers, credentials, redirect }: Request): string {
  const user = [headers.get('Authorization'), headers.get('Cookie'), credentials]
  // Only a request that does not follow redirects may be given a stored one.
  return JSON.stringify([url.replace(/#.*/, ''), user, redirect === 'manual'])
}

function variantOf({ headers }: Request, { head }: StoredResponse): string {
  // Across origins a browser may be hiding `Vary`, so any header could matter.
  const names =
    head.type === 'cors' && !head.headers.has('Vary') ? undefined : listOf(head.headers, 'Vary')
  return JSON.stringify([...headers].filter(([name]) => names?.includes(name) ?? true))
}

function addTo(groups: Map<string, Set<Entry>>, name: string, entry: Entry): Set<Entry> {
  const group = groups.get(name) ?? new Set()
  groups.set(name, group.add(entry))
  return group
}

function removeFrom(groups: Map<string, Set<Entry>>, name: string, entry: Entry): void {
  const group = groups.get(name)
  if (group?.delete(entry) && !group.size) groups.delete(name)
}
