import { refuse } from '@x/core/internal'
import type { Task, TaskIn } from '@x/task'
import type { ReactNode } from 'react'

/** The props of `TaskView`. A state that finds no view shows nothing. */
export interface TaskViewProps<T, E = unknown, Label = string, Tag = string> {
  /** The task to show. */
  state: Task<T, E, Label, Tag>
  /** Before the first run, and for a failure that has no view. */
  idle?: (state: TaskIn<'idle' | 'failure', T, E, Label, Tag>) => ReactNode
  /** While the work runs, and for `refreshing` and `retrying` where those have no view. */
  running?: (state: TaskIn<'running' | 'refreshing' | 'retrying', T, E, Label, Tag>) => ReactNode
  /** While it runs again after a success. */
  refreshing?: (state: TaskIn<'refreshing', T, E, Label, Tag>) => ReactNode
  /** From a failed attempt until the run ends. */
  retrying?: (state: TaskIn<'retrying', T, E, Label, Tag>) => ReactNode
  /** For the result. */
  success?: (data: T, state: TaskIn<'success', T, E, Label, Tag>) => ReactNode
  /** For what the work threw. */
  failure?: (error: E, state: TaskIn<'failure', T, E, Label, Tag>) => ReactNode
}

/**
 * Shows the view for the state of a task.
 *
 * @throws A `TypeError` if `state` is no `Task`.
 * @example
 * <TaskView state={state} idle={() => 'Save'} running={() => 'Saving…'} success={() => 'Saved'} />
 */
export function TaskView<T, E = unknown, Label = string, Tag = string>({
  state,
  idle,
  running,
  refreshing = running,
  retrying = running,
  success,
  failure,
}: TaskViewProps<T, E, Label, Tag>): ReactNode {
  if (!(state as Partial<typeof state> | undefined)?.mapData)
    refuse('state', 'a Task', state, TypeError)
  switch (state.status) {
    case 'idle':
      return idle?.(state)
    case 'running':
      return running?.(state)
    case 'refreshing':
      return refreshing?.(state)
    case 'retrying':
      return retrying?.(state)
    case 'success':
      return success?.(state.data, state)
    case 'failure':
      return failure ? failure(state.error, state) : idle?.(state)
  }
}
