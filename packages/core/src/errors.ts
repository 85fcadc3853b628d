/** Something was written to, run or subscribed to after its `dispose()`. */
export class DisposedError extends Error {
  override readonly name = 'DisposedError'
}

/** Work took longer than it was given. */
export class TimeoutError extends Error {
  override readonly name = 'TimeoutError'
}

/** A value is not in the state that the caller expected. */
export class StateError extends Error {
  override readonly name = 'StateError'
}
