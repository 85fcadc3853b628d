// For sibling packages, not for applications. Semver covers it, since they are versioned apart.
export { builtInType, keysOf } from './content.ts'
export { abortable, onAbort } from './internal/abort.ts'
export { AsyncQueue } from './internal/async-queue.ts'
export { markedEncoding } from './internal/byte-order-mark.ts'
export {
  checkChoice,
  checkCount,
  checkDuration,
  checkFunction,
  checkObject,
  checkSignal,
  describeValue,
  refuse,
} from './internal/checks.ts'
export { deferred, type Deferred } from './internal/deferred.ts'
export { callEach, reportUncaught, runReporting, throwAll } from './internal/failures.ts'
export { ListenerList, type ListenerEntry } from './internal/listener-list.ts'
export { isPageHidden, listen, onVisibilityChange } from './internal/page.ts'
export { isPlainObject, setOwn } from './internal/plain-object.ts'
export { ResultCache, type CacheOptions } from './internal/result-cache.ts'
export {
  describeIssues,
  type SchemaIssue,
  type StandardSchemaV1,
} from './internal/standard-schema.ts'
export { expectStatus, matchStatus } from './internal/status.ts'
export { decodeTagged } from './internal/tagged-json/decode.ts'
export { encodeTagged } from './internal/tagged-json/encode.ts'
export {
  checkBrackets,
  LimitError,
  MAX_DEPTH,
  MAX_LENGTH,
  tooLong,
} from './internal/tagged-json/limits.ts'
export { startTimer } from './internal/timer.ts'
export { workControl, type WorkControl } from './internal/work-control.ts'
export { contentKey } from './stable-key.ts'
export { toUnsubscribe } from './unsubscribe.ts'
