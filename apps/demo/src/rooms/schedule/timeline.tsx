import { shallowEqual } from '@x/core'
import { useProvided, useWatch } from '@x/react'
import { watchable } from '@x/watchable'
import type { ReactNode } from 'react'
import type { Booking, Room } from '../../shared/model.ts'
import { at, closes, dayOf, hourOn, opens, type Day } from '../time.ts'
import { RoomRow } from './room-row.tsx'
import { Schedule } from './schedule.ts'
import './timeline.css'

interface TimelineProps {
  rooms: Room[]
  isLoading: boolean
  onOpen: (booking: Booking) => void
}

export function Timeline({ rooms, isLoading, onOpen }: TimelineProps): ReactNode {
  const schedule = useProvided(Schedule)
  const day = useWatch(schedule.day)
  const hours = useWatch(() => hoursToShow(day, schedule.bookings), { equals: shallowEqual })
  const labels = Array.from({ length: hours.count }, (_, index) => hours.first + index)

  if (rooms.length === 0) return <p className="placeholder">No room matches this search.</p>
  return (
    <div className="timeline" role="group" aria-label="Timeline" aria-busy={isLoading} tabIndex={0}>
      <div className="timeline-rows" style={{ '--first': hours.first, '--count': hours.count }}>
        <div className="scale" aria-hidden>
          <div className="room" />
          {labels.map((hour) => (
            <span key={hour}>{String(hour).padStart(2, '0')}:00</span>
          ))}
        </div>
        {rooms.map((room) => (
          <RoomRow key={room.id} room={room} day={day} {...hours} onOpen={onOpen} />
        ))}
        <NowLine day={day} />
      </div>
    </div>
  )
}

/** The opening hours, widened to take in every booking. */
function hoursToShow(day: Day, bookings: Booking[]): { first: number; count: number } {
  const hours = [{ start: at(day, opens), end: at(day, closes) }, ...bookings]
    .flatMap(({ start, end }) => [start, end])
    .map((date) => hourOn(day, date))
  const first = Math.floor(Math.min(...hours))
  return { first, count: Math.ceil(Math.max(...hours)) - first }
}

/** It ticks only while it is on screen. */
const now = watchable(new Date(), {
  onWatched() {
    const timer = setInterval(() => now.emit(new Date()), 30_000)
    return () => clearInterval(timer)
  },
})

function NowLine({ day }: { day: Day }): ReactNode {
  const time = useWatch(now)
  return dayOf(time) === day && <div className="now" style={{ '--start': hourOn(day, time) }} />
}
