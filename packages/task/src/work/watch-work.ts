import { abortError, AsyncQueue, workControl, type WorkControl } from '@x/core/internal'
import type { RetryOptions } from '@x/retry'
import { startTask } from '../record/task-record.ts'
import type { TaskIn, TaskStatus } from '../record/types.ts'
import { execute } from './execute.ts'
import { findAborted, onAnyAbort } from './signals.ts'
import type { RunContext } from './types.ts'

type State<T> = TaskIn<TaskStatus, T>

/** The options of `Task.watch`, checked and with their defaults. */
interface Settings<T> {
  readonly from: State<T>
  readonly overlap: 'ignore' | 'restart'
  readonly optimistic?: T
  readonly retry?: RetryOptions | undefined
  readonly signal?: AbortSignal | undefined
}

/** How many states may wait for a slow loop. Only endless retries can make so many. */
const MAX_WAITING = 10_000

/** Starts one run of `work`, and gives its states in order. It serves one loop over `Task.watch`. */
export function iterateStates<T>(
  work: (context: RunContext<T | undefined>) => T | PromiseLike<T>,
  options: Settings<T>,
): AsyncIterator<State<T>> {
  const { from, overlap, retry, signal } = options
  const signals = [signal, retry?.signal]
  let running: WorkControl | undefined
  let stopListening: (() => void) | undefined = undefined
  const abort = (reason: unknown): void => {
    running?.abort(reason)
  }
  const states = new AsyncQueue<State<T>>(MAX_WAITING, () => {
    stopListening?.()
    if (running) abort(abortError('The loop was left'))
  })
  // The signals are checked on each `next`. Once the work has ended nothing listens to them, but an
  // abort must still drop the states that the loop has not taken.
  const iterator: AsyncIterator<State<T>> = {
    async next() {
      const step = await states.next()
      return findAborted(signals) ? states.return() : step
    },
    return: () => states.return(),
  }
  if (findAborted(signals) || (from.isActive && overlap === 'ignore')) {
    states.close()
    return iterator
  }

  let task = startTask(from, options)
  const show = (next: State<T>): void => states.push((task = next))
  const end = (last: State<T>): void => {
    running = undefined
    show(last)
    states.close()
  }
  const previous = from.toIdle().effectiveData
  running = workControl(1)
  stopListening = onAnyAbort(signals, (reason) => {
    abort(reason)
    states.close()
  })
  show(task)
  execute(
    (context) => work({ signal: context.signal, attempt: context.attempt, previous }),
    running,
    retry,
    (error) => show(task.toRetrying(error)),
  ).then(
    (data) => end(task.toSuccess(data)),
    (error: unknown) => end(task.toFailure(error)),
  )
  return iterator
}
