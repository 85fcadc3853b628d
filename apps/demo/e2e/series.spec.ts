import Database from 'libsql'
import { expect, test } from './fixtures.ts'
import { bookElsewhere, cancelElsewhere, RoomsPage, standUp, stored } from './rooms-page.ts'

test('a weekly 9:00 series stays at 9:00 across a change of clocks', async ({ page, server }) => {
  const rooms = await RoomsPage.open(page, '2020-03-16')
  await rooms.book({ ...standUp, weeks: 4 })
  await expect(rooms.status('Series')).toHaveText('4 of 4 weeks booked')

  expect((await stored(server)).map(({ start }) => start)).toEqual([
    '2020-03-16T08:00:00.000Z',
    '2020-03-23T08:00:00.000Z',
    '2020-03-30T07:00:00.000Z',
    '2020-04-06T07:00:00.000Z',
  ])
  await rooms.field('Date').fill('2020-04-06')
  await expect(rooms.bookings('Loft')).toHaveText(['Stand-up 09:00–10:00'])
  await rooms.button('Done').click()
  await expect(rooms.field('Title')).toHaveValue('')
})

test('a series shows its progress, stops half way, and can go on', async ({ page, server }) => {
  const rooms = await RoomsPage.open(page)
  let sent = 0
  // From the fifth, no answer comes. That one is stored all the same, and the rest are not.
  await page.route('**/api/bookings', async (route) => {
    sent++
    if (sent < 5) await route.continue()
    else if (sent === 5) await route.fetch()
  })

  await rooms.book({ ...standUp, weeks: 12 })
  await expect(page.getByRole('progressbar')).toHaveAttribute('value', '5')
  await rooms.button('Stop').click()
  await expect(rooms.items('Weeks').filter({ hasText: 'Not booked' })).toHaveCount(7)
  await expect(rooms.status('Series')).toHaveText('5 of 12 weeks booked')
  expect(await stored(server)).toHaveLength(5)
  await expect(rooms.items('Changes')).toHaveCount(5)

  let sentLater = 0
  await page.route('**/api/bookings', (route) => {
    sentLater++
    return route.continue()
  })
  await rooms.button('Book the rest').click()
  await expect(rooms.status('Series')).toHaveText('12 of 12 weeks booked')
  expect(await stored(server)).toHaveLength(12)
  expect(sentLater).toBe(7)
})

test('a series says why a week failed, and retries only that', async ({
  page,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  const audit = await bookElsewhere(server, { ...standUp, title: 'Audit' }, '2020-03-09')
  const rooms = await RoomsPage.open(page)

  await rooms.book({ ...standUp, weeks: 4 })
  await expect(rooms.status('Series')).toHaveText('3 of 4 weeks booked, 1 failed')
  await expect(rooms.items('Weeks').nth(1)).toContainText('Failed It clashes with “Audit”')

  await cancelElsewhere(server, audit)
  await rooms.button('Retry failed weeks').click()
  await expect(rooms.status('Series')).toHaveText('4 of 4 weeks booked')
  await expect(rooms.items('Attempts').filter({ hasText: '→ POST' })).toHaveCount(5)
  expect(await stored(server)).toHaveLength(4)
})

test('in the worst trouble, two tabs book 20 weeks each and both show what is stored', async ({
  page,
  context,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  // The two series want the same room and time in the ten weeks from 11 May.
  const plans = [
    { tab: await RoomsPage.open(page), title: 'Red', room: 'Loft', start: '09:00', end: '10:00' },
    {
      tab: await RoomsPage.open(await context.newPage(), '2020-05-11'),
      title: 'Blue',
      room: 'Loft',
      start: '09:30',
      end: '10:30',
    },
  ]
  const met = new Set()
  context.on('response', (response) => met.add(response.status()))
  context.on('requestfailed', (request) => met.add(`${request.method()} cut`))
  await Promise.all(
    plans.map(async ({ tab, ...entry }) => {
      await tab.turnOn('Delay', '503s', 'Cuts')
      await tab.book({ ...entry, weeks: 20 })
      await tab.button('Done').waitFor()

      // A week can run out of attempts. A person would retry it once the trouble is over.
      for (const toggle of await tab.page.getByRole('switch').all()) await toggle.uncheck()
      if (await tab.button('Retry failed weeks').isVisible()) {
        await tab.button('Retry failed weeks').click()
        await tab.button('Done').waitFor()
      }
    }),
  )

  expect([...met]).toEqual(expect.arrayContaining([503, 409, 'POST cut']))
  const rows = new Database(server.file)
    .prepare(
      `SELECT title, date(starts_at / 1000, 'unixepoch') AS day FROM bookings
       WHERE starts_at < ${Date.parse('2021-01-01')} ORDER BY starts_at`,
    )
    .all()
  const mondays = Array.from({ length: 30 }, (_, week) =>
    new Date(Date.UTC(2020, 2, 2 + 7 * week)).toISOString().slice(0, 10),
  )
  expect(rows.map(({ day }) => day)).toEqual(mondays)

  await Promise.all(
    plans.map(async ({ tab, title }, index) => {
      const own = rows.slice(index * 10, index * 10 + 20)
      await expect(tab.items('Weeks')).toContainText(
        own.map((row) => (row.title === title ? 'Booked' : 'clashes')),
      )
      await expect(tab.items('Changes')).toHaveCount(30)

      const date = tab.page.locator('[type=date]')
      for (const row of rows) {
        await date.fill(row.day)
        await expect(tab.page.locator('.booking strong')).toHaveText([row.title])
      }
    }),
  )
})
