import { retain, type Benchmark, type Contender, type Suite } from '../suite.ts'

const CONCURRENCY = 16

const work = (key: number): Promise<number> => Promise.resolve(key * 2)
const keysOf = (count: number): number[] => Array.from({ length: count }, (_, key) => key)

function group(count: number, use?: 'watched' | 'read'): Contender {
  return async () => {
    const { taskGroup } = await import('@x/task')
    const { effect } = await import('@x/watchable')
    const keys = use === 'read' ? keysOf(count).reverse() : keysOf(count)
    return async () => {
      const jobs = taskGroup(keys, work, { concurrency: CONCURRENCY })
      let seen = 0
      const stop = use === 'watched' ? effect(() => void (seen = jobs.progress.succeeded)) : null
      await jobs.runAll()
      stop?.()
      retain(jobs)
      if (use === 'read' && jobs.entries().some(([key, task]) => task.data !== key * 2))
        return false
      return (stop ? seen : jobs.progress.succeeded) === count
    }
  }
}

function mapped(count: number, use?: 'read'): Contender {
  return async () => {
    const { default: pMap } = await import('p-map')
    const keys = use === 'read' ? keysOf(count).reverse() : keysOf(count)
    return async () => {
      const results = await pMap(keys, work, { concurrency: CONCURRENCY })
      retain(results)
      if (use === 'read' && results.some((data, index) => data / 2 !== keys[index])) return false
      return results.length === count
    }
  }
}

/** Linear growth gives 10 and quadratic 100. Time gets room for caches and the collector. */
function growth(name: string, measure: 'time' | 'heap', watched?: 'watched'): Benchmark {
  return {
    name,
    measure,
    expected: true,
    rounds: 3,
    contenders: { '1,000,000': group(1_000_000, watched), '100,000': group(100_000, watched) },
    targets: [{ to: '100,000', atMost: measure === 'time' ? 20 : 12 }],
  }
}

export default {
  benchmarks: [
    {
      name: 'a group of 100,000 jobs at concurrency 16, built and run',
      expected: true,
      contenders: { '@x/task': group(100_000), 'p-map': mapped(100_000) },
      targets: [{ to: 'p-map', atMost: 2 }],
    },
    {
      // What the row above spares a group: a set to find repeated keys, and a record for each task.
      name: 'the same, with keys that do not ascend and every result read',
      expected: true,
      contenders: { '@x/task': group(100_000, 'read'), 'p-map': mapped(100_000, 'read') },
    },
    growth('growth of a group in time', 'time'),
    growth('growth of a group in memory', 'heap'),
    growth('growth of a group with a watcher on progress', 'time', 'watched'),
  ],
} satisfies Suite
