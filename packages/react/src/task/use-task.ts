// The hook and the component for `@x/task`. `useTask` owns a runner through `useOwned` and shows its
// state through `useWatch`. The runner is made once, so it is given callbacks that look up the ones
// from the latest render. `TaskView` only picks a view for a state, and watches nothing itself.

import { checkFunction, checkOptions } from '@x/core/internal'
import {
  taskRunner,
  type RunContext,
  type RunnerOptions,
  type TaskRunner,
  type TaskRunnerWithData,
} from '@x/task'
import { useCallback } from 'react'
import { useLatest, withLatestCallbacks } from '../use-latest.ts'
import { useOwned } from '../owning/use-owned.ts'
import { useWatch } from '../watching/use-watch.ts'

/** What `useTask` returns. The functions keep their identity from render to render. */
export type UseTaskResult<T, I = void, Label = string, Tag = string> = Pick<
  TaskRunner<T, I, Label, Tag>,
  'state' | 'run' | 'refresh' | 'invalidate' | 'cancel' | 'reset'
>

const CALLBACKS = ['onSuccess', 'onError', 'onCancel', 'onOverlap']

/**
 * A task runner that belongs to the component, and is cancelled when that unmounts. It calls `work`
 * and the callbacks from the latest render, and reads the other options once.
 * `previous` is the last data, or else `initial`.
 *
 * @throws A `TypeError` or a `RangeError` if `work` is no function, or for a bad option.
 * @example
 * const { run } = useTask((step: number, { previous }) => previous + step, { initial: 0 })
 */
export function useTask<T, I = void, Label = string, Tag = string>(
  work: (input: I, context: RunContext<T>) => T | PromiseLike<T>,
  options: RunnerOptions<T, I, Label, Tag> & { initial: T },
): Pick<TaskRunnerWithData<T, I, Label, Tag>, keyof UseTaskResult<T>>
/**
 * A task runner that belongs to the component, and is cancelled when that unmounts. It calls `work`
 * and the callbacks from the latest render, and reads the other options once.
 *
 * @throws A `TypeError` or a `RangeError` if `work` is no function, or for a bad option.
 * @example
 * const { state, run } = useTask((title: string, { signal }) => save(title, signal))
 */
export function useTask<T, I = void, Label = string, Tag = string, Previous = unknown>(
  work: (input: I, context: RunContext<Previous | undefined>) => T | PromiseLike<T>,
  options?: RunnerOptions<T, I, Label, Tag>,
): UseTaskResult<T, I, Label, Tag>
export function useTask<T, I>(
  work: (input: I, context: RunContext) => T | PromiseLike<T>,
  options: RunnerOptions<T, I> = {},
): UseTaskResult<T, I> {
  checkFunction('work', work)
  checkOptions(options)
  const latestWork = useLatest(work)
  const latestOptions = useLatest(options)
  const runner = useOwned(() =>
    taskRunner(
      (input: I, context) => latestWork.value(input, context),
      withLatestCallbacks(latestOptions, CALLBACKS),
    ),
  )
  const state = useWatch(useCallback(() => runner.state, [runner]))
  const { run, refresh, invalidate, cancel, reset } = runner
  return { state, run, refresh, invalidate, cancel, reset }
}
