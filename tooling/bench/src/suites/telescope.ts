import { retain, type Contender, type Suite } from '../suite.ts'

interface Row {
  id: number
  title: string
  done: boolean
}

interface Table {
  rows: Row[]
}

interface Store {
  /** Marks one row as done. */
  finish(index: number): void
  /** The state as it is now, which later edits leave alone. */
  snapshot(): { readonly rows: readonly Readonly<Row>[] }
}

type CreateStore = (table: Table) => Store

function createTable(length: number): Table {
  return { rows: Array.from({ length }, (_, id) => ({ id, title: `Row ${id}`, done: false })) }
}

function finish(table: Table, index: number): void {
  ;(table.rows[index] as Row).done = true
}

function fromRecipes(produce: (base: Table, recipe: (draft: Table) => void) => Table): CreateStore {
  return (table) => ({
    finish: (index) => void (table = produce(table, (draft) => finish(draft, index))),
    snapshot: () => table,
  })
}

const libraries: Record<string, () => Promise<CreateStore>> = {
  '@x/telescope': async () => {
    const { telescope } = await import('@x/telescope')
    return (table) => {
      const state = telescope(table)
      return { finish: (index) => finish(state.value, index), snapshot: () => state.snapshot }
    }
  },
  valtio: async () => {
    const { proxy, snapshot } = await import('valtio/vanilla')
    return (table) => {
      const state = proxy(table)
      return { finish: (index) => finish(state, index), snapshot: () => snapshot(state) }
    }
  },
  immer: async () => fromRecipes((await import('immer')).produce),
  // As it comes: unlike telescope and immer, it does not freeze its results.
  mutative: async () => fromRecipes((await import('mutative')).create),
}

function forEachLibrary(
  prepare: (create: CreateStore) => () => unknown,
): Record<string, Contender> {
  return Object.fromEntries(
    Object.entries(libraries).map(([name, load]) => [name, async () => prepare(await load())]),
  )
}

function countDone({ rows }: ReturnType<Store['snapshot']>): number {
  return rows.filter((row) => row.done).length
}

function pushes(count: number): Contender {
  return async () => {
    const { telescope } = await import('@x/telescope')
    return () => {
      const state = telescope<Table>({ rows: [] })
      for (let id = 0; id < count; id++) state.value.rows.push({ id, title: '', done: false })
      return state.snapshot.rows.length === count
    }
  }
}

const persistedChanges: Contender = async () => {
  const { persist, telescope } = await import('@x/telescope')
  const counts = { encodings: 0, writes: 0 }
  const state = telescope(createTable(10_000))
  const saved = persist(state, {
    key: 'table',
    storage: { getItem: () => null, setItem: () => counts.writes++, removeItem: () => undefined },
    codec: {
      encode: (table) => (counts.encodings++, JSON.stringify(table)),
      decode: (text) => JSON.parse(text) as Table,
    },
  })
  return async () => {
    for (let index = 0; index < 10_000; index++) finish(state.value, index)
    await Promise.resolve()
    await saved.flush()
    return counts
  }
}

export default {
  benchmarks: [
    {
      name: 'create from 10,000 rows, then 100 times edit one and take a snapshot',
      contenders: forEachLibrary((create) => {
        const table = createTable(10_000)
        return () => {
          const store = create(table)
          const snapshots = Array.from({ length: 100 }, (_, edit) => {
            store.finish(edit * 97)
            return store.snapshot()
          })
          return snapshots.filter((_, edit) => edit % 99 === 0).map(countDone)
        }
      }),
      expected: [1, 100],
      targets: [{ to: 'valtio', atMost: 0.5 }],
      rounds: 5,
    },
    {
      name: 'heap for 100,000 rows of which 10 were edited, with one snapshot',
      measure: 'heap',
      contenders: forEachLibrary((create) => () => {
        const store = create(createTable(100_000))
        for (let edit = 0; edit < 10; edit++) store.finish(edit * 9973)
        const snapshot = store.snapshot()
        retain([store, snapshot])
        return countDone(snapshot)
      }),
      expected: 10,
      targets: [{ to: 'valtio', atMost: 0.5 }],
      rounds: 3,
    },
    {
      name: 'pushes with no watcher, then one snapshot',
      contenders: { '100,000': pushes(100_000), '25,000': pushes(25_000) },
      expected: true,
      // Linear growth gives 4, and quadratic 16.
      targets: [{ to: '25,000', atMost: 6 }],
    },
    {
      name: '10,000 changes in one tick, persisted with one encoding and one write',
      contenders: { '@x/telescope': persistedChanges },
      expected: { encodings: 1, writes: 1 },
    },
  ],
} satisfies Suite
