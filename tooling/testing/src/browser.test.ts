import { findChromium } from '@x/testing/browser'
import { afterEach, expect, test, vi } from 'vitest'

afterEach(() => {
  vi.unstubAllEnvs()
})

test('a CHROME_PATH that leads nowhere fails with advice', () => {
  vi.stubEnv('CHROME_PATH', '/no/such/browser')
  expect(findChromium).toThrow(/does not exist\. Install Chrome or Chromium/)
})
