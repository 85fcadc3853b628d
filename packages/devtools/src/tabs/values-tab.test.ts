import { expect, test } from 'vitest'
import { eventually, usePages } from '../../test/open-page.ts'

const openPage = usePages()

/** Runs `setUp` in the page, and opens the changes of the value that it gave the inspector. */
async function changesOf(setUp) {
  const { page, panel, showTab } = await openPage()
  await page.evaluate(setUp)
  await page.getByRole('button', { name: 'Inspect', exact: true }).click()
  await showTab('Values')
  await panel.locator('summary').first().press('Enter')
  const changes = panel.getByRole('group', { name: 'Changes' })
  return { page, panel, changes, titles: changes.locator('.title') }
}

test('changes from before it was opened show their paths, and one is put back by keyboard', async () => {
  const { page, changes, titles } = await changesOf(() => {
    const form = globalThis.app.telescope({
      rows: [{ title: 'Tea' }],
      byId: new Map(),
      tags: new Set(),
    })
    globalThis.form = form
    globalThis.app.devtools({ values: { form } })
    form.value.rows[0].title = 'Milk'
    form.mutate((state) => {
      state.rows.push({ title: 'Jam' })
      state.byId.set('a b', 1)
      state.tags.add('new')
    })
    delete form.value.byId
  })
  await eventually(titles).toHaveText([
    'byId',
    'rows[1], byId["a b"], tags',
    'rows[0].title',
    /^at first/,
  ])
  await changes.locator('summary').nth(2).press('Enter')
  await changes.getByRole('button', { name: 'Put this value back' }).press('Enter')
  await eventually(titles).toHaveCount(5)
  expect(await page.evaluate(() => globalThis.form.peek().rows)).toEqual([{ title: 'Milk' }])
})

test('a long run of changes ends with the last value, and only fifty are kept', async () => {
  const { page, titles } = await changesOf(() => {
    const count = (globalThis.count = globalThis.app.watchable(0))
    globalThis.app.devtools({ values: { count } })
    for (let next = 1; next <= 10_000; next++) count.value = next
  })
  await eventually(titles).toHaveCount(21)
  expect(await titles.first().textContent()).toBe('19 → 10000')
  await page.evaluate(async () => {
    for (let next = 1; next <= 100; next++) await globalThis.count.emit(next)
  })
  await eventually(titles.first()).toHaveText('99 → 100')
  expect(await titles.count()).toBe(50)
})

test("a runner's states are listed, and cannot be put back", async () => {
  const { panel, changes, titles } = await changesOf(async () => {
    const saving = globalThis.app.taskRunner(async () => 'saved')
    globalThis.app.devtools({ values: { saving } })
    await saving.run()
  })
  await eventually(titles).toHaveText([/status/, /status/, /^at first .*idle/])
  await changes.locator('summary').last().click()
  await eventually(changes.getByRole('button')).toBeDisabled()
  expect(await panel.locator('.headline').first().textContent()).toMatch(/read-only.*success/)
})

test('a derived value that throws shows its error, and the write that caused it goes on', async () => {
  const { titles } = await changesOf(() => {
    const text = globalThis.app.watchable('1')
    const parsed = globalThis.app.derive(() => JSON.parse(text.value))
    globalThis.app.devtools({ values: { parsed } })
    text.value = '{'
  })
  await eventually(titles).toHaveCount(2)
  expect(await titles.first().textContent()).toMatch(/^threw SyntaxError/)
})

test('a value that may not be watched is still followed while the panel is open', async () => {
  const { page, titles } = await changesOf(() => {
    const onWatched = () => void (globalThis.wasWatched = true)
    globalThis.socket = globalThis.app.watchable('closed', { onWatched })
    globalThis.app.devtools({ values: { socket: globalThis.socket } })
  })
  await page.evaluate(() => globalThis.socket.emit('open'))
  await eventually(titles.first()).toHaveText('"closed" → "open"')
  expect(await page.evaluate(() => globalThis.wasWatched)).toBeUndefined()
})
