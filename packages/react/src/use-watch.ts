import { useState, useSyncExternalStore } from 'react'
import { Reading, type Box, type Filter, type WatchSource } from './reading.ts'

/** The options of `useWatch`, which are also props of `Watch`. */
export interface WatchOptions<T> extends Filter<T> {
  /**
   * What to show on the server and during hydration, where the browser may hold something else.
   * @default the source's value
   */
  serverValue?: T
}

/** What `useSyncExternalStore` takes. */
interface Store<T> {
  readonly reading: Reading<T>
  readonly subscribe: (onChange: () => void) => () => void
  readonly getSnapshot: () => Box<T>
}

/** The subscription of one hook, which it hands from each render's source to the next. */
class Watcher<T> {
  #rendered: Store<T> | undefined
  #committed: Store<T> | undefined
  #stop: (() => void) | undefined

  storeFor(source: WatchSource<T>, filter: Filter<T>): Store<T> {
    const previous = this.#committed?.reading
    if (previous?.matches(source, filter)) return (this.#rendered = this.#committed as Store<T>)
    const reading = new Reading(source, filter, previous)
    const store: Store<T> = {
      reading,
      subscribe: (onChange) => this.#subscribe(store, onChange),
      getSnapshot: () => reading.current(),
    }
    return (this.#rendered = store)
  }

  /**
   * React unsubscribes before it subscribes again. A source that was left without a watcher in
   * between would stop and start on every render, and a query would fetch each time. So the old
   * subscription is ended by its successor, or in a microtask if that was never committed.
   */
  #subscribe(store: Store<T>, onChange: () => void): () => void {
    const stopPrevious = this.#stop
    const stop = (this.#stop = store.reading.watch(onChange))
    this.#committed = store
    stopPrevious?.()
    return () => (this.#rendered === store ? stop() : queueMicrotask(stop))
  }
}

const NO_OPTIONS = {}

function createWatcher<T>(): Watcher<T> {
  return new Watcher()
}

/**
 * The value of a watchable, or the result of a function that reads any number of them. The
 * component renders again when that changes. The function may be written inline, and read props.
 *
 * @example
 * const count = useWatch(counter)
 * const isValid = useWatch(() => email.value.includes('@') && agreed.value)
 */
export function useWatch<T>(source: WatchSource<T>, options: WatchOptions<T> = NO_OPTIONS): T {
  const [watcher] = useState(createWatcher<T>)
  const { subscribe, getSnapshot } = watcher.storeFor(source, options)
  const server = 'serverValue' in options && { value: options.serverValue as T }
  return useSyncExternalStore(subscribe, getSnapshot, server ? () => server : getSnapshot).value
}
