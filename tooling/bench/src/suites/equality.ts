import type { Benchmark, Contender, Suite } from '../suite.ts'

type Compare = (a: unknown, b: unknown) => boolean

function user(id: number): unknown {
  return {
    id,
    name: `User ${id}`,
    active: id % 2 === 0,
    tags: ['a', 'b', `tag ${id % 7}`],
    address: { street: `${id} Main Street`, place: { latitude: id / 3, longitude: -id / 7 } },
    note: null,
  }
}

function benchmark(name: string, size: number, repeats: number): Benchmark {
  const parse = (lastId: number): unknown => {
    const rows = Array.from({ length: size }, (_, id) => user(id))
    return JSON.parse(JSON.stringify({ rows: rows.with(size >> 1, user(lastId)) }))
  }
  const contender =
    (load: () => Promise<Compare>): Contender =>
    async () => {
      const compare = await load()
      const [original, same, different] = [parse(1), parse(1), parse(2)]
      return () => {
        let equal = 0
        for (let repeat = 0; repeat < repeats; repeat++) {
          if (compare(original, same)) equal++
          if (compare(original, different)) equal--
        }
        return equal
      }
    }
  return {
    name,
    expected: repeats,
    contenders: {
      '@x/core': contender(async () => (await import('@x/core')).deepEqual),
      'fast-equals': contender(async () => (await import('fast-equals')).circularDeepEqual),
    },
    targets: [{ to: 'fast-equals', atMost: 1.25 }],
  }
}

export default {
  benchmarks: [
    benchmark('deepEqual on one record, 20,000 times', 1, 10_000),
    benchmark('deepEqual on 100 records, 400 times', 100, 200),
    benchmark('deepEqual on 10,000 records, 4 times', 10_000, 2),
  ],
} satisfies Suite
