import type { Locator, Page } from '@playwright/test'
import { expect } from './fixtures.ts'
import type { RoomsServer } from './rooms-server.ts'

/** A Monday long past, which the first week's bookings never reach. The browser is in Berlin. */
export const monday = '2020-03-02'

export interface Entry {
  title: string
  room: string
  start: string
  end: string
  weeks?: number
}

export const standUp: Entry = { title: 'Stand-up', room: 'Loft', start: '09:00', end: '10:00' }

/** The Rooms page, in the words of the person who uses it. */
export class RoomsPage {
  constructor(readonly page: Page) {}

  static async open(page: Page, day = monday): Promise<RoomsPage> {
    const rooms = new RoomsPage(page)
    await page.goto(`/?day=${day}`)
    await expect(rooms.status('Connection')).toHaveText('Live')
    await expect(rooms.timeline).toHaveAttribute('aria-busy', 'false')
    await expect(page.getByRole('img', { name: 'Refreshing' })).toBeHidden()
    return rooms
  }

  get timeline(): Locator {
    return this.page.getByRole('group', { name: 'Timeline' })
  }

  get roomNames(): Locator {
    return this.timeline.locator('.room strong')
  }

  get alert(): Locator {
    return this.page.getByRole('alert')
  }

  /** Those in one room, or all. */
  bookings(room?: string): Locator {
    const within = room
      ? this.timeline.getByRole('group', { name: room, exact: true })
      : this.timeline
    return within.getByRole('button')
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true })
  }

  field(label: string): Locator {
    return this.page.getByLabel(label, { exact: true })
  }

  status(name: string): Locator {
    return this.page.getByRole('status', { name })
  }

  items(list: string): Locator {
    return this.page.getByRole('list', { name: list }).getByRole('listitem')
  }

  async fill({ title, room, start, end, weeks }: Entry): Promise<void> {
    await this.field('Title').fill(title)
    await this.field('Room').selectOption(room.toLowerCase())
    await this.field('Start').fill(start)
    await this.field('End').fill(end)
    if (weeks) await this.field('Repeat').selectOption(String(weeks))
  }

  async book(entry: Entry): Promise<void> {
    await this.fill(entry)
    await this.button(entry.weeks ? `Book ${entry.weeks} weeks` : 'Book room').click()
  }

  async turnOn(...troubles: string[]): Promise<void> {
    for (const name of troubles) await this.page.getByRole('switch', { name }).check()
  }

  /** Keeps matching requests from the server until the returned function is called. */
  async hold(method: string, path: string): Promise<() => void> {
    let release!: () => void
    const released = new Promise<void>((resolve) => (release = resolve))
    await this.page.route(`**/api/${path}`, async (route) => {
      if (route.request().method() === method) await released
      await route.fallback()
    })
    return release
  }
}

/** Books as another person would, on a day of winter time. Resolves with the id. */
export async function bookElsewhere(
  server: RoomsServer,
  entry: Entry,
  day = monday,
): Promise<string> {
  const id = crypto.randomUUID()
  const response = await fetch(`${server.url}/api/bookings`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'Idempotency-Key': id },
    body: JSON.stringify({
      title: entry.title,
      roomId: entry.room.toLowerCase(),
      start: `${day}T${entry.start}:00+01:00`,
      end: `${day}T${entry.end}:00+01:00`,
    }),
  })
  expect(response.status).toBe(201)
  return id
}

export async function cancelElsewhere(server: RoomsServer, id: string): Promise<void> {
  const response = await fetch(`${server.url}/api/bookings/${id}`, { method: 'DELETE' })
  expect(response.status).toBe(204)
}

/** What the server holds for 2020, earliest first. */
export async function stored(server: RoomsServer): Promise<unknown> {
  const year = 'from=2020-01-01T00:00:00Z&to=2021-01-01T00:00:00Z'
  return (await fetch(`${server.url}/api/bookings?${year}`)).json()
}
