// `record/` has the `Task` value, which says what some work is doing. `runner/` runs one piece of work
// again and again, and `group/` runs many side by side. Both keep their state as tasks, and call the
// user's function through `work/`. `memoizer.ts` shares one result, and uses none of the others.

export { taskGroup } from './group/group.ts'
export type {
  GroupOptions,
  GroupProgress,
  GroupStatus,
  NamedTaskGroup,
  TaskGroup,
} from './group/types.ts'
export { memoizer, type Memoizer, type MemoizerOptions } from './memoizer.ts'
export { taskRunner, type TaskRunner, type TaskRunnerWithData } from './runner/runner.ts'
export type { Overlap, RunHooks, RunnerOptions, RunOptions } from './runner/options.ts'
export type { TaskIn, TaskOptions, TaskState, TaskStatus } from './record/types.ts'
export { Task, type TaskWatchOptions } from './record/task.ts'
export type { RunContext } from './work/types.ts'
