// @vitest-environment node
import { launchChromium, servePage, type Browser, type Page } from '@x/testing/browser'
import { build } from 'esbuild'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { react18 } from '../test/react-18.ts'

const folder = mkdtempSync(join(tmpdir(), 'react-page-'))
let browser: Browser
let page: Page
let server

beforeAll(async () => {
  browser = await launchChromium()
  page = await browser.newPage()
})

afterAll(async () => {
  await browser.close()
  rmSync(folder, { recursive: true })
})

async function serveWith(alias: Record<string, string>) {
  const outfile = join(folder, 'page.js')
  await build({
    entryPoints: [join(import.meta.dirname, '../test/page.tsx')],
    outfile,
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    conditions: ['@x/source'],
    alias,
  })
  return servePage(outfile)
}

async function loadPage() {
  await page.goto(server.url)
  await page.waitForSelector('input')
}

/** Mounts the cells in a transition and then updates them in another, each with a change in it. */
async function recordTransitions(reader: string) {
  await loadPage()
  for (const round of [1, 2]) {
    await page.evaluate((name) => app.transition(name), reader)
    await page.waitForSelector(`ul[data-round="${round}"]`)
  }
  return page.evaluate(() => app.record)
}

describe.each([
  { major: '18', alias: react18 },
  { major: '19', alias: {} },
])('on React $major', ({ major, alias }) => {
  beforeAll(async () => {
    server = await serveWith(alias)
  })

  afterAll(() => server.close())

  test.each(['watchable', 'function'])(
    'a %s that changes during a time-sliced render has one value in each commit',
    async (reader) => {
      const { commits, changesMidRender } = await recordTransitions(reader)
      expect(changesMidRender).toBe(2)
      expect(commits.filter((values) => values.length !== 1)).toEqual([])
      expect(commits.at(-1)).toEqual(['2'])
    },
  )

  test('the same page tears when it reads without the hook', async () => {
    const { commits, version } = await recordTransitions('unguarded')
    expect(version.split('.')[0]).toBe(major)
    expect(commits[0]).toEqual(['0', '1'])
  })

  test.each(['watchable', 'telescope'])(
    'typing in the middle of an input bound to a %s keeps the caret',
    async (id) => {
      await loadPage()
      const input = page.locator(`#${id}`)
      await input.focus()
      await input.evaluate((element) => element.setSelectionRange(1, 1))
      await page.keyboard.type('bc')
      expect(await input.evaluate(({ value, selectionStart }) => [value, selectionStart])).toEqual([
        'abcd',
        3,
      ])
    },
  )
})
