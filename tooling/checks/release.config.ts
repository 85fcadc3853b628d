import { defineConfig } from 'vitest/config'

// These check the built packages from outside, and take too long for `npm test`.
export default defineConfig({
  root: import.meta.dirname,
  test: {
    name: 'release',
    include: ['test/*.check.ts'],
    globalSetup: 'src/pack.ts',
    maxWorkers: '100%',
    testTimeout: 900_000,
    expect: { requireAssertions: true },
  },
})
