import { shallowEqual } from '@x/core'
import { refuse } from '@x/core/internal'
import { batch, derive, watchable } from '@x/watchable'
import type { GroupProgress, GroupStatus } from './group-interface.ts'
import { Job } from './job.ts'
import type { TaskStatus } from './states.ts'
import { idleTask } from './task-record.ts'
import type { Task } from './task.ts'

/** The state of a group. Changes are shown together by `announce`. */
export class GroupBoard {
  readonly jobs: readonly Job[]
  /** Changes with each announcement. */
  readonly revision = watchable(0)
  isActive = false
  /** Made on the first `get`. A large group is often followed by its progress alone. */
  #byKey: Map<unknown, Job> | undefined
  #active = 0
  #succeeded = 0
  #failed = 0
  #unannounced: Job[] = []

  readonly progress = derive(() => this.#readProgress(), { equals: shallowEqual })
  readonly status = derive(() => this.#readStatus())

  constructor(keys: Iterable<unknown>) {
    const list = [...keys]
    checkDistinct(list)
    const idle = idleTask()
    this.jobs = list.map((key) => new Job(key, idle))
  }

  get(key: unknown): Task<unknown> {
    this.#byKey ??= new Map(this.jobs.map((job) => [job.key, job]))
    const job = this.#byKey.get(key) ?? refuse('key', 'a key of the group', key, RangeError)
    return (job.tracked ??= watchable(job.task)).value
  }

  entries(): [unknown, Task<unknown>][] {
    this.#track()
    return this.jobs.map((job) => [job.key, job.task])
  }

  set(job: Job, task: Task<unknown>): void {
    this.#move(job, task.status)
    job.task = task
  }

  start(job: Job): void {
    this.#move(job, 'running')
    job.start()
  }

  succeed(job: Job, data: unknown): void {
    this.#move(job, 'success')
    job.succeed(data)
  }

  /** Calls users' listeners, and throws what they throw. */
  announce(): void {
    const { revision } = this
    const changed = this.#unannounced
    if (!changed.length) {
      revision.emit(revision.peek() + 1)
      return
    }
    this.#unannounced = []
    batch(() => {
      for (const job of changed) job.tracked?.emit(job.task)
      revision.emit(revision.peek() + 1)
    })
  }

  #move(job: Job, status: TaskStatus): void {
    this.#count(job.status, -1)
    this.#count(status, 1)
    if (job.tracked) this.#unannounced.push(job)
  }

  #count(status: TaskStatus, change: number): void {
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

function checkDistinct(keys: unknown[]): void {
  // Indexes and sorted ids, the usual keys of a large group, need no set to show that they differ.
  if (keys.every((key, index) => !index || isBefore(keys[index - 1], key))) return
  const distinct = new Set(keys)
  if (distinct.size === keys.length) return
  const repeated = keys.find((key) => !distinct.delete(key))
  refuse('each key', 'different from the others', repeated, RangeError)
}

function isBefore(a: unknown, b: unknown): boolean {
  return typeof a === 'number' && typeof b === 'number' && a < b
}
