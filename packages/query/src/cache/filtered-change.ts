import { runReporting } from '@x/core/internal'
import { untracked } from '@x/watchable'
import type { QueryKey } from '../options.ts'
import { changeReporting } from './change.ts'
import type { Entry } from './entry.ts'
import type { Matcher } from './filter.ts'
import type { Layer, LayeredData } from './layered-data.ts'
import { addListener } from './listeners.ts'
import type { Store } from './store.ts'

type Change = (data: unknown, key: QueryKey) => unknown

const pendingByStore = /* @__PURE__ */ new WeakMap<Store, Set<FilteredChange>>()

/** The changes of a store that are neither confirmed nor withdrawn, the oldest first. */
function pendingIn(store: Store): Set<FilteredChange> {
  const known = pendingByStore.get(store)
  if (known) return known
  const pending = new Set<FilteredChange>()
  pendingByStore.set(store, pending)
  // An outbox may hold thousands of changes, so they are gone through only when a key first has data.
  const seen = new WeakSet<LayeredData>()
  addListener(store, {
    onReset: () => pending.clear(),
    onChange(entry) {
      if (!entry.data.hasData || seen.has(entry.data) || store.get(entry.id) !== entry) return
      seen.add(entry.data)
      for (const change of pending) runReporting(() => change.reach(entry))
    },
  })
  return pending
}

/** An optimistic change of all the keys that match a filter, as a layer on each of them. */
export class FilteredChange {
  readonly #store: Store
  readonly #matcher: Matcher
  readonly #change: Change
  /** Each layer with the data that it lies over, since `remove` gives an entry new data. */
  readonly #layers = new Map<Entry, { layer: Layer; data: LayeredData }>()

  constructor(store: Store, matcher: Matcher, change: Change) {
    this.#store = store
    this.#matcher = matcher
    this.#change = change
    // Before anything is changed, so that a `change` that throws leaves no trace.
    const entries = untracked(() => store.find(matcher)).filter(({ data }) => data.hasData)
    const results = untracked(() => entries.map(({ data, key }) => change(data.shown, key)))
    const pending = pendingIn(store)
    changeReporting(() => {
      entries.forEach((entry, index) => this.#addLayer(entry, results[index]))
      pending.add(this)
    })
  }

  static withdrawAll(changes: Iterable<FilteredChange>): void {
    const byEntry = new Map<Entry, Layer[]>()
    for (const change of changes) {
      if (!pendingIn(change.#store).delete(change)) continue
      for (const [entry, { layer, data }] of change.#layers) {
        if (data !== entry.data) continue
        const layers = byEntry.get(entry) ?? []
        layers.push(layer)
        byEntry.set(entry, layers)
      }
    }
    changeReporting(() => {
      for (const [entry, [first, ...others]] of byEntry) {
        entry.update(() => {
          for (const layer of others) entry.data.layers?.delete(layer)
          entry.settleLayer(first as Layer)
        })
      }
    })
  }

  /** Lays the change over a key that has just got its data, if that matches. */
  reach(entry: Entry): void {
    if (this.#layers.get(entry)?.data === entry.data || !this.#matcher.matches(entry)) return
    let { shown } = entry.data
    // A change that throws on later data is reported and left out, as any layer is.
    runReporting(() => (shown = this.#change(shown, entry.key)))
    this.#addLayer(entry, shown)
  }

  readonly confirm = (): Promise<void> => {
    const store = this.#store
    if (!pendingIn(store).delete(this)) return Promise.resolve()
    const loads: Promise<unknown>[] = []
    changeReporting(() => {
      const entries = new Set(this.#layers.keys())
      // A key without data is invalidated too, since its request may be older than the change.
      runReporting(() =>
        store.find(this.#matcher, 'invalidate').forEach((entry) => entries.add(entry)),
      )
      for (const entry of entries) {
        const layer = this.#layers.get(entry)?.layer ?? this.#createLayer(entry)
        layer.isAccepted = true
        entry.settleLayer(layer)
        const load = entry.settled()
        if (load) loads.push(load)
      }
    })
    return Promise.all(loads).then(() => undefined)
  }

  readonly withdraw = (): void => FilteredChange.withdrawAll([this])

  #createLayer({ key }: Entry): Layer {
    return { change: (data) => this.#change(data, key), isAccepted: false }
  }

  #addLayer(entry: Entry, shown: unknown): void {
    const layer = this.#createLayer(entry)
    this.#layers.set(entry, { layer, data: entry.data })
    entry.addLayer(layer, shown)
  }
}
