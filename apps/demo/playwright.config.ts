import { defineConfig } from '@playwright/test'
import { findChromium } from '@x/testing/browser'

export default defineConfig({
  testDir: 'e2e',
  outputDir: '../../.reports/playwright',
  reporter: [['list'], ['json', { outputFile: '../../.reports/playwright.json' }]],
  // Each test has a server and a database of its own.
  fullyParallel: true,
  workers: 2,
  retries: 0,
  forbidOnly: true,
  // These only end a test that hangs.
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: {
    launchOptions: findChromium(),
    locale: 'en-GB',
    timezoneId: 'Europe/Berlin',
    reducedMotion: 'reduce',
    viewport: { width: 1440, height: 900 },
  },
})
