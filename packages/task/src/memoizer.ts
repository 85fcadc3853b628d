import { checkDuration, checkFunction, checkObject, deferred } from '@x/core/internal'

/** The options of `memoizer`. */
export interface MemoizerOptions {
  /**
   * Computes at once, and again on `reset`, without waiting for a reader.
   * @default false
   */
  eager?: boolean | undefined
  /**
   * How long a result is used after it arrives, in milliseconds.
   * @default Infinity
   */
  ttl?: number | undefined
}

/** One result, computed once. */
export interface Memoizer<T> {
  /** The result. Reading it starts the computation, unless one is under way or remembered. */
  readonly result: Promise<T>
  /** Forgets the result. Those who already wait for a computation still get its outcome. */
  readonly reset: () => void
}

/** Remembers the result of `compute`. Readers share one computation, and a failure is forgotten. */
export function memoizer<T>(
  compute: () => T | PromiseLike<T>,
  options: MemoizerOptions = {},
): Memoizer<T> {
  checkObject('options', options)
  const { eager = false, ttl = Infinity } = options
  checkFunction('compute', compute)
  checkDuration('ttl', ttl)
  let latest: { readonly promise: Promise<T>; expires: number } | undefined

  function start(): Promise<T> {
    const { promise, resolve, reject } = deferred<T>()
    const own = (latest = { promise, expires: Infinity })
    // Ahead of any reader, so that one who reads again on failure gets a new computation.
    promise.then(
      () => (own.expires = Date.now() + ttl),
      () => (own.expires = -Infinity),
    )
    try {
      resolve(compute())
    } catch (error) {
      reject(error)
    }
    return promise
  }

  function reset(): void {
    latest = undefined
    if (eager) void start()
  }

  reset()
  return {
    get result() {
      return latest && Date.now() < latest.expires ? latest.promise : start()
    },
    reset,
  }
}
