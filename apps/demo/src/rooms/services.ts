import { QueryClient } from '@x/query'
import { ChangeFeed } from './feed/change-feed.ts'
import { BookingForm } from './form/booking-form.ts'
import { AttemptLog } from './network/attempt-log.ts'
import { RoomsApi } from './network/rooms-api.ts'
import { TroubleLink } from './network/trouble-link.ts'
import { Schedule } from './schedule/schedule.ts'
import { RoomSearch } from './search/room-search.ts'
import { Notices } from './ui/notices.ts'

/** All of the page's state. The `Provider` starts each part, and disposes them in reverse. */
export function createServices(): object[] {
  const log = new AttemptLog()
  const trouble = new TroubleLink()
  const api = new RoomsApi(log, trouble)
  const queries = new QueryClient()
  const notices = new Notices()
  const feed = new ChangeFeed(api)
  const search = new RoomSearch(api, feed)
  const schedule = new Schedule(api, queries, feed)
  const form = new BookingForm(schedule, notices)
  return [log, trouble, api, queries, notices, feed, search, schedule, form]
}
