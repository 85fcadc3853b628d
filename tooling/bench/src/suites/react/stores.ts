import type { ReactNode } from 'react'

/** A list of numbers, kept the way that a library's own guide would keep it. */
export interface Rows {
  /** The hook by which one row reads its number. */
  useRow: (index: number) => number | undefined
  set: (index: number, value: number) => void
  /** Puts what the hook needs around the list. */
  provide?: (list: ReactNode) => ReactNode
  /** Ends what would keep the store alive after its trial, such as timers. */
  dispose?: () => void
}

function at<T>(items: readonly T[], index: number): T {
  return items[index] as T
}

export type Stores = Record<string, (initial: number[]) => Promise<Rows>>

/** A store of its own for each row. */
export const storePerRow: Stores = {
  async '@x/react'(initial) {
    const [{ useWatch }, { watchable }] = [await import('@x/react'), await import('@x/watchable')]
    const rows = initial.map((value) => watchable(value))
    return {
      useRow: (index) => useWatch(at(rows, index)),
      set: (index, value) => at(rows, index).emit(value),
    }
  },

  async jotai(initial) {
    const { atom, createStore, useAtomValue } = await import('jotai')
    const options = { store: createStore() }
    const rows = initial.map((value) => atom(value))
    return {
      useRow: (index) => useAtomValue(at(rows, index), options),
      set: (index, value) => options.store.set(at(rows, index), value),
    }
  },

  async valtio(initial) {
    const { proxy, useSnapshot } = await import('valtio')
    const rows = initial.map((value) => proxy({ value }))
    return {
      // By default it tells React in a microtask, which would merge the changes into one render.
      useRow: (index) => useSnapshot(at(rows, index), { sync: true }).value,
      set: (index, value) => void (at(rows, index).value = value),
    }
  },
}

/** One array in one store, and an inline selector in each row. */
export const withSelectors: Stores = {
  async '@x/react'(initial) {
    const [{ useWatch }, { watchable }] = [await import('@x/react'), await import('@x/watchable')]
    const rows = watchable(initial)
    return {
      useRow: (index) => useWatch(() => rows.value[index]),
      set: (index, value) => rows.update((current) => current.with(index, value)),
    }
  },

  async zustand(initial) {
    const useStore = (await import('zustand')).create(() => ({ rows: initial }))
    return {
      useRow: (index) => useStore((state) => state.rows[index]),
      set: (index, value) => useStore.setState(({ rows }) => ({ rows: rows.with(index, value) })),
    }
  },
}

/** A query for each row, whose data is cached and fresh. */
export const queryPerRow: Stores = {
  async '@x/react'(initial) {
    const { createElement } = await import('react')
    const [{ Provider }, { useQuery }] = [await import('@x/react'), await import('@x/react/query')]
    const [{ QueryClient }, { Services }] = [
      await import('@x/query'),
      await import('@x/listenables'),
    ]
    const services = new Services()
    const client = services.register(new QueryClient({ staleTime: Infinity }))
    const set = (index: number, value: number): void => client.setData(['rows', index], value)
    initial.forEach((value, index) => set(index, value))
    return {
      useRow: (index) => useQuery({ key: ['rows', index], fetch: () => NaN }).state.value,
      set,
      provide: (list) => createElement(Provider, { services }, list),
      dispose: () => services.dispose(),
    }
  },

  async '@tanstack/react-query'(initial) {
    const { createElement } = await import('react')
    const { notifyManager, QueryClient, QueryClientProvider, useQuery } =
      await import('@tanstack/react-query')
    // By default it tells React after a timeout, which would merge the changes into one render.
    notifyManager.setScheduler((notify) => notify())
    const client = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } })
    const set = (index: number, value: number): void =>
      void client.setQueryData(['rows', index], value)
    initial.forEach((value, index) => set(index, value))
    return {
      useRow: (index) => useQuery({ queryKey: ['rows', index], queryFn: () => NaN }).data,
      set,
      provide: (list) => createElement(QueryClientProvider, { client }, list),
      dispose: () => client.clear(),
    }
  },
}
