import { expect, test } from './fixtures.ts'
import { bookElsewhere, cancelElsewhere, RoomsPage, standUp, stored } from './rooms-page.ts'

/** Makes 24 changes, which is more than a new reader of the feed would get. */
async function churn(server) {
  for (let count = 0; count < 12; count++) {
    await cancelElsewhere(server, await bookElsewhere(server, { ...standUp, room: 'Nook' }))
  }
}

test("another tab's changes arrive in the activity list and on the timeline", async ({
  page,
  context,
}) => {
  const mine = await RoomsPage.open(page)
  const theirs = await RoomsPage.open(await context.newPage())

  await theirs.book(standUp)
  await expect(mine.bookings('Loft')).toHaveText(['Stand-up 09:00–10:00'])
  await theirs.bookings().click()
  await theirs.button('Cancel booking').click()
  await expect(mine.bookings()).toHaveCount(0)
  await expect(mine.items('Changes')).toContainText([
    /Stand-up was cancelled Loft · Mon,? 2 Mar · 09:00–10:00/,
    'Stand-up was booked',
  ])
})

test('after the server is killed, bookings are there and an open page misses nothing', async ({
  page,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  const rooms = await RoomsPage.open(page)
  await rooms.book(standUp)
  await expect(rooms.status('Notice')).toHaveText('Booked “Stand-up”.')
  await expect(rooms.items('Changes')).toHaveCount(1)

  await server.stop('SIGKILL')
  await expect(rooms.status('Connection')).toHaveText('Reconnecting')
  await page.getByRole('searchbox').fill('lo')
  await expect(rooms.alert).toContainText('The server did not answer.')

  const release = await rooms.hold('GET', 'changes*')
  await server.start()
  await churn(server)
  await bookElsewhere(server, { ...standUp, title: 'Meanwhile', start: '11:00', end: '12:00' })
  release()

  await expect(rooms.status('Connection')).toHaveText('Live')
  await expect(rooms.items('Changes')).toHaveCount(26)
  await expect(rooms.roomNames).toHaveText(['Loft'])
  await expect(rooms.bookings()).toHaveText(['Stand-up 09:00–10:00', 'Meanwhile 11:00–12:00'])
  await expect(rooms.alert).toBeHidden()
})

test('a hidden tab gives up its connection, and catches up when it is shown', async ({
  page,
  server,
}) => {
  const feed = page.waitForRequest('**/api/changes')
  const rooms = await RoomsPage.open(page)
  // Headless Chromium never hides a tab by itself.
  const setVisibility = (value) =>
    page.evaluate((value) => {
      Object.defineProperty(document, 'visibilityState', { value, configurable: true })
      Object.defineProperty(document, 'hidden', { value: value === 'hidden', configurable: true })
      document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))
    }, value)

  await setVisibility('hidden')
  const request = await feed
  await expect.poll(() => request.failure()?.errorText).toBe('net::ERR_ABORTED')
  await churn(server)
  await bookElsewhere(server, standUp)
  await setVisibility('visible')
  await expect(rooms.items('Changes')).toHaveCount(25)
  await expect(rooms.bookings()).toHaveCount(1)
})

test('a 503 and a cut connection are retried in view, and leave one booking', async ({
  page,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  const rooms = await RoomsPage.open(page)
  await rooms.turnOn('503s', 'Cuts')
  await rooms.book(standUp)

  await expect(rooms.status('Notice')).toHaveText('Booked “Stand-up”.')
  await expect(rooms.items('Attempts')).toContainText([
    '← 201 POST /api/bookings',
    '↻ Attempt 3',
    /✕ POST \/api\/bookings .* NetworkError/,
    '↻ Attempt 2',
    '← 503 POST /api/bookings',
  ])
  await expect(rooms.bookings()).toHaveCount(1)
  await expect(rooms.items('Changes')).toHaveCount(1)
  expect(await stored(server)).toHaveLength(1)
})

test('a booking that is stored but never answered is not called refused', async ({
  page,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  const rooms = await RoomsPage.open(page)
  await page.route('**/api/bookings', (route) =>
    route.continue({ headers: { ...route.request().headers(), trouble: 'cut' } }),
  )
  await rooms.book(standUp)

  await expect(rooms.alert).toContainText(
    'Could not confirm “Stand-up”. The server did not answer.',
  )
  await expect(rooms.bookings()).toHaveText(['Stand-up 09:00–10:00'])
})

test('a form on a page of another origin cannot write', async ({
  page,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  // The same server by its other name is another origin.
  await page.goto(`${server.url.replace('127.0.0.1', 'localhost')}/api/time`)
  await page.evaluate((action) => {
    const form = Object.assign(document.createElement('form'), { method: 'post', action })
    document.body.appendChild(form).submit()
  }, `${server.url}/api/bookings`)
  await expect(page.getByText('Pages of another origin may not write here.')).toBeVisible()
})
