import Database from 'libsql'
import { expect, expectAccessible, test } from './fixtures.ts'
import { bookElsewhere, monday, RoomsPage, standUp } from './rooms-page.ts'

const allRooms = ['Atrium', 'Boathouse', 'Greenhouse', 'Library', 'Loft', 'Nook']

test('shows a day with a row for each room, and moves between days', async ({ page, server }) => {
  await bookElsewhere(server, standUp)
  await bookElsewhere(server, { title: 'Early call', room: 'Nook', start: '06:30', end: '07:00' })
  await page.clock.install({ time: `${monday}T10:05:00+01:00` })
  const rooms = await RoomsPage.open(page, '2020-02-31')
  const heading = page.getByRole('heading', { level: 1 })

  await expect(heading).toHaveText(/Monday,? 2 March/)
  await expect(rooms.roomNames).toHaveText(allRooms)
  await expect(rooms.bookings('Loft')).toHaveText(['Stand-up 09:00–10:00'])
  await expect(rooms.bookings('Nook')).toBeInViewport({ ratio: 1 })
  const booking = await rooms.bookings('Loft').boundingBox()
  const hour = await rooms.timeline.getByText('09:00', { exact: true }).boundingBox()
  expect(Math.abs(booking.x - hour.x) + Math.abs(booking.width - hour.width)).toBeLessThan(8)

  const release = await rooms.hold('GET', 'bookings?*')
  await rooms.button('Next day').click()
  await expect(rooms.status('Day')).toHaveText('Loading…')
  await expect(rooms.bookings()).toHaveCount(0)
  release()
  await expect(rooms.status('Day')).toHaveText('Nothing is booked on this day')

  await page.reload()
  await expect(heading).toHaveText(/Tuesday,? 3 March/)
  await rooms.button('Today').click()
  await expect(rooms.status('Day')).toHaveText('2 bookings')
  await rooms.button('Previous day').click()
  await expect(heading).toHaveText(/Sunday,? 1 March/)

  await test.step('a half-typed date is left alone, and moves nowhere', async () => {
    const date = rooms.field('Date')
    await date.press('Backspace')
    await expect(date).toHaveValue('')
    await date.fill('0020-03-01')
    await expect(page).toHaveURL('/?day=2020-03-01')
    await date.blur()
    await expect(date).toHaveValue('2020-03-01')
  })
})

test('fails with "try again", and refreshes without blanking', async ({
  page,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  await bookElsewhere(server, standUp)
  const rooms = await RoomsPage.open(page, '2020-03-01')
  const refuse = () =>
    page.route('**/api/bookings?*', (route) =>
      route.fulfill({ status: 403, json: { message: 'Not now.' } }),
    )

  await refuse()
  await rooms.button('Next day').click()
  await expect(rooms.alert).toContainText('This day could not be loaded. Not now.')
  await expect(rooms.timeline).toBeHidden()
  await page.unrouteAll()
  await rooms.button('Try again').click()
  await expect(rooms.bookings()).toHaveCount(1)

  const release = await rooms.hold('GET', 'bookings?*')
  await bookElsewhere(server, { ...standUp, room: 'Nook' })
  await expect(page.getByRole('img', { name: 'Refreshing' })).toBeVisible()
  await expect(rooms.bookings()).toHaveCount(1)
  release()
  await expect(rooms.bookings()).toHaveCount(2)

  await refuse()
  await bookElsewhere(server, { ...standUp, room: 'Atrium' })
  await expect(rooms.alert).toContainText('This may be out of date.')
  await expect(rooms.bookings()).toHaveCount(2)
})

test('searches rooms by name, size and equipment while typing', async ({ page }) => {
  const rooms = await RoomsPage.open(page)
  const search = page.getByRole('searchbox')

  await search.pressSequentially('house')
  await expect(rooms.roomNames).toHaveText(['Boathouse', 'Greenhouse'])
  await rooms.button('whiteboard').click()
  await expect(rooms.roomNames).toHaveText(['Greenhouse'])
  await rooms.field('Size').selectOption('12+ seats')
  await expect(page.getByText('No room matches this search.')).toBeVisible()
  await search.clear()
  await expect(rooms.roomNames).toHaveText(['Atrium'])
})

test('with 50 rooms and 1,000 bookings, a keystroke renders no row again', async ({
  page,
  server,
}) => {
  new Database(server.file).exec(`
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 44)
    INSERT INTO rooms SELECT 'room-' || i, 'Room ' || i, 4, '[]' FROM n;
    WITH RECURSIVE n(t) AS (
      SELECT ${Date.parse(`${monday}T08:00+01:00`)} UNION ALL SELECT t + 1800000 FROM n LIMIT 20
    )
    INSERT INTO bookings SELECT id || t, id, 'Call', t, t + 900000, 0 FROM rooms, n;
  `)
  const rooms = await RoomsPage.open(page)
  await expect(rooms.status('Day')).toHaveText('1000 bookings')

  // React keeps an element's props on it, and every render of a row makes new ones.
  const renderedSinceLastLook = () =>
    page.locator('.room-row').evaluateAll((rows) => {
      const seen = (window.seenProps ??= new Set())
      const propsOf = (row) => row[Object.keys(row).find((key) => key.startsWith('__reactProps'))]
      const rendered = rows.filter((row) => !seen.has(propsOf(row)) && seen.add(propsOf(row)))
      return rendered.map((row) => row.ariaLabel)
    })
  expect(await renderedSinceLastLook()).toHaveLength(50)

  await rooms.fill({ title: 'Quick', room: 'Loft', start: '09:15', end: '09:30' })
  await rooms.field('Title').pressSequentially(' sync')
  await expect(page.locator('.outline')).toBeVisible()
  expect(await renderedSinceLastLook()).toEqual([])

  await rooms.field('Title').press('Enter')
  await expect(page.locator('.booking:enabled')).toHaveCount(1001)
  expect(await renderedSinceLastLook()).toEqual(['Loft'])
})

for (const [colorScheme, width] of [
  ['light', 1440],
  ['dark', 360],
]) {
  test(`axe finds no violation in ${colorScheme} at ${width} px`, async ({
    page,
    server,
    allowFailedRequests,
  }) => {
    allowFailedRequests()
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width, height: 900 })
    for (const room of allRooms) await bookElsewhere(server, { ...standUp, room })
    const rooms = await RoomsPage.open(page)

    await rooms.book({ ...standUp, title: '', weeks: 2 })
    await expect(rooms.status('Clash')).toContainText('clashes')
    await expectAccessible(page)
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width)

    await rooms.book({ ...standUp, weeks: 2 })
    await expect(rooms.status('Series')).toHaveText('1 of 2 weeks booked, 1 failed')
    await expectAccessible(page)

    await rooms.bookings('Loft').click()
    await expectAccessible(page)
  })
}
