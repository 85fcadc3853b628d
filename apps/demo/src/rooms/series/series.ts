import { Controller } from '@x/listenables'
import { taskGroup, type TaskGroup } from '@x/task'
import { telescope } from '@x/telescope'
import type { Booking, Change } from '../../shared/model.ts'
import type { ChangeFeed } from '../feed/change-feed.ts'
import type { Draft } from '../form/draft.ts'
import type { RoomsApi } from '../network/rooms-api.ts'
import { addDays, at, type Day } from '../time.ts'

export type WeekStatus = 'unsent' | 'sending' | 'booked' | 'failed' | 'cancelled'

/** The same clock time in each week. A week keeps its id, so sending it again is harmless. */
export function weeklyBookings(first: Day, { title, roomId, start, end, weeks }: Draft): Booking[] {
  return Array.from({ length: weeks }, (_, week) => {
    const day = addDays(first, 7 * week)
    return { id: crypto.randomUUID(), title, roomId, start: at(day, start), end: at(day, end) }
  })
}

/** Books weeks, a few at a time, from the moment it starts. */
export class Series extends Controller {
  readonly group: TaskGroup<Booking, Booking>

  readonly #feed: ChangeFeed
  readonly #heard = telescope(new Map<string, Change['type']>())

  constructor(
    readonly weeks: Booking[],
    api: RoomsApi,
    feed: ChangeFeed,
  ) {
    super()
    this.#feed = feed
    this.group = this.scope.add(
      taskGroup(
        weeks,
        // Going on after a stop runs every week again, and those that are stored need no request.
        (week, { signal }) => (this.#heard.peek().has(week.id) ? week : api.book(week, signal)),
        { concurrency: 3 },
      ),
    )
  }

  protected override onInit(): void {
    this.scope.add(this.#feed.changes.watch((changes) => this.#hear(changes)))
    void this.group.runAll()
  }

  /** A request that was stopped or cut may have been stored, so the feed has the last word. */
  statusOf(week: Booking): WeekStatus {
    const heard = this.#heard.snapshot.get(week.id)
    if (heard) return heard
    return this.group.get(week).match({
      idle: () => 'unsent',
      success: () => 'booked',
      failure: () => 'failed',
      otherwise: () => 'sending',
    })
  }

  count(status: WeekStatus): number {
    return this.weeks.filter((week) => this.statusOf(week) === status).length
  }

  #hear(changes: Change[]): void {
    for (const { type, booking } of changes) {
      if (this.weeks.some(({ id }) => id === booking.id)) this.#heard.value.set(booking.id, type)
    }
  }
}
