// `pipeline/` has `pipe` and the stage on which every operator is built, so read it first. The operators
// are in `operators/`, in `time/` if they go by the clock, and in `text/` if they cut text or bytes
// into pieces. `sources/` has what stands first in a pipe.

export {
  mapConcurrent,
  type CallContext,
  type MapConcurrentOptions,
} from './operators/map-concurrent.ts'
export { filter, map, scan, take, takeWhile, withSignal } from './operators/simple-operators.ts'
export { switchMap } from './operators/switch-map.ts'
export { pipe } from './pipeline/pipe.ts'
export type { Source } from './pipeline/source.ts'
export type { Operator } from './pipeline/stage.ts'
export { toArray } from './pipeline/to-array.ts'
export { toTransformStream } from './pipeline/to-transform-stream.ts'
export { fromEvent, type Emitter, type FromEventOptions } from './sources/from-event.ts'
export { merge } from './sources/merge.ts'
export type { SplitOptions } from './text/decoder.ts'
export { jsonLines, type JsonLinesOptions } from './text/json-lines.ts'
export { lines, type LinesOptions } from './text/lines.ts'
export { serverSentEvents, type ServerSentEvent } from './text/server-sent-events.ts'
export { split, splitBatches } from './text/split.ts'
export { bufferCount, bufferTime, type BufferTimeOptions } from './time/buffer.ts'
export { debounce, type DebounceOptions } from './time/debounce.ts'
export { idleTimeout } from './time/idle-timeout.ts'
export { throttle, type ThrottleOptions } from './time/throttle.ts'
