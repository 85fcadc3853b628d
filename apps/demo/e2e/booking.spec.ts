import { expect, test } from './fixtures.ts'
import { bookElsewhere, monday, RoomsPage, standUp, stored } from './rooms-page.ts'

async function expectDraft(rooms, values) {
  for (const [label, value] of Object.entries(values))
    await expect(rooms.field(label)).toHaveValue(value)
}

test('finds the first free half hour or hour, and shows a clash before sending', async ({
  page,
  server,
}) => {
  await bookElsewhere(server, { ...standUp, start: '08:00', end: '10:30' })
  await bookElsewhere(server, { title: 'Review', room: 'Loft', start: '11:00', end: '12:00' })
  await bookElsewhere(server, { title: 'Exam', room: 'Atrium', start: '08:00', end: '17:15' })
  await page.clock.install({ time: '2020-03-03T13:05:00+01:00' })
  const rooms = await RoomsPage.open(page)

  await rooms.button('First free hour').click()
  await expectDraft(rooms, { Room: 'boathouse', Start: '08:00', End: '09:00' })
  await rooms.field('Room').selectOption('atrium')
  await rooms.button('First free hour').click()
  await expect(page.getByText('No free hour is left in Atrium on this day.')).toBeVisible()

  await rooms.field('Room').selectOption('loft')
  const free = page.getByRole('group', { name: 'Free in Loft' }).getByRole('button')
  await expect(free).toHaveText(['10:30–11:00', '12:00–18:00'])
  await rooms.button('First free half hour').click()
  await expectDraft(rooms, { Start: '10:30', End: '11:00' })
  await expect(rooms.status('Clash')).toBeEmpty()
  await rooms.button('First free hour').click()
  await expectDraft(rooms, { Start: '12:00', End: '13:00' })

  await rooms.fill({ title: 'Lunch', room: 'Loft', start: '11:59', end: '13:00' })
  await expect(rooms.status('Clash')).toHaveText('This clashes with “Review”, 11:00–12:00.')
  await expect(rooms.button('Book room')).toBeDisabled()
  await rooms.field('Title').press('Enter')
  await expect(rooms.items('Attempts').filter({ hasText: 'POST' })).toHaveCount(0)

  await test.step('a click on the timeline picks as much of an hour as is free', async () => {
    const review = await rooms.bookings('Loft').last().boundingBox()
    await page.mouse.click(review.x - 15, review.y + 10)
    await expectDraft(rooms, { Room: 'loft', Start: '10:30', End: '11:00' })
  })

  await test.step('today, time that has passed is not offered', async () => {
    await rooms.button('Today').click()
    await rooms.button('First free hour').click()
    await expectDraft(rooms, { Start: '13:15', End: '14:15' })
  })
})

test('validates while typing, undoes and redoes, and keeps the draft over a reload', async ({
  page,
}) => {
  await page.clock.install()
  const rooms = await RoomsPage.open(page)
  const title = rooms.field('Title')
  const pause = () => page.clock.fastForward(1000)
  await expect(page.locator('[aria-invalid=true]')).toHaveCount(0)

  await title.fill('x'.repeat(81))
  await expect(title).toHaveAccessibleDescription('The title must be at most 80 characters.')
  await expect(page.locator('[aria-invalid=true]')).toHaveCount(1)
  await title.fill('Retro')
  await rooms.button('Book room').click()
  await expect(rooms.field('Room')).toBeFocused()
  await rooms.fill({ title: 'Retro', room: 'Loft', start: '10:00', end: '09:00' })
  await expect(rooms.field('End')).toHaveAccessibleDescription('End after the start.')

  await pause()
  await rooms.field('End').fill('11:00')
  await expect(page.locator('[aria-invalid=true]')).toHaveCount(0)
  await pause()
  await title.fill('Retrospective')
  await rooms.button('Undo').click()
  await expectDraft(rooms, { Title: 'Retro', End: '11:00' })
  await title.press('Control+z')
  await expectDraft(rooms, { Title: 'Retro', End: '09:00' })
  await title.press('Control+Shift+z')
  await rooms.button('Redo').click()
  await expect(rooms.button('Redo')).toBeDisabled()

  await page.reload()
  await expectDraft(rooms, { Title: 'Retrospective', Room: 'loft', Start: '10:00', End: '11:00' })
  await expect(rooms.button('Undo')).toBeDisabled()
})

test('a booking and its cancelling show before the server has answered', async ({
  page,
  server,
}) => {
  const rooms = await RoomsPage.open(page)

  const releaseBooking = await rooms.hold('POST', 'bookings')
  await rooms.book(standUp)
  await expect(rooms.bookings('Loft')).toHaveText(['Stand-up 09:00–10:00'])
  expect(await stored(server)).toEqual([])
  releaseBooking()
  await expect(rooms.status('Notice')).toHaveText('Booked “Stand-up”.')
  await expectDraft(rooms, { Title: '', Start: '' })
  await expect(page.locator('[aria-invalid=true]')).toHaveCount(0)

  const releaseCancelling = await rooms.hold('DELETE', 'bookings/*')
  await rooms.bookings('Loft').click()
  await rooms.button('Cancel booking').click()
  await expect(rooms.bookings()).toHaveCount(0)
  expect(await stored(server)).toMatchObject([{ start: `${monday}T08:00:00.000Z` }])
  releaseCancelling()
  await expect(rooms.status('Notice')).toHaveText('Cancelled “Stand-up”.')
  expect(await stored(server)).toEqual([])
})

test('a refusal takes the change back and says why', async ({
  page,
  server,
  allowFailedRequests,
}) => {
  allowFailedRequests()
  const rooms = await RoomsPage.open(page)

  const release = await rooms.hold('POST', 'bookings')
  await rooms.book(standUp)
  await bookElsewhere(server, { ...standUp, title: 'Quicker', start: '09:30' })
  release()
  await expect(rooms.alert).toContainText(
    'Could not book “Stand-up”. It clashes with “Quicker”, 09:30–10:00.',
  )
  await expect(rooms.bookings()).toHaveText(['Quicker 09:30–10:00'])
  await expectDraft(rooms, { Title: 'Stand-up', Start: '09:00' })

  await page.route('**/api/bookings/*', (route) =>
    route.fulfill({ status: 403, json: { message: 'Not now.' } }),
  )
  await rooms.bookings().click()
  await rooms.button('Cancel booking').click()
  await expect(rooms.alert).toContainText('Could not cancel “Quicker”. Not now.')
  await expect(rooms.bookings()).toHaveText(['Quicker 09:30–10:00'])
})

test('9:00–10:00 and 10:00–11:00 both stand, with their titles as typed', async ({ page }) => {
  const markup = '<img src=x onerror=alert(1)>'
  const unicode = "Zoë's 会議 🎉"
  const rooms = await RoomsPage.open(page)

  await rooms.book({ ...standUp, title: markup })
  await expect(rooms.status('Notice')).toHaveText(`Booked “${markup}”.`)
  await rooms.book({ ...standUp, title: unicode, start: '10:00', end: '11:00' })
  await expect(rooms.status('Notice')).toHaveText(`Booked “${unicode}”.`)

  await page.reload()
  await expect(rooms.bookings('Loft')).toHaveText([
    `${markup} 09:00–10:00`,
    `${unicode} 10:00–11:00`,
  ])
  await expect(rooms.items('Changes')).toContainText([unicode, markup])
  await expect(page.locator('main img')).toHaveCount(0)
})

test('books and cancels by keyboard alone', async ({ page, server }) => {
  const rooms = await RoomsPage.open(page)
  const { keyboard } = page
  async function tabTo(target, key = 'Tab') {
    for (let presses = 0; presses < 30; presses++) {
      await keyboard.press(key)
      if (await target.evaluate((element) => element === document.activeElement)) break
    }
    await expect(target).toBeFocused()
  }

  await tabTo(page.getByRole('link', { name: 'Skip to the booking form' }))
  await keyboard.press('Enter')
  await tabTo(rooms.field('Title'))
  await keyboard.type('Stand-up')
  await tabTo(rooms.button('First free hour'))
  await keyboard.press('Space')
  await tabTo(rooms.button('Book room'))
  await keyboard.press('Enter')
  await expect(rooms.bookings('Atrium')).toBeEnabled()

  await tabTo(rooms.bookings('Atrium'), 'Shift+Tab')
  await keyboard.press('Enter')
  await expect(page.getByRole('dialog')).toBeVisible()
  await keyboard.press('Escape')
  await expect(page.locator('dialog')).not.toBeAttached()
  await expect(rooms.bookings('Atrium')).toBeFocused()
  await keyboard.press('Enter')
  await tabTo(rooms.button('Cancel booking'))
  await keyboard.press('Enter')
  await expect(page.getByRole('region', { name: 'Bookings' })).toBeFocused()
  await expect.poll(() => stored(server)).toEqual([])
})
