import { isEmptyExtent, type Extent } from './extent.ts'
import type { Order } from './order.ts'

/** One elapsed time, in each of five units. Fractions are kept: 90 minutes are 1.5 `hours`. */
export interface Duration {
  /** The whole time in milliseconds. */
  readonly milliseconds: number
  /** The whole time in seconds. */
  readonly seconds: number
  /** The whole time in minutes. */
  readonly minutes: number
  /** The whole time in hours. */
  readonly hours: number
  /** The whole time in days of 24 hours, whatever the clocks did. */
  readonly days: number
}

/** Bigints give a bigint, unless the length is `Infinity`. */
export type Length<T> = T extends number | Date
  ? number
  : T extends bigint
    ? bigint | number
    : never

/** The sum of the lengths of `extents`. */
export function totalLength(order: Order, extents: Iterable<Extent>): number | bigint {
  const { kind } = order
  if (kind === 'string' || kind === 'object') {
    throw new TypeError(`length needs bounds of type number, bigint or Date, got ${kind}`)
  }
  // The same arithmetic serves both types, which TypeScript has no way to say.
  let total = (kind === 'bigint' ? 0n : 0) as number
  for (const extent of extents) {
    if (isEmptyExtent(extent)) continue
    const start = extent.low.key as number | null
    const end = extent.high.key as number | null
    if (start === null || end === null) return Infinity
    // A custom order may run backwards, and [Infinity,Infinity] must not give NaN.
    if (start !== end) total += start < end ? end - start : start - end
  }
  return total
}

export function durationOf(extent: Extent): Duration {
  const { kind = 'Date' } = extent.order
  if (kind !== 'Date') throw new TypeError(`duration needs bounds of type Date, got ${kind}`)
  const milliseconds = totalLength(extent.order, [extent]) as number
  return {
    milliseconds,
    seconds: milliseconds / 1000,
    minutes: milliseconds / 60_000,
    hours: milliseconds / 3_600_000,
    days: milliseconds / 86_400_000,
  }
}
