import { Provider, useProvided, useWatch } from '@x/react'
import type { ReactNode } from 'react'
import type { Booking } from '../../shared/model.ts'
import { ChangeFeed } from '../feed/change-feed.ts'
import { explain } from '../network/explain.ts'
import { RoomsApi } from '../network/rooms-api.ts'
import { formatShortDay, formatSlot } from '../time.ts'
import './series-view.css'
import { Series, type WeekStatus } from './series.ts'

interface Callbacks {
  /** Called for each button, since each is replaced by others when it is pressed. */
  onAction: () => void
  onClose: (anyBooked: boolean) => void
}

/** The series lives as long as this view does. */
export function SeriesView({ weeks, ...callbacks }: Callbacks & { weeks: Booking[] }): ReactNode {
  return (
    <Provider
      create={(services) => new Series(weeks, services.find(RoomsApi), services.find(ChangeFeed))}
    >
      <div className="series">
        <h2>{weeks[0]?.title}</h2>
        <Progress {...callbacks} />
        <ol aria-label="Weeks" tabIndex={0}>
          {weeks.map((week) => (
            <Week key={week.id} week={week} />
          ))}
        </ol>
      </div>
    </Provider>
  )
}

function Progress({ onAction, onClose }: Callbacks): ReactNode {
  const series = useProvided(Series)
  const { group, weeks } = series
  const isActive = useWatch(() => group.isActive)
  const booked = useWatch(() => series.count('booked'))
  const failed = useWatch(() => series.count('failed'))
  const unsent = useWatch(() => series.count('unsent'))

  const action = (label: string, act: () => unknown, className?: string): ReactNode => (
    <button
      key={label}
      className={className}
      onClick={() => {
        onAction()
        act()
      }}
    >
      {label}
    </button>
  )

  return (
    <>
      <p role="status" aria-label="Series" className="muted">
        {booked} of {weeks.length} weeks booked{failed > 0 && `, ${failed} failed`}
      </p>
      <progress aria-label="Weeks done" max={weeks.length} value={booked + failed} />
      <div className="actions">
        {isActive && action('Stop', group.cancel)}
        {!isActive && failed > 0 && action('Retry failed weeks', group.retryFailed)}
        {!isActive && unsent > 0 && action('Book the rest', group.runAll)}
        {!isActive && action('Done', () => onClose(booked > 0), 'primary')}
      </div>
    </>
  )
}

const badges: Record<WeekStatus, ReactNode> = {
  unsent: <span className="badge">Not booked</span>,
  sending: <span className="badge warning">Sending</span>,
  booked: <span className="badge good">Booked</span>,
  failed: <span className="badge danger">Failed</span>,
  cancelled: <span className="badge">Cancelled</span>,
}

function Week({ week }: { week: Booking }): ReactNode {
  const series = useProvided(Series)
  const status = useWatch(() => series.statusOf(week))
  const task = useWatch(() => series.group.get(week))
  return (
    <li>
      <span>
        {formatShortDay(week.start)} <span className="muted">{formatSlot(week)}</span>
      </span>{' '}
      {badges[status]}
      {status === 'failed' && <small className="error"> {explain(task.error)}</small>}
    </li>
  )
}
