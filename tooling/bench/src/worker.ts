import { setImmediate } from 'node:timers/promises'
import { retained, type Benchmark, type Suite } from './suite.ts'

export interface Sample {
  /** Milliseconds or bytes. */
  figure: number
  result: unknown
}

async function settledHeap(): Promise<number> {
  for (let round = 0; round < 2; round++) {
    await setImmediate()
    globalThis.gc?.()
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

async function sample(benchmark: Benchmark, contender: string): Promise<Sample> {
  retained.length = 0
  const trial = await benchmark.contenders[contender]?.()
  if (!trial) throw new Error(`${benchmark.name} has no contender ${contender}`)
  // What the preparation made must not be collected during the trial, to the trial's credit.
  retained.push(trial)
  const heapBefore = await settledHeap()
  const start = performance.now()
  const result = await trial()
  const time = performance.now() - start
  const figure = benchmark.measure === 'heap' ? (await settledHeap()) - heapBefore : time
  return { figure: figure / (benchmark.per ?? 1), result }
}

/** Runs one contender's trials as the parent process asks for them, by the benchmark's name. */
export function answerTrials(suite: Suite, contender: string): void {
  process.on('message', (name: string) => {
    const benchmark = suite.benchmarks.find((candidate) => candidate.name === name) as Benchmark
    void sample(benchmark, contender).then((answer) => process.send?.(answer))
  })
}
