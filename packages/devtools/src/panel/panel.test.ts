import { AxeBuilder } from '@axe-core/playwright'
import { expect, test } from 'vitest'
import { eventually, usePages } from '../../test/open-page.ts'

const openPage = usePages()

/** Gives every tab something to show, with `text` in keys, names, data, errors and addresses. */
async function fill(text) {
  const { app } = globalThis
  const client = new app.QueryClient()
  client.setData([text], { [text]: text })
  const refuse = () => Promise.reject(Object.assign(new Error(text), { status: 409 }))
  const mutations = { [text]: app.mutation(client, { send: refuse }) }
  const outbox = app.outbox(client, { storage: app.memoryStorage(), key: 'outbox', mutations })
  await outbox.add(text, { [text]: text })
  const value = app.telescope({ [text]: 1 })
  globalThis.tools = app.devtools({ queries: client, outbox, values: { [text]: value } })
  value.value[text] = text
  const api = new app.ApiClient({ links: [globalThis.tools.link] })
  await api.get('/status/200', { headers: { 'X-Note': text } })
}

const tabs = ['Queries', 'Writes', 'Values', 'Requests']

test('the keyboard opens it, moves through the tabs, and closes it', async () => {
  const { page, panel } = await openPage()
  await page.evaluate(fill, 'room')
  const launcher = page.getByRole('button', { name: 'Inspect', exact: true })
  await page.keyboard.press('Tab')
  await page.keyboard.press('Enter')
  const chosen = panel.getByRole('tab', { selected: true })
  const moves = [
    ['ArrowRight', 'Writes'],
    ['End', 'Requests'],
    ['ArrowRight', 'Queries'],
    ['ArrowLeft', 'Requests'],
    ['Home', 'Queries'],
    ['ArrowRight', 'Writes'],
  ]
  for (const [key, name] of moves) {
    await page.keyboard.press(key)
    await eventually(chosen).toHaveText(name)
    await eventually(chosen).toBeFocused()
  }
  await page.keyboard.press('Escape')
  await eventually(launcher).toBeFocused()
  expect(await panel.count()).toBe(0)

  await page.keyboard.press('Space')
  await eventually(chosen).toHaveText('Writes')
  await panel.getByRole('button', { name: 'Close the inspector' }).click()
  await eventually(launcher).toBeVisible()
  await page.evaluate(() => globalThis.tools.dispose())
  expect(await page.locator('x-devtools').count()).toBe(0)
})

test('markup in keys, names, data, errors and headers stays text', async () => {
  const markup = '<img src=x onerror=alert(1)><b>bold</b>'
  const { page, panel, showTab } = await openPage()
  await page.evaluate(fill, markup)
  await page.evaluate(() => globalThis.tools.open())
  for (const name of tabs) {
    await showTab(name)
    await panel.locator('summary').first().click()
    await eventually(panel.locator('.content').first()).toContainText(markup)
    expect(await page.locator('img, b').count()).toBe(0)
  }
})

test.each([
  ['light', 1100],
  ['dark', 360],
])(
  'in %s, %i pixels wide, every tab is styled, fits and is accessible',
  async (colorScheme, width) => {
    const { page, panel, showTab } = await openPage({
      colorScheme,
      viewport: { width, height: 700 },
    })
    await page.evaluate(fill, 'a long text, '.repeat(12))
    await page.evaluate(() => globalThis.tools.open())
    const surface = colorScheme === 'light' ? 'rgb(255, 255, 255)' : 'rgb(22, 24, 31)'
    await eventually(panel).toHaveCSS('background-color', surface)
    for (const name of tabs) {
      await showTab(name)
      await panel.locator('summary').first().click()
      await eventually(panel.locator('.content').first()).toBeVisible()
      const overflow = (node) => node.scrollWidth - node.clientWidth
      expect([
        await panel.evaluate(overflow),
        await panel.locator('.body').evaluate(overflow),
      ]).toEqual([0, 0])
      const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze()
      expect(violations.map(({ id, nodes }) => `${name}: ${id} ${nodes[0].html}`)).toEqual([])
    }
  },
)

test('cycles, collections, bigints, throwing getters and revoked proxies are shown', async () => {
  const { page, row } = await openPage()
  await page.evaluate(() => {
    const { proxy, revoke } = Proxy.revocable({}, {})
    const data = {
      map: new Map([[{ id: 1 }, new Set([2n])]]),
      at: new Date(0),
      bytes: new Uint8Array([7]),
      proxy,
      get broken() {
        throw new RangeError('No')
      },
    }
    data.self = data
    const value = globalThis.app.watchable(data)
    revoke()
    globalThis.app.devtools({ values: { value }, open: true })
  })
  await page.keyboard.press('ArrowRight')
  await page.keyboard.press('ArrowRight')
  await row('value').locator('summary').first().click()
  const lines = row('value').locator('.children .line')
  await eventually(lines).toHaveText([
    'map: Map(1) {{id: 1} => Set(1) {2n}}',
    'at: 1970-01-01T00:00:00.000Z',
    'bytes: Uint8Array(1) [7]',
    'proxy: (cannot be read)',
    'broken: (threw RangeError: No)',
    /^self: \{map: /,
  ])
  await lines.last().click()
  await eventually(lines).toHaveCount(12)
  expect(await lines.last().textContent()).toMatch(/^self: /)
})

test('its height is changed by dragging or by keyboard, and what it covers can be scrolled to', async () => {
  const { page, panel } = await openPage({ viewport: { width: 800, height: 1000 } })
  await page.evaluate(() => {
    document.querySelector('main').style.height = '900px'
    globalThis.tools = app.devtools({ open: true })
  })
  const heightOfPanel = async () => (await panel.boundingBox()).height
  await panel.getByRole('separator').press('ArrowUp')
  expect(await heightOfPanel()).toBe(470)
  await panel.getByRole('separator').hover()
  await page.mouse.down()
  await page.mouse.move(400, 300)
  await page.mouse.up()
  await page.mouse.move(400, 600)
  expect(await heightOfPanel()).toBe(700)

  const endOfPage = () =>
    page.evaluate(() => {
      scrollTo(0, 10_000)
      return document.querySelector('main').getBoundingClientRect().bottom
    })
  expect(await endOfPage()).toBeLessThanOrEqual(300)
  await page.evaluate(() => tools.close())
  expect(await endOfPage()).toBeGreaterThanOrEqual(900)
  await page.evaluate(() => tools.open())
  expect(await heightOfPanel()).toBe(700)
})
