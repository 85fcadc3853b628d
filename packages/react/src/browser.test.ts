// @vitest-environment node
import { launchChromium, servePage, type Browser } from '@x/testing/browser'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

let browser: Browser
let server

beforeAll(async () => {
  browser = await launchChromium()
  server = await servePage(join(import.meta.dirname, '../test/page.tsx'))
})

afterAll(async () => {
  await browser.close()
  await server.close()
})

async function openPage() {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(server.url)
  await page.waitForSelector('input')
  return page
}

/** Mounts the cells in a transition and then updates them in another, each with a change in it. */
async function recordTransitions(reader: string) {
  const page = await openPage()
  for (const round of [1, 2]) {
    await page.evaluate((name) => app.transition(name), reader)
    await page.waitForSelector(`ul[data-round="${round}"]`)
  }
  return page.evaluate(() => app.record)
}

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
  const { commits } = await recordTransitions('unguarded')
  expect(commits[0]).toEqual(['0', '1'])
})

test.each(['watchable', 'telescope'])(
  'typing in the middle of an input bound to a %s keeps the caret',
  async (id) => {
    const page = await openPage()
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
