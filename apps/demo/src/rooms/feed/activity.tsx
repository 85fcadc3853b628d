import { useProvided, useWatch } from '@x/react'
import type { ReactNode } from 'react'
import { RoomName } from '../search/rooms.tsx'
import { clockTimeOf, formatShortDay, formatSlot } from '../time.ts'
import { Icon } from '../ui/icon.tsx'
import './activity.css'
import { ChangeFeed } from './change-feed.ts'

export function Activity(): ReactNode {
  const changes = useWatch(useProvided(ChangeFeed).recent)

  return (
    <section className="card panel" aria-labelledby="activity-title">
      <h2 id="activity-title">Activity</h2>
      {changes.length === 0 ? (
        <p className="placeholder">What is booked or cancelled in any tab shows here.</p>
      ) : (
        <ol className="activity" aria-label="Changes" tabIndex={0}>
          {changes.map(({ type, at, booking }) => (
            <li key={`${type} ${booking.id}`}>
              <span className={type === 'booked' ? 'mark good' : 'mark danger'}>
                <Icon name={type === 'booked' ? 'check' : 'close'} />
              </span>
              <p>
                <strong>{booking.title}</strong> was {type}{' '}
                <small className="muted">
                  <RoomName id={booking.roomId} /> · {formatShortDay(booking.start)} ·{' '}
                  {formatSlot(booking)}
                </small>
              </p>
              <time className="muted" dateTime={at.toISOString()} title={at.toLocaleString()}>
                {clockTimeOf(at)}
              </time>
            </li>
          ))}
        </ol>
      )}
    </section>
  )
}
