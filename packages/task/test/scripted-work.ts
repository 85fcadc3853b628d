import { getEventListeners } from 'node:events'
import fc from 'fast-check'
import { expect, vi } from 'vitest'

/** What one call of the work does. Those that do not heed their signal end whenever they like. */
export const behaviour = fc.record({
  ends: fc.constantFrom('succeeds', 'succeeds', 'fails', 'returns', 'throws', 'hangs'),
  heedsSignal: fc.boolean(),
})

type Behaviour = typeof behaviour extends fc.Arbitrary<infer T> ? T : never

/** Gives `result` or throws it, when the scheduler decides and as `behaviour` says. */
export function behave(
  { ends, heedsSignal }: Behaviour,
  scheduler: fc.Scheduler,
  signal: AbortSignal,
  result: Error,
): unknown {
  if (ends === 'returns') return result
  if (ends === 'throws') throw result
  return new Promise((resolve, reject) => {
    if (heedsSignal) signal.addEventListener('abort', () => reject(result))
    if (ends === 'hangs') return
    void scheduler.schedule(Promise.resolve()).then(() => {
      if (ends === 'succeeds') resolve(result)
      else reject(result)
    })
  })
}

/** Calls `actions` in order, interleaved by the scheduler with the ends of work and of waits. */
export async function interleave(scheduler: fc.Scheduler, actions: (() => void)[]): Promise<void> {
  const waiting = [...actions]
  let acted = 0
  const scheduleNext = (): void => {
    const action = waiting.shift()
    if (!action) return
    void scheduler.schedule(Promise.resolve()).then(() => {
      scheduleNext()
      action()
      acted++
    })
  }
  scheduleNext()
  while (scheduler.count() || vi.getTimerCount()) {
    if (scheduler.count()) await scheduler.waitNext(1)
    // Every other action lands among the promise reactions of whatever came before it.
    if (acted % 2 || !scheduler.count()) await vi.advanceTimersByTimeAsync(1)
  }
  expect(acted).toBe(actions.length)
}

/** Fails if a timer, or a listener on one of the signals, is left. */
export function expectNothingLeft(controllers: AbortController[]): void {
  expect(vi.getTimerCount()).toBe(0)
  expect(controllers.flatMap(({ signal }) => getEventListeners(signal, 'abort'))).toEqual([])
}
