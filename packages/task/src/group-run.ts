import { deferred, runReporting, throwAll, workControl, type WorkControl } from '@x/core/internal'
import type { RetryContext } from '@x/retry'
import { batch } from '@x/watchable'
import { execute } from './execute.ts'
import type { GroupBoard } from './group-board.ts'
import type { GroupOptions } from './group-interface.ts'
import type { Job } from './job.ts'
import { onAnyAbort, type Signals } from './signals.ts'

export type GroupWork = (key: unknown, context: RetryContext) => unknown

/**
 * One run of a group, from its first job to its last. Listeners and work can call back in, so the
 * bookkeeping is whole whenever they are called, and is read afresh afterwards.
 */
export class GroupRun {
  isOver = false
  readonly #ended = deferred()
  readonly #board: GroupBoard
  readonly #work: GroupWork
  readonly #options: GroupOptions
  /** The jobs of this run in order. Those before `#next` have been started. */
  #queue: Job[] = []
  #next = 0
  #active = 0
  readonly #stopsListening: (() => void)[] = []

  constructor(board: GroupBoard, work: GroupWork, options: GroupOptions) {
    this.#board = board
    this.#work = work
    this.#options = options
  }

  get ended(): Promise<void> {
    return this.#ended.promise
  }

  /** The jobs of the group that are not part of this run. */
  outsiders(): readonly Job[] {
    if (!this.#queue.length) return this.#board.jobs
    const own = new Set(this.#queue)
    return this.#board.jobs.filter((job) => !own.has(job))
  }

  /** Queues jobs that are neither active nor waiting, and starts as many as may be active. */
  add(jobs: readonly Job[], signals: Signals): void {
    const cancel = (reason: unknown): void => runReporting(() => this.cancel(reason))
    this.#stopsListening.push(onAnyAbort(signals, cancel))
    if (!jobs.length) return

    for (const job of jobs) if (job.status !== 'idle') this.#board.set(job, job.task.toIdle())
    this.#queue = this.#queue.concat(jobs)
    this.#board.isActive = true
    throwAll(this.#fill(this.#announce()))
  }

  cancel(reason: unknown): void {
    if (this.isOver) return
    const interrupted: WorkControl[] = []
    for (const job of this.#queue) {
      if (!job.control) continue
      interrupted.push(job.control)
      job.control = undefined
      this.#board.set(job, job.task.toIdle())
    }
    this.#end()
    // Listeners wait for the aborts, so that a run that they start does not overlap this one.
    batch(() => {
      this.#board.announce()
      for (const control of interrupted) control.abort(reason)
    })
  }

  #end(): void {
    this.isOver = true
    this.#board.isActive = false
    this.#queue = []
    for (const stop of this.#stopsListening) stop()
    this.#ended.resolve()
  }

  /** Adds to `errors` what the listeners throw. The list is made only when there is one. */
  #announce(errors?: unknown[]): unknown[] | undefined {
    try {
      this.#board.announce()
    } catch (error) {
      ;(errors ??= []).push(error)
    }
    return errors
  }

  #fill(errors: unknown[] | undefined): unknown[] | undefined {
    const { concurrency = Infinity } = this.#options
    while (this.#active < concurrency && this.#next < this.#queue.length) {
      const job = this.#queue[this.#next++] as Job
      const control = (job.control = workControl(1))
      this.#active++
      this.#board.start(job)
      errors = this.#announce(errors)
      if (!this.isOver) this.#callWork(job, control)
    }
    return errors
  }

  #callWork(job: Job, control: WorkControl): void {
    const work = this.#work
    execute(
      (context) => work(job.key, context),
      control,
      this.#options.retry,
      (error) => {
        // A timeout may have ended the job while the user's `onRetry` was awaited.
        if (job.control !== control) return
        this.#board.set(job, job.task.toRetrying(error))
        runReporting(() => this.#board.announce())
      },
    ).then(
      (data) => {
        if (this.isOver) return
        this.#board.succeed(job, data)
        this.#release(job)
      },
      (error: unknown) => {
        if (this.isOver) return
        this.#board.set(job, job.task.toFailure(error))
        if (this.#options.stopOnFailure) this.#queue.length = this.#next
        this.#release(job)
      },
    )
  }

  /** Passes on the turn of a job that has ended. */
  #release(job: Job): void {
    job.control = undefined
    if (!--this.#active && this.#next === this.#queue.length) this.#end()
    const errors = this.#fill(this.#announce())
    if (errors) runReporting(() => throwAll(errors))
  }
}
