import { configureGlobal } from 'fast-check'
import { afterEach, vi } from 'vitest'

// One seed, so that a failure repeats. Set SEED to explore other cases.
configureGlobal({ seed: Number(process.env.SEED ?? 1) })

afterEach(() => {
  vi.useRealTimers()
})
