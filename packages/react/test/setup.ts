import { version } from 'react'
import { afterEach, beforeEach, expect, inject, vi } from 'vitest'

if (!version.startsWith(`${inject('reactMajor')}.`)) throw new Error(`Got React ${version}`)

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true })

// React reports render loops, hydration mismatches and misuse here, so each fails its test.
beforeEach(() => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
})

afterEach(async () => {
  if (typeof document !== 'undefined') (await import('@testing-library/react')).cleanup()
  await Promise.resolve()
  expect(vi.mocked(console.error).mock.calls).toEqual([])
})
