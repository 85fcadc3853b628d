// A task is an immutable record of what a piece of work is doing. Users see it as a union of six
// states (`types.ts`), which narrows on `status`. At run time all six are one class, `TaskRecord`,
// whose transitions each make a frozen copy. This file has the `Task` namespace, which makes tasks.

import {
  abortable,
  checkChoice,
  checkFunction,
  checkObject,
  checkOptional,
  checkSignal,
  promiseTry,
  refuse,
  throwIfAborted,
} from '@x/core/internal'
import type { RetryOptions } from '@x/retry'
import { checkRetryOptions } from '@x/retry/internal'
import type { RunContext } from '../work/types.ts'
import { iterateStates } from '../work/watch-work.ts'
import { idleTask, TaskRecord } from './task-record.ts'
import type { SettledTask, TaskIn, TaskOptions, TaskStatus } from './types.ts'

/**
 * An immutable record of what a piece of work is doing. It narrows on `status` and on `isSuccess`
 * and its like. Transitions keep the label, the tags and the last good data.
 */
export type Task<T, E = unknown, Label = string, Tag = string> = TaskIn<
  TaskStatus,
  T,
  E,
  Label,
  Tag
>

/** The options of `Task.watch`. */
export interface TaskWatchOptions<T, Label = string, Tag = string> {
  /**
   * The state to go on from, with its label, tags and data.
   * @default Task.idle()
   */
  from?: Task<T, unknown, Label, Tag> | undefined
  /**
   * What to do if `from` is active: `ignore` yields nothing, and `restart` runs all the same.
   * Abort the older run yourself.
   * @default 'ignore'
   */
  overlap?: 'ignore' | 'restart' | undefined
  /** The `effectiveData` until the run ends. */
  optimistic?: NoInfer<T>
  /**
   * How to try again after a failure.
   * @default one attempt
   */
  retry?: RetryOptions | undefined
  /**
   * Aborts the work, and ends the loop with no error and no further state. Unless another run
   * takes over, store `toIdle()` of the last state, which may still be active.
   */
  signal?: AbortSignal | undefined
}

/**
 * Makes tasks, from a state or by running work.
 *
 * @example
 * const task = await Task.run(({ signal }) => loadUser(signal))
 * if (task.isSuccess) greet(task.data)
 */
export const Task = {
  /** A task that has not run. */
  idle: idleTask,

  /** A task that has succeeded with `data`. */
  success<T, E = unknown, Label = string, Tag = string>(
    data: T,
    options?: TaskOptions<T, Label, Tag>,
  ): TaskIn<'success', T, E, Label, Tag> {
    return idleTask<T, E, Label, Tag>(options).toSuccess(data)
  },

  /** A task that has failed with `error`. */
  failure<T = never, E = unknown, Label = string, Tag = string>(
    error: E,
    options?: TaskOptions<T, Label, Tag>,
  ): TaskIn<'failure', T, E, Label, Tag> {
    return idleTask<T, E, Label, Tag>(options).toFailure(error)
  },

  /**
   * Calls `work`, and gives what it returned as a success, or what it threw as a failure.
   *
   * @example
   * const parsed = Task.runSync(() => JSON.parse(text))
   *
   * @throws {TypeError} If `work` is no function.
   */
  runSync<T>(work: () => T): SettledTask<T> {
    checkFunction('work', work)
    const task = idleTask<T>().toRunning()
    try {
      return task.toSuccess(work())
    } catch (error) {
      return task.toFailure(error)
    }
  },

  /**
   * Awaits `work`, and never rejects. An abort gives a failure that holds the reason, at once.
   *
   * @example
   * const user = await Task.run(({ signal }) => loadUser(signal), { signal })
   *
   * @throws {TypeError} At the call, if `work` is no function or `signal` is no signal.
   */
  run<T>(
    work: (context: { readonly signal: AbortSignal }) => T | PromiseLike<T>,
    options: { signal?: AbortSignal | undefined } = {},
  ): Promise<SettledTask<T>> {
    checkFunction('work', work)
    checkObject('options', options)
    checkSignal(options.signal)
    const signal = options.signal ?? new AbortController().signal
    const task = idleTask<T>().toRunning()
    const result = promiseTry(() => {
      throwIfAborted(signal)
      return work({ signal })
    })
    return abortable(result, signal).then(
      (data) => task.toSuccess(data),
      (error: unknown) => task.toFailure(error),
    )
  },

  /**
   * Runs `work` when a loop starts, and yields every state in order, for an immutable store.
   * Leaving the loop aborts the work. An abort ends the loop with no further state, so that a
   * replaced run cannot overwrite the one that replaced it.
   *
   * @example
   * for await (const task of Task.watch(loadUser, { from: store.user })) store.user = task
   *
   * @throws {TypeError | RangeError} At the call, if `work` is no function or an option is not valid.
   */
  watch: watchWork,
}

/** `Task.watch`, going on `from` a state whose type gives that of `previous`. */
function watchWork<T, Label = string, Tag = string>(
  work: (context: RunContext<T | undefined>) => T | PromiseLike<T>,
  options: TaskWatchOptions<T, Label, Tag> & { from: Task<T, unknown, Label, Tag> },
): AsyncIterable<Task<T, unknown, Label, Tag>>
/** `Task.watch`, from an idle task unless `from` is given. */
function watchWork<T, Label = string, Tag = string>(
  work: (context: RunContext) => T | PromiseLike<T>,
  options?: TaskWatchOptions<T, Label, Tag>,
): AsyncIterable<Task<T, unknown, Label, Tag>>
function watchWork<T>(
  work: (context: RunContext<T | undefined>) => T | PromiseLike<T>,
  options: TaskWatchOptions<T> = {},
): AsyncIterable<Task<T>> {
  checkFunction('work', work)
  checkObject('options', options)
  const { from = idleTask<T>(), overlap = 'ignore', retry, signal } = options
  if (!((from as unknown) instanceof TaskRecord)) refuse('from', 'a Task', from, TypeError)
  checkChoice('overlap', overlap, ['ignore', 'restart'])
  checkOptional(checkRetryOptions, 'retry', retry)
  checkSignal(signal)
  return {
    [Symbol.asyncIterator]: () => iterateStates(work, { ...options, from, overlap, retry, signal }),
  }
}
