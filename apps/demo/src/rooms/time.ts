import { interval, type Interval } from '@x/interval'

// The server knows instants. People know days and clock times, in the browser's time zone.

/** A calendar day, such as `2030-01-31`. */
export type Day = string
/** A time on the clock, such as `09:30`. */
export type ClockTime = string

export interface Slot {
  start: Date
  end: Date
}

export const opens: ClockTime = '08:00'
export const closes: ClockTime = '18:00'

const pad = (value: number, length = 2): string => String(value).padStart(length, '0')

export function dayOf(date: Date): Day {
  return `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`
}

export function clockTimeOf(date: Date): ClockTime {
  return `${pad(date.getHours())}:${pad(date.getMinutes())}`
}

export function at(day: Day, time: ClockTime): Date {
  return new Date(`${day}T${time}`)
}

/** A year has four digits: `0020` is on its way to `2030`, and 10000 has no such form. */
export function isDay(text: string): boolean {
  return text > '1000' && text < '9990' && dayOf(at(text, '12:00')) === text
}

/** Counts on the calendar, since a week is an hour short or long when the clocks change. */
export function addDays(day: Day, count: number): Day {
  const date = at(day, '12:00')
  date.setDate(date.getDate() + count)
  return dayOf(date)
}

export function wholeDay(day: Day): Slot {
  return { start: at(day, '00:00'), end: at(addDays(day, 1), '00:00') }
}

/** A slot leaves its end out, so 9:00–10:00 and 10:00–11:00 do not overlap. */
export function intervalOf({ start, end }: Slot): Interval<Date> {
  return interval(start, end, { bounds: '[)' })
}

/** What the clock shows, in hours. The days before and after count as 0 and 24. */
export function hourOn(day: Day, date: Date): number {
  if (dayOf(date) === day) return date.getHours() + date.getMinutes() / 60
  return dayOf(date) < day ? 0 : 24
}

const longDay = new Intl.DateTimeFormat('en-GB', { weekday: 'long', day: 'numeric', month: 'long' })
const shortDay = new Intl.DateTimeFormat('en-GB', {
  weekday: 'short',
  day: 'numeric',
  month: 'short',
})

export const formatDay = (day: Day): string => longDay.format(at(day, '12:00'))
export const formatShortDay = (date: Date): string => shortDay.format(date)
export const formatSlot = ({ start, end }: Slot): string =>
  `${clockTimeOf(start)}–${clockTimeOf(end)}`
