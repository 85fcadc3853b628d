import { launchChromium, servePage } from '@x/testing/browser'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { openTab } from '../test/tab.ts'

let browser
let site

beforeAll(async () => {
  ;[browser, site] = await Promise.all([
    launchChromium(),
    servePage(join(import.meta.dirname, '../test/page.ts')),
  ])
})

afterAll(() => Promise.all([browser?.close(), site?.close()]))

test.each([
  ['setFocused', 'refetchOnFocus'],
  ['setVisible', 'refetchOnFocus'],
  ['setOnline', 'refetchOnReconnect'],
])('in Chromium, %s(true) fetches stale keys unless %s is off', async (set, option) => {
  const tab = await openTab(browser, site.url)
  await tab.run(`
    app.watch('stale')
    app.watch('fresh', { staleTime: Infinity })
    app.watch('off', { ${option}: false })
  `)
  await tab[set](false)
  expect(await tab.run('app.calls')).toEqual({ stale: 1, fresh: 1, off: 1 })
  await tab[set](true)
  const { stale, ...others } = await tab.run('app.calls')
  // A window that is shown may gain the focus too, after the first answer has come.
  expect(stale).toBeOneOf(set === 'setVisible' ? [2, 3] : [2])
  expect(others).toEqual({ fresh: 1, off: 1 })
})

test.each(['setVisible', 'setOnline'])(
  'in Chromium, polling pauses after %s(false), and resumes',
  async (set) => {
    const tab = await openTab(browser, site.url)
    await tab.run(`app.watch('poll', { interval: 10, staleTime: Infinity })`)
    await tab.until('app.calls.poll > 2')
    await tab[set](false)
    const paused = await tab.run('app.calls.poll')
    await tab.run('app.afterTimers(50)')
    expect(await tab.run('app.calls.poll')).toBe(paused)
    await tab[set](true)
    await tab.until(`app.calls.poll > ${paused + 2}`)
  },
)
