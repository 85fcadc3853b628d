import { deferred, type Deferred } from '@x/core/internal'
import { vi } from 'vitest'

interface Context {
  readonly signal: AbortSignal
  readonly attempt: number
}

/** One call of the work, which the test settles. */
export type ManualCall = Deferred<unknown> & Context & { readonly input: unknown }

/** Work that ignores its signal and does nothing until the test settles one of its `calls`. */
export function manualWork(): {
  calls: ManualCall[]
  work: (input: unknown, context: Context) => Promise<unknown>
} {
  const calls: ManualCall[] = []
  return {
    calls,
    work(input, context) {
      const call = { ...deferred<unknown>(), ...context, input }
      calls.push(call)
      return call.promise
    },
  }
}

/** Lets every promise that can settle do so, without moving the fake clock. */
export async function settle(): Promise<void> {
  await vi.advanceTimersByTimeAsync(0)
}
