import type { Locator, Page } from '@playwright/test'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, expectAccessible, test } from './fixtures.ts'

const folder = join(import.meta.dirname, '../src/gallery/examples')

interface Example {
  live: Locator
  output: Locator
  click: (name: string | RegExp) => Promise<void>
}

/** Works the example of that title, as a step of its own. */
function work(page: Page, title: string, steps: (example: Example) => Promise<void>) {
  const live = page.getByRole('article', { name: title }).getByRole('group')
  const click = (name: string | RegExp) => live.getByRole('button', { name, exact: true }).click()
  return test.step(title, () => steps({ live, click, output: live.getByRole('status') }))
}

/** Holds back requests for `path` until the result is called, so that waiting states can be seen. */
async function holdRequests(page: Page, path: string) {
  let release!: () => void
  const released = new Promise<void>((resolve) => (release = resolve))
  await page.route(`**${path}`, (route) => released.then(() => route.continue()), { times: 1 })
  return release
}

test.beforeEach(({ page }) => page.goto('/gallery/'))

test('shows seventeen examples, each beside its own source', async ({ page, context }) => {
  const files = readdirSync(folder)
  expect(files).toHaveLength(17)
  await expect(page.getByRole('article')).toHaveCount(17)
  for (const name of files) {
    const shown = await page.locator(`pre[aria-label="${name}"]`).textContent()
    expect(shown, name).toBe(readFileSync(join(folder, name), 'utf8'))
  }

  await page.getByRole('link', { name: 'Optimistic update' }).click()
  const example = page.getByRole('article', { name: 'Optimistic update' })
  await expect(example).toBeInViewport()
  await context.grantPermissions(['clipboard-read', 'clipboard-write'])
  await example.getByRole('button', { name: 'Copy' }).click()
  await expect(example.getByRole('button', { name: 'Copied' })).toBeVisible()
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(
    'function OptimisticUpdate',
  )

  await page.goto('about:blank')
  await page.goto('/gallery/#typed-failures')
  await expect(page.getByRole('heading', { name: 'Typed failures' })).toBeInViewport()
})

test('fits a phone, and is accessible in dark and in light', async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 })
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  // Axe takes its time over each coloured word, and this one source has every colour.
  await page
    .locator('article:not(#controllers-and-services) pre code')
    .evaluateAll((sources) => sources.forEach((code) => (code.textContent = 'source')))
  await page.emulateMedia({ colorScheme: 'dark' })
  await expectAccessible(page)
  await page.setViewportSize({ width: 1440, height: 900 })
  await page.emulateMedia({ colorScheme: 'light' })
  await expectAccessible(page)
})

test('the examples of watched values and of classes work', async ({ page }) => {
  await work(page, 'Form validation', async ({ live, output }) => {
    await expect(output).toHaveText('Enter an email address.')
    await live.getByLabel('Email').fill('ann@example.com')
    await expect(output).toHaveText('Accept the terms.')
    await live.getByRole('checkbox').check()
    await expect(output).toHaveText('Ready to sign up.')
  })

  await work(page, 'Named states and events', async ({ click, output }) => {
    await expect(output).toHaveText('0 splits into pairs')
    await click('Add one')
    await expect(output).toHaveText('1 leaves one over')
    await output.evaluate((box) => {
      box.animate = () => (box.setAttribute('data-nudged', ''), new Animation())
    })
    await click('Nudge')
    await expect(output).toHaveAttribute('data-nudged')
  })

  await work(page, 'State shared by id', async ({ click, output }) => {
    await click('Vote for tea: 0')
    await click('Vote for tea: 1')
    await click('Vote for coffee: 0')
    await expect(output).toHaveText('Tea leads by 1')
  })

  await work(page, 'Undo and redo', async ({ live, click }) => {
    const note = live.getByLabel('Note')
    await expect(live.getByRole('button', { name: 'Undo' })).toBeDisabled()
    await note.fill('Dear Bo,')
    await click('Undo')
    await expect(note).toHaveValue('Dear Ann,')
    await click('Redo')
    await expect(note).toHaveValue('Dear Bo,')
  })

  await work(page, 'Changes in place', async ({ live, click, output }) => {
    const item = '<img src=x onerror=alert(1)> 会議'
    await live.getByRole('textbox').fill(item)
    await click('Add')
    await live.getByRole('checkbox', { name: item }).check()
    await page.reload()
    await expect(live.getByRole('checkbox', { name: item })).toBeChecked()
    await expect(output).toHaveText('1 of 3 packed')
  })

  await work(page, 'Chosen properties', async ({ click, output }) => {
    await click('Home scores')
    await expect(output).toHaveText([/1–0/, /0–0/, /1–0/])
    await click('Away scores')
    await expect(output).toHaveText([/1–0/, /1–1/, /1–1/])
  })

  await work(page, 'Grouped listenables', async ({ live, click, output }) => {
    await live.getByLabel('To', { exact: true }).fill('Faro')
    await expect(output).toHaveText('Lisbon → Faro')
    await click('Swap')
    await expect(output).toHaveText('Faro → Lisbon')
  })

  await work(page, 'Controllers and services', async ({ live, click }) => {
    await click('Enter the shop')
    await click('Add to cart: 0')
    await click('Leave the shop')
    await click('Enter the shop')
    await expect(live.getByRole('button', { name: 'Add to cart: 0' })).toBeVisible()
    await expect(live.getByRole('log')).toHaveText('Cart opened Cart closed with 1 Cart opened')
  })
})

test('the examples of passing values and of requests work', async ({
  page,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  await work(page, 'Eight states', async ({ click, output }) => {
    for (const [name, text] of Object.entries({
      Initial: 'initial 18 °C',
      Loading: 'loading 18 °C',
      Success: 'success 21 °C',
      Stale: /^stale 21 °C \d+:\d+/,
      Refreshing: 'refreshing 21 °C',
      Error: 'error 21 °C The sensor is offline',
      Empty: 'empty No value No sensor',
      None: 'none No value',
    })) {
      await click(name)
      await expect(output).toHaveText(text)
    }
  })

  await work(page, 'Typed failures', async ({ live, output }) => {
    for (const [address, text] of Object.entries({
      nonsense: 'That is not an address.',
      'http://example.com': 'The address must start with https.',
      'https://example.com/a': 'The host is example.com',
    })) {
      await live.getByRole('textbox').fill(address)
      await expect(output).toHaveText(text)
    }
  })

  await work(page, 'Settled results', async ({ live, click, output }) => {
    await click('Check all three')
    await expect(live.getByRole('listitem')).toHaveText([/success/, /success/, /error/])
    await expect(output).toContainText('404')
  })

  await work(page, 'Refresh without blanking', async ({ live, click, output }) => {
    await expect(output).toHaveText(/^success \d+:\d+/)
    const time = await output.locator('b').textContent()
    await live.getByRole('checkbox').check()
    const release = await holdRequests(page, '/api/time')
    await click('Refresh')
    await expect(output).toHaveText(`refreshing ${time}`)
    release()
    await expect(output).toHaveText(`error ${time} The server did not answer.`)
  })

  await work(page, 'Sending a request', async ({ live, click, output }) => {
    await expect(output).toHaveText('Nothing sent yet')
    await live.getByLabel('Message').fill('Zoë’s <b>会議</b>')
    const release = await holdRequests(page, '/api/echo')
    await click('Send')
    await expect(output).toHaveText('Sending…')
    release()
    await expect(output).toHaveText('The server heard “Zoë’s <b>会議</b>”')
    await click('Send to a wrong path')
    await expect(output).toContainText('404')
  })

  await work(page, 'Optimistic update', async ({ live, click, output }) => {
    await click('Like')
    await expect(output).toHaveText('42 likes, saved')
    await live.getByRole('checkbox').check()
    const release = await holdRequests(page, '/api/echo')
    await click('Like')
    await expect(output).toHaveText('43 likes, saving…')
    release()
    await expect(output).toHaveText('42 likes, not saved')
  })
})

test('the examples that take time work', async ({ page }) => {
  await page.clock.install({ time: 0 })
  await page.clock.pauseAt(60_000)

  await work(page, 'Overlapping calls', async ({ live, click, output }) => {
    for (const name of ['Ignore', 'Ignore', 'Restart', 'Queue']) await click(name)
    await page.clock.runFor(2000)
    await expect(live.getByRole('log')).toHaveText(
      'Call 2 dropped Call 1 dropped Call 3 finished Call 4 finished',
    )
    await click('Queue')
    await expect(output).toContainText('refreshing')
    await click('Cancel')
    await expect(live.getByRole('log')).toContainText('5 dropped')
  })

  await work(page, 'Retrying what failed', async ({ live, click }) => {
    await click('Upload all')
    await expect(live.getByText('running')).toHaveCount(2)
    await page.clock.runFor(1200)
    await click('Retry 2 failed')
    await expect(live.getByText('success')).toHaveCount(4)
    await page.clock.runFor(400)
    await expect(live.getByText('success')).toHaveCount(6)
    await expect(live.getByRole('progressbar')).toHaveAttribute('value', '6')
  })

  await work(page, 'Polling through links', async ({ live, click, output }) => {
    const log = live.getByRole('log')
    await expect(output).toHaveText('Not asked yet')
    await click('Ask now')
    await expect(output).toHaveText(/\d+:\d+/)
    await expect(log).toHaveText(/GET.*\/api\/time[^]*200/)
    let requests = 0
    page.on('requestfinished', () => requests++)
    await live.getByRole('checkbox').check()
    await expect
      .poll(() => page.clock.runFor(1000).then(() => requests), { intervals: [50] })
      .toBeGreaterThan(2)
  })
})
