import { useProvided, useWatch } from '@x/react'
import type { ReactNode } from 'react'
import { addDays, dayOf, formatDay } from '../time.ts'
import { Icon } from '../ui/icon.tsx'
import { Schedule } from './schedule.ts'

export function DayPicker(): ReactNode {
  const schedule = useProvided(Schedule)
  const day = useWatch(schedule.day)

  return (
    <div className="day-picker">
      <h1 aria-live="polite">{formatDay(day)}</h1>
      <button
        className="square"
        aria-label="Previous day"
        onClick={() => schedule.show(addDays(day, -1))}
      >
        <Icon name="previous" />
      </button>
      <button onClick={() => schedule.show(dayOf(new Date()))}>Today</button>
      <button
        className="square"
        aria-label="Next day"
        onClick={() => schedule.show(addDays(day, 1))}
      >
        <Icon name="next" />
      </button>
      <input
        type="date"
        aria-label="Date"
        max="9989-12-31"
        value={day}
        onChange={(event) => schedule.show(event.target.value)}
      />
    </div>
  )
}
