import { IntervalSet } from '@x/interval'
import { at, closes, dayOf, intervalOf, opens, type Day, type Slot } from '../time.ts'

export const minute = 60_000

/** The parts of `within` that no booking takes, in order. */
export function freeSlots(bookings: Slot[], within: Slot): Slot[] {
  if (within.start >= within.end) return []
  const free = new IntervalSet(bookings.map(intervalOf)).complement(intervalOf(within))
  // Only an unbounded interval has a `null` end.
  return [...free].flatMap(({ start, end }) => (start && end ? { start, end } : []))
}

/** The earliest free slot of that length. */
export function firstFreeSlot(bookings: Slot[], within: Slot, minutes: number): Slot | undefined {
  const gap = freeSlots(bookings, within).find((gap) => intervalOf(gap).duration.minutes >= minutes)
  return gap && { start: gap.start, end: new Date(gap.start.getTime() + minutes * minute) }
}

/** The opening hours. Today, what is left of them from the next quarter of an hour. */
export function hoursLeft(day: Day, now: Date): Slot {
  const start = at(day, opens)
  const nextQuarter = new Date(Math.ceil(now.getTime() / (15 * minute)) * 15 * minute)
  return { start: dayOf(now) === day && now > start ? nextQuarter : start, end: at(day, closes) }
}
