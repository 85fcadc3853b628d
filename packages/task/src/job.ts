import type { WorkControl } from '@x/core/internal'
import type { MutableWatchable } from '@x/watchable'
import type { TaskStatus } from './states.ts'
import { nextRunId, replayRun } from './task-record.ts'
import type { Task } from './task.ts'

/**
 * One member of a group. Most members of a large group start and succeed with nobody looking, so
 * those two changes are only noted, and become a `Task` when one is asked for.
 */
export class Job {
  readonly key: unknown
  status: TaskStatus = 'idle'
  /** Follows `task`. Made on the first `get`. */
  tracked: MutableWatchable<Task<unknown>> | undefined
  /** Set while the job is active. */
  control: WorkControl | undefined
  /** The last task that was made. Its status differs from `status` while changes are only noted. */
  #task: Task<unknown>
  #id = 0
  #startedAt: number | undefined
  #updatedAt: number | undefined
  #data: unknown

  constructor(key: unknown, idle: Task<unknown>) {
    this.key = key
    this.#task = idle
  }

  get task(): Task<unknown> {
    if (this.#task.status === this.status) return this.#task
    return (this.#task = replayRun(this.#task, {
      status: this.status,
      id: this.#id,
      startedAt: this.#startedAt as number,
      updatedAt: this.#updatedAt as number,
      data: this.#data,
    }))
  }

  set task(task: Task<unknown>) {
    this.#task = task
    this.status = task.status
  }

  /** Moves on from idle. */
  start(): void {
    this.status = this.#task.hasSucceeded ? 'refreshing' : 'running'
    this.#id = nextRunId()
    this.#startedAt = this.#updatedAt = Date.now()
  }

  succeed(data: unknown): void {
    this.status = 'success'
    this.#data = data
    this.#updatedAt = Date.now()
  }
}
