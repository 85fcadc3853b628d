export { IntervalIndex } from './interval-index.ts'
export { IntervalSet } from './interval-set.ts'
export { interval, Interval, type Bounds, type IntervalOptions } from './interval.ts'
export type { Duration } from './measure.ts'
