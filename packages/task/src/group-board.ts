import { shallowEqual } from '@x/core'
import { refuse, type WorkControl } from '@x/core/internal'
import { batch, derive, watchable, type MutableWatchable } from '@x/watchable'
import type { GroupProgress, GroupStatus } from './group-interface.ts'
import { idleTask } from './task-record.ts'
import type { Task } from './task.ts'

/** One member of a group. */
export interface Job {
  readonly key: unknown
  task: Task<unknown>
  /** Follows `task`. Made on the first `get`, since most jobs of a large group are never read. */
  tracked: MutableWatchable<Task<unknown>> | undefined
  /** Set while the job is active. */
  control: WorkControl | undefined
}

/** The state of a group. Changes are made with `set`, and shown together by `announce`. */
export class GroupBoard {
  readonly jobs: Job[] = []
  /** Changes with each announcement. */
  readonly revision = watchable(0)
  isActive = false
  readonly #byKey = new Map<unknown, Job>()
  #active = 0
  #succeeded = 0
  #failed = 0
  #unannounced: Job[] = []

  readonly progress = derive(() => this.#readProgress(), { equals: shallowEqual })
  readonly status = derive(() => this.#readStatus())

  constructor(keys: Iterable<unknown>) {
    const task = idleTask()
    for (const key of keys) {
      const job = { key, task, tracked: undefined, control: undefined }
      if (this.#byKey.set(key, job).size < this.jobs.push(job)) {
        refuse('each key', 'different from the others', key, RangeError)
      }
    }
  }

  get(key: unknown): Task<unknown> {
    const job = this.#byKey.get(key) ?? refuse('key', 'a key of the group', key, RangeError)
    return (job.tracked ??= watchable(job.task)).value
  }

  entries(): [unknown, Task<unknown>][] {
    this.#track()
    return this.jobs.map((job) => [job.key, job.task])
  }

  set(job: Job, task: Task<unknown>): void {
    this.#count(job.task, -1)
    this.#count(task, 1)
    job.task = task
    if (job.tracked) this.#unannounced.push(job)
  }

  /** Calls users' listeners, and throws what they throw. */
  announce(): void {
    const { revision } = this
    const changed = this.#unannounced
    if (!changed.length) return revision.emit(revision.peek() + 1)
    this.#unannounced = []
    batch(() => {
      for (const job of changed) job.tracked?.emit(job.task)
      revision.emit(revision.peek() + 1)
    })
  }

  #count({ status }: Task<unknown>, change: number): void {
    if (status === 'success') this.#succeeded += change
    else if (status === 'failure') this.#failed += change
    else if (status !== 'idle') this.#active += change
  }

  #track(): number {
    return this.revision.value
  }

  #readProgress(): GroupProgress {
    this.#track()
    const total = this.jobs.length
    const active = this.#active
    const succeeded = this.#succeeded
    const failed = this.#failed
    return { total, idle: total - active - succeeded - failed, active, succeeded, failed }
  }

  #readStatus(): GroupStatus {
    const { total, idle, succeeded, failed } = this.#readProgress()
    if (this.isActive) return 'active'
    if (idle === total) return 'idle'
    if (succeeded === total) return 'completed'
    return failed === total ? 'failed' : 'partial'
  }
}
