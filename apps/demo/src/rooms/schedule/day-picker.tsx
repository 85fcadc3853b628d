import { useProvided, useWatch } from '@x/react'
import { useState, type ReactNode } from 'react'
import { addDays, dayOf, formatDay, isDay } from '../time.ts'
import { Icon } from '../ui/icon.tsx'
import { Schedule } from './schedule.ts'

export function DayPicker(): ReactNode {
  const schedule = useProvided(Schedule)
  const day = useWatch(schedule.day)
  // A date is no day while it is half typed, and putting `day` back would drop those digits.
  const [unfinished, setUnfinished] = useState<string>()

  function type(text: string): void {
    setUnfinished(isDay(text) ? undefined : text)
    schedule.show(text)
  }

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
        value={unfinished ?? day}
        onChange={(event) => type(event.target.value)}
        onBlur={() => setUnfinished(undefined)}
      />
    </div>
  )
}
