import { setImmediate } from 'node:timers/promises'
import { retain, type Benchmark, type Contender, type Suite } from '../suite.ts'

interface Row {
  id: number
  name: string
}

/** What the benchmarks need of a cache, with each library's defaults. */
interface Client {
  /** Calls `onData` with each new piece of data, and returns a function that stops watching. */
  watch: (id: number, onData: (row: Row) => void) => () => void
  write: (row: Row) => void
  fetch: (id: number) => Promise<Row>
  clear: () => void
}

type CreateClient = () => Client

const keyOf = (id: number): unknown[] => ['rows', { id }]
const load = (id: number): Promise<Row> => Promise.resolve({ id, name: 'loaded' })

async function ours(): Promise<CreateClient> {
  const { QueryClient } = await import('@x/query')
  return () => {
    const client = new QueryClient()
    return {
      watch: (id, onData) =>
        client.query({ key: keyOf(id), fetch: () => load(id) }).watch((state) => {
          if (state.isSuccess) onData(state.value)
        }),
      write: (row) => client.setData(keyOf(row.id), row),
      fetch: (id) => client.fetch({ key: keyOf(id), fetch: () => load(id) }),
      clear: () => client.clear(),
    }
  }
}

async function tanstack(): Promise<CreateClient> {
  // It must find a window when it loads, or it takes this for a server and never evicts anything.
  Object.assign(globalThis, { window: {} })
  const { QueryClient, QueryObserver } = await import('@tanstack/query-core')
  return () => {
    const client = new QueryClient()
    return {
      watch: (id, onData) =>
        new QueryObserver(client, { queryKey: keyOf(id), queryFn: () => load(id) }).subscribe(
          (result) => {
            if (result.isSuccess) onData(result.data)
          },
        ),
      write: (row) => void client.setQueryData(keyOf(row.id), row),
      fetch: (id) => client.query({ queryKey: keyOf(id), queryFn: () => load(id) }),
      clear: () => client.clear(),
    }
  }
}

/** Undoes what the last trial left, or its timers and watchers would keep it alive into the next. */
const leftovers: (() => void)[] = []

function contender(
  library: () => Promise<CreateClient>,
  run: (client: Client) => Promise<unknown>,
): Contender {
  return async () => {
    for (const undo of leftovers.splice(0).reverse()) undo()
    const client = (await library())()
    leftovers.push(client.clear)
    return () => run(client)
  }
}

/** Returns how many pieces of data the watcher of a key was given, on average. */
async function useKeys(client: Client, count: number, staysWatched = false): Promise<number> {
  let deliveries = 0
  const stops = Array.from({ length: count }, (_, id) =>
    client.watch(id, (row) => {
      if (row.id === id) deliveries++
    }),
  )
  while (deliveries < count) await setImmediate()
  for (let id = 0; id < count; id++) client.write({ id, name: 'written' })
  const leave = (): void => {
    for (const stop of stops.splice(0)) stop()
  }
  if (staysWatched) leftovers.push(leave)
  else leave()
  await setImmediate()
  retain(client)
  return deliveries / count
}

async function fetchInTurn(client: Client, count: number): Promise<number> {
  let right = 0
  for (let id = 0; id < count; id++) if ((await client.fetch(id)).id === id) right++
  retain(client)
  return right / count
}

function againstPeer(name: string, measure: 'time' | 'heap', staysWatched = false): Benchmark {
  const run = (client: Client): Promise<number> => useKeys(client, 5000, staysWatched)
  return {
    name,
    measure,
    expected: 2,
    contenders: {
      '@x/query': contender(ours, run),
      '@tanstack/query-core': contender(tanstack, run),
    },
    targets: [{ to: '@tanstack/query-core', atMost: 0.5 }],
  }
}

export default {
  benchmarks: [
    againstPeer('5,000 keys watched, loaded, written and left', 'time'),
    againstPeer('Heap of 5,000 keys while watched', 'heap', true),
    againstPeer('Heap of 5,000 keys once left', 'heap'),
    {
      name: 'Ten times the keys watched, loaded, written and left',
      expected: 2,
      rounds: 3,
      contenders: {
        '50,000 keys': contender(ours, (client) => useKeys(client, 50_000)),
        '5,000 keys': contender(ours, (client) => useKeys(client, 5000)),
      },
      // Linear growth is 10 and quadratic 100. A larger heap costs the collector somewhat more.
      targets: [{ to: '5,000 keys', atMost: 15 }],
    },
    {
      name: 'Heap after different keys fetched in turn',
      measure: 'heap',
      expected: 1,
      rounds: 1,
      contenders: {
        '1,000,000 keys': contender(ours, (client) => fetchInTurn(client, 1_000_000)),
        '20,000 keys': contender(ours, (client) => fetchInTurn(client, 20_000)),
      },
      targets: [{ to: '20,000 keys', atMost: 1.25 }],
    },
  ],
} satisfies Suite
