export { taskGroup } from './group.ts'
export type {
  GroupOptions,
  GroupProgress,
  GroupStatus,
  NamedTaskGroup,
  TaskGroup,
} from './group-interface.ts'
export { memoizer, type Memoizer, type MemoizerOptions } from './memoizer.ts'
export { taskRunner, type TaskRunner, type TaskRunnerWithData } from './runner.ts'
export type { Overlap, RunContext, RunHooks, RunnerOptions, RunOptions } from './runner-options.ts'
export type { TaskIn, TaskOptions, TaskState, TaskStatus } from './states.ts'
export { Task } from './task.ts'
export type { TaskWatchOptions } from './watch-work.ts'
