import { vi } from 'vitest'

/** A source that yields `values` and then stays idle, and records what is done to it. */
export function idleAfter<T>(...values: T[]) {
  const source = {
    [Symbol.asyncIterator]: vi.fn(() => source),
    next: vi.fn(async () =>
      values.length ? { value: values.shift(), done: false } : new Promise(() => {}),
    ),
    return: vi.fn(async () => ({ value: undefined, done: true })),
  }
  return source
}

export async function* failingAfter<T>(values: T[], error: unknown) {
  yield* values
  throw error
}

/** The values of `source`, and the error if it ends with one. */
export async function outcomeOf<T>(source: AsyncIterable<T>) {
  const values: T[] = []
  try {
    for await (const value of source) values.push(value)
    return { values }
  } catch (error) {
    return { values, error }
  }
}

/** Cuts text or bytes at each of `places`, taken modulo its length. */
export function cut<T extends string | Uint8Array>(whole: T, places: number[]): T[] {
  const cuts = places.map((place) => place % (whole.length + 1)).sort((a, b) => a - b)
  return [0, ...cuts].map((start, index) => whole.slice(start, cuts[index]) as T)
}

export function wait(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms))
}
