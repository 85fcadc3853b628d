import { setImmediate } from 'node:timers/promises'

/** Forces a collection, after which a `WeakRef` to anything unreachable is empty. */
export async function collectGarbage(): Promise<void> {
  if (!globalThis.gc) throw new Error('Run Node with --expose-gc')
  for (let round = 0; round < 3; round++) {
    // A WeakRef holds its target until the end of the turn in which it was made or read.
    await setImmediate()
    globalThis.gc()
  }
}
