import { useProvided } from '@x/react'
import { useRef, useState, type ReactNode } from 'react'
import type { Booking } from '../../shared/model.ts'
import { Schedule } from '../schedule/schedule.ts'
import { SeriesView } from '../series/series-view.tsx'
import { weeklyBookings } from '../series/series.ts'
import { BookingForm } from './booking-form.ts'
import { FormView } from './form-view.tsx'

/** The form, or in its place the series that it has started. */
export function BookingCard(): ReactNode {
  const form = useProvided(BookingForm)
  const schedule = useProvided(Schedule)
  const [weeks, setWeeks] = useState<Booking[]>()
  const card = useRef<HTMLElement>(null)

  /** The button that has the focus is about to go. */
  const keepFocus = (): void => card.current?.focus()

  function startSeries(): void {
    keepFocus()
    setWeeks(weeklyBookings(schedule.day.value, form.draft.peek()))
  }

  function closeSeries(anyBooked: boolean): void {
    if (anyBooked) form.reset()
    setWeeks(undefined)
  }

  return (
    <section
      id="book"
      className="card booking-card"
      aria-label="Book a room"
      tabIndex={-1}
      ref={card}
    >
      {weeks ? (
        <SeriesView weeks={weeks} onAction={keepFocus} onClose={closeSeries} />
      ) : (
        <FormView onSeries={startSeries} />
      )}
    </section>
  )
}
