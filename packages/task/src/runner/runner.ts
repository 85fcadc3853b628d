// A runner runs the same work again and again. This file is its public face: it checks arguments and
// turns each `run` or `refresh` into a `Call`. The `RunScheduler` then decides, by `overlap`, whether
// that call starts a `Run`, joins the current one, waits in the `RunQueue` or is dropped. Whether two
// inputs are the same, for joining and for the cache, is decided in `input.ts`.
//
// Only the current run may change the state. One that was cancelled or replaced may still settle
// later, and is then ignored.

import type { Unsubscribe } from '@x/core'
import {
  checkFunction,
  checkNotDisposed,
  checkOptional,
  checkSignal,
  deferred,
} from '@x/core/internal'
import { checkRetryOptions } from '@x/retry/internal'
import type { WatchOptions } from '@x/watchable'
import type { Task } from '../record/task.ts'
import type { SettledTask } from '../record/types.ts'
import { perform } from '../work/actions.ts'
import type { RunContext } from '../work/types.ts'
import { checkRunOptions, type RunnerOptions, type RunOptions } from './options.ts'
import { RunScheduler, type Work } from './scheduler.ts'

/** Runs the same work again and again, and knows what it is doing. Its methods work detached. */
export interface TaskRunner<T, I = void, Label = string, Tag = string> extends Disposable {
  /** What the work is doing. Tracked. */
  readonly state: Task<T, unknown, Label, Tag>
  /** Calls `listener` on each change of `state`. */
  readonly watch: (
    listener: (state: Task<T, unknown, Label, Tag>) => void,
    options?: WatchOptions,
  ) => Unsubscribe
  /** Calls `listener` with `state`, now and after each change. This makes a runner a Svelte store. */
  readonly subscribe: (listener: (state: Task<T, unknown, Label, Tag>) => void) => Unsubscribe
  /**
   * Runs the work, or answers from the cache. It never rejects: a run that is cancelled or
   * replaced resolves with a failure that holds the abort reason.
   */
  readonly run: (
    input: I,
    options?: RunOptions<T, I>,
  ) => Promise<SettledTask<T, unknown, Label, Tag>>
  /** As `run`, but never from the cache. Its result replaces the cached one. */
  readonly refresh: TaskRunner<T, I, Label, Tag>['run']
  /**
   * Empties the cache, and marks the run under way as out of date: its result is not cached, and a
   * call that would have joined it starts the work again.
   */
  readonly invalidate: () => void
  /** Cancels the run under way and all that are queued. The state is again what it was before. */
  readonly cancel: () => void
  /** Cancels, empties the cache, and returns to idle with the initial data. */
  readonly reset: () => void
  /** Cancels, and lets go of the cache and the listeners. `state` can still be read. */
  readonly dispose: () => void
}

/** A runner that was given `initial`, so that its state always has `effectiveData`. */
export interface TaskRunnerWithData<T, I = void, Label = string, Tag = string> extends TaskRunner<
  T,
  I,
  Label,
  Tag
> {
  /** What the work is doing. Tracked. */
  readonly state: Extract<Task<T, unknown, Label, Tag>, { hasData: true }>
  /** Calls `listener` on each change of `state`. */
  readonly watch: (
    listener: (state: TaskRunnerWithData<T, I, Label, Tag>['state']) => void,
    options?: WatchOptions,
  ) => Unsubscribe
  /** Calls `listener` with `state`, now and after each change. This makes a runner a Svelte store. */
  readonly subscribe: (
    listener: (state: TaskRunnerWithData<T, I, Label, Tag>['state']) => void,
  ) => Unsubscribe
}

/**
 * Makes a runner for `work`, whose `previous` is the last good data, else `initial`.
 *
 * @example
 * const counter = taskRunner((step: number, { previous }) => previous + step, { initial: 0 })
 *
 * @throws {TypeError | RangeError} If `work` is no function, or an option is not valid.
 */
export function taskRunner<T, I = void, Label = string, Tag = string>(
  work: (input: I, context: RunContext<T>) => T | PromiseLike<T>,
  options: RunnerOptions<T, I, Label, Tag> & { initial: T },
): TaskRunnerWithData<T, I, Label, Tag>
/**
 * Makes a runner for `work`. To use `previous`, annotate the context: `RunContext<T | undefined>`.
 *
 * @example
 * const search = taskRunner((text: string, { signal }) => find(text, signal), { overlap: 'restart' })
 *
 * @throws {TypeError | RangeError} If `work` is no function, or an option is not valid.
 */
export function taskRunner<T, I = void, Label = string, Tag = string, Previous = unknown>(
  work: (input: I, context: RunContext<Previous | undefined>) => T | PromiseLike<T>,
  options?: RunnerOptions<T, I, Label, Tag>,
): TaskRunner<T, I, Label, Tag>
export function taskRunner<T, I>(
  work: Work<T, I>,
  options: RunnerOptions<T, I> = {},
): TaskRunner<T, I> {
  checkFunction('work', work)
  checkRunOptions(options)
  checkOptional(checkRetryOptions, 'retry', options.retry)
  const scheduler = new RunScheduler(work, { ...options })
  const { state } = scheduler
  let isDisposed = false

  function submit(
    input: I,
    given: RunOptions<T, I> = {},
    skipsCache = false,
  ): Promise<SettledTask<T>> {
    checkNotDisposed(isDisposed, 'The task runner')
    checkRunOptions(given)
    checkSignal(given.signal)
    const { promise, resolve } = deferred<SettledTask<T>>()
    const signals = [given.signal, options.retry?.signal]
    const call = { input, options: { ...given }, signals, skipsCache, resolve }
    perform((actions) => scheduler.submit(call, actions))
    return promise
  }

  function dispose(): void {
    if (isDisposed) return
    isDisposed = true
    scheduler.invalidate()
    perform((actions) => {
      actions.push(() => state.dispose())
      scheduler.cancel(actions)
    })
  }

  return {
    get state() {
      return state.value
    },
    watch(listener, watchOptions) {
      checkNotDisposed(isDisposed, 'The task runner')
      checkFunction('listener', listener)
      return state.watch((task) => listener(task), watchOptions)
    },
    subscribe(listener) {
      checkNotDisposed(isDisposed, 'The task runner')
      return state.subscribe(listener)
    },
    run: (input, given) => submit(input, given),
    refresh: (input, given) => submit(input, given, true),
    invalidate() {
      checkNotDisposed(isDisposed, 'The task runner')
      scheduler.invalidate()
    },
    cancel: () => perform((actions) => scheduler.cancel(actions)),
    reset() {
      checkNotDisposed(isDisposed, 'The task runner')
      perform((actions) => scheduler.reset(actions))
    },
    dispose,
    [Symbol.dispose]: dispose,
  }
}
