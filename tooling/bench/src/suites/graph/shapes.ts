import type { Library, Readable } from './libraries.ts'

/** How often effects ran in a trial, and the sum of what they read. */
interface Tally {
  runs: number
  sum: number
}

/** A graph, and the writes that are timed on it. */
export interface Shape {
  name: string
  /** Worked out without a graph. */
  expected: Tally
  /** Builds the graph, and returns the work. `observe` puts a counting effect on a node. */
  build(library: Library, observe: (node: Readable) => () => void): () => void
}

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index))
}

/** The tally of `runs` effects that read `total(step)` between them, for each step from 1 on. */
function tally(steps: number, runs: number, total: (step: number) => number): Tally {
  let sum = 0
  for (let step = 1; step <= steps; step++) sum += total(step)
  return { runs: steps * runs, sum }
}

function countUp({ write }: Library, source: Readable, steps: number): () => void {
  return () => {
    for (let step = 1; step <= steps; step++) write(source, step)
  }
}

/** `head`, and then nodes that each add one to the node before. */
function chain({ derive, read }: Library, head: Readable, length: number): Readable[] {
  let last = head
  const extend = (previous: Readable): Readable => derive(() => read(previous) + 1)
  return [head, ...times(length, () => (last = extend(last)))]
}

function sumOf({ derive, read }: Library, nodes: Readable[]): Readable {
  return derive(() => {
    let sum = 0
    for (const node of nodes) sum += read(node)
    return sum
  })
}

type Layer<T> = [T, T, T, T]

function gridTotal(step: number): number {
  let [a, b, c, d] = [step, 2 * step, 3 * step, 5 * step]
  for (let layer = 0; layer < 1000; layer++) [a, b, c, d] = [b, a - c, b + d, c]
  return a + b + c + d
}

export const shapes: Shape[] = [
  {
    name: 'deep chain',
    expected: tally(5000, 1, (step) => step + 100),
    build(library, observe) {
      const head = library.source(0)
      observe(chain(library, head, 100).at(-1) as Readable)
      return countUp(library, head, 5000)
    },
  },
  {
    name: 'broad fan-out',
    expected: tally(2000, 100, (step) => 100 * (step + 2)),
    build(library, observe) {
      const head = library.source(0)
      times(100, () => observe(chain(library, head, 2).at(-1) as Readable))
      return countUp(library, head, 2000)
    },
  },
  {
    name: 'diamond',
    expected: tally(60_000, 1, (step) => 5 * (step + 1)),
    build(library, observe) {
      const { source, derive, read } = library
      const head = source(0)
      const sides = times(5, () => derive(() => read(head) + 1))
      observe(sumOf(library, sides))
      return countUp(library, head, 60_000)
    },
  },
  {
    name: 'triangle',
    expected: tally(40_000, 1, (step) => 10 * step + 45),
    build(library, observe) {
      const head = library.source(0)
      observe(sumOf(library, chain(library, head, 9)))
      return countUp(library, head, 40_000)
    },
  },
  {
    name: 'many sources into one and out again',
    expected: tally(3000, 1, (step) => step),
    build({ source, derive, read, write }, observe) {
      const heads = times(100, () => source(0))
      const all = derive(() => heads.map((head) => read(head)))
      times(100, (index) => observe(derive(() => read(all)[index] as number)))
      return () => {
        for (let step = 1; step <= 3000; step++) write(heads[step % 100] as Readable, step)
      }
    },
  },
  {
    name: 'a change that is cut off',
    expected: { runs: 0, sum: 0 },
    build(library, observe) {
      const { source, derive, read } = library
      const head = source(0)
      const copy = derive(() => read(head))
      const constant = derive(() => Math.min(read(copy), 0))
      observe(chain(library, constant, 3).at(-1) as Readable)
      return countUp(library, head, 150_000)
    },
  },
  {
    name: 'repeated reads',
    expected: tally(80_000, 1, (step) => 30 * step),
    build(library, observe) {
      const head = library.source(0)
      observe(sumOf(library, Array<Readable>(30).fill(head)))
      return countUp(library, head, 80_000)
    },
  },
  {
    name: 'changing dependencies',
    expected: tally(30_000, 1, (step) => (step % 2 ? 20 * step : -10 * step)),
    build(library, observe) {
      const { source, derive, read } = library
      const head = source(0)
      const doubles = times(10, () => derive(() => 2 * read(head)))
      const inverses = times(10, () => derive(() => 0 - read(head)))
      const chosen = derive(() => {
        let sum = 0
        for (const node of read(head) % 2 ? doubles : inverses) sum += read(node)
        return sum
      })
      observe(chosen)
      return countUp(library, head, 30_000)
    },
  },
  {
    name: 'a 1,000-layer grid',
    expected: tally(60, 4, gridTotal),
    build({ source, derive, read, write, batch }, observe) {
      const heads = times(4, () => source(0)) as Layer<Readable>
      let layer = heads
      for (let depth = 0; depth < 1000; depth++) {
        const [a, b, c, d] = layer
        layer = [
          derive(() => read(b)),
          derive(() => read(a) - read(c)),
          derive(() => read(b) + read(d)),
          derive(() => read(c)),
        ]
        for (const node of layer) read(node)
      }
      for (const node of layer) observe(node)
      return () => {
        for (let step = 1; step <= 60; step++) {
          batch(() => {
            write(heads[0], step)
            write(heads[1], 2 * step)
            write(heads[2], 3 * step)
            write(heads[3], 5 * step)
          })
        }
      }
    },
  },
  {
    name: 'small batches',
    expected: tally(100_000, 1, (step) => 3 * step),
    build(library, observe) {
      const { source, write, batch } = library
      const [first, second] = [source(0), source(0)]
      observe(sumOf(library, [first, second]))
      return () => {
        for (let step = 1; step <= 100_000; step++) {
          batch(() => {
            write(first, step)
            write(second, 2 * step)
          })
        }
      }
    },
  },
  {
    name: 'creating and disposing 100,000 nodes',
    expected: tally(33_334, 1, (step) => step + 1),
    build({ source, derive, read }, observe) {
      const create = (index: number): (() => void) => {
        const head = source(index + 1)
        return observe(derive(() => read(head) + 1))
      }
      // As in an application, some nodes exist already. With none, the collection before each trial
      // would take their hidden classes along, and the optimised code with those.
      const resident = create(0)
      return () => {
        for (const stop of times(33_334, create)) stop()
        resident()
      }
    },
  },
]
