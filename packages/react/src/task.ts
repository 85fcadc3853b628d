export { TaskView, type TaskViewProps } from './task/task-view.ts'
export { useTask, type UseTaskResult } from './task/use-task.ts'
