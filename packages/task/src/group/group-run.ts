import { deferred, promiseTry, runReporting, throwAll, type Deferred } from '@x/core/internal'
import type { RetryContext } from '@x/retry'
import { batch } from '@x/watchable'
import { taskOfRun } from '../record/task-record.ts'
import { execute } from '../work/execute.ts'
import { onAnyAbort, type Signals } from '../work/signals.ts'
import {
  activeJobs,
  allIndexes,
  finishJob,
  markRetrying,
  notify,
  resetMember,
  startJob,
  type GroupState,
} from './group-state.ts'
import { taskOfJob, type Job } from './job.ts'
import type { GroupOptions } from './types.ts'

/** The function that a group runs for each key. */
export type GroupWork = (key: unknown, context: RetryContext) => unknown

/**
 * One run of a group, from its first job to its last. Listeners and work may call the group's
 * methods, so the fields are consistent before any of them is called, and are read again afterwards.
 */
export interface GroupRun {
  readonly state: GroupState
  readonly work: GroupWork
  readonly options: GroupOptions
  readonly ended: Deferred<void>
  /** Each stops listening to the signals of one call. */
  readonly stops: (() => void)[]
  /** The members of this run in order. Those before `next` have been started. */
  queue: number[]
  next: number
  isOver: boolean
}

/** A run that has no members yet. */
export function createRun(state: GroupState, work: GroupWork, options: GroupOptions): GroupRun {
  return { state, work, options, ended: deferred(), stops: [], queue: [], next: 0, isOver: false }
}

/** The members of the group that are not part of `run`. */
export function notIncluded(run: GroupRun): number[] {
  const all = allIndexes(run.state)
  if (!run.queue.length) return all
  const included = new Set(run.queue)
  return all.filter((index) => !included.has(index))
}

/**
 * Queues members that are neither active nor waiting, and starts as many as may be active. The run
 * may keep and change `indexes`.
 */
export function addToRun(run: GroupRun, indexes: number[], signals: Signals): void {
  run.stops.push(onAnyAbort(signals, (reason) => runReporting(() => cancelRun(run, reason))))
  if (!indexes.length) return

  const { state } = run
  if (state.succeeded || state.failed) indexes.forEach((index) => resetMember(state, index))
  run.queue = run.queue.length ? run.queue.concat(indexes) : indexes
  state.isActive = true
  throwAll(startJobs(run, tryNotify(state)))
}

/** Aborts the active jobs, makes their members idle, and ends the run. */
export function cancelRun(run: GroupRun, reason: unknown): void {
  if (run.isOver) return
  const { state } = run
  const interrupted = activeJobs(state)
  for (const job of interrupted) finishJob(state, job, taskOfJob(job).toIdle())
  endRun(run)
  // Listeners wait for the aborts, so that a run that they start does not overlap this one.
  batch(() => {
    notify(state)
    for (const { control } of interrupted) control.abort(reason)
  })
}

function endRun(run: GroupRun): void {
  run.isOver = true
  run.state.isActive = false
  run.queue = []
  for (const stop of run.stops) stop()
  run.ended.resolve()
}

/** Notifies, and adds what the listeners throw to `errors`. The list is made only when needed. */
function tryNotify(state: GroupState, errors?: unknown[]): unknown[] | undefined {
  try {
    notify(state)
  } catch (error) {
    ;(errors ??= []).push(error)
  }
  return errors
}

/**
 * Starts members until the concurrency is reached. Returns `errors`, with any new ones.
 *
 * @param now The time, if it has just been read. Reading the clock is much of a short job's cost.
 */
function startJobs(
  run: GroupRun,
  errors: unknown[] | undefined,
  now?: number,
): unknown[] | undefined {
  const { state } = run
  const { concurrency = Infinity } = run.options
  while (state.active < concurrency && run.next < run.queue.length) {
    const job = startJob(state, run.queue[run.next++] as number, now ?? Date.now())
    now = undefined
    errors = tryNotify(state, errors)
    if (!run.isOver) callWork(run, job)
  }
  return errors
}

/** Calls the work, and retries it if the options say so. */
function attempt(run: GroupRun, job: Job): Promise<unknown> {
  const { state, work, options } = run
  if (options.retry) return attemptWithRetries(run, job)
  // The three closures that `execute` takes are a noticeable part of a short job's cost.
  return promiseTry(() => work(state.keys[job.index], job.control.context))
}

function attemptWithRetries({ state, work, options }: GroupRun, job: Job): Promise<unknown> {
  return execute(
    (context) => work(state.keys[job.index], context),
    job.control,
    options.retry,
    (error) => runReporting(() => markRetrying(state, job, error)),
  )
}

function callWork(run: GroupRun, job: Job): void {
  attempt(run, job).then(
    (data) => {
      if (run.isOver) return
      const at = Date.now()
      finishJob(run.state, job, taskOfRun(job.latest, job, { data, at }))
      afterJob(run, at)
    },
    (error: unknown) => {
      if (run.isOver) return
      if (run.options.stopOnFailure) run.queue.length = run.next
      finishJob(run.state, job, taskOfJob(job).toFailure(error))
      afterJob(run)
    },
  )
}

/** Starts the next member after a job has ended, or ends the run if that was the last. */
function afterJob(run: GroupRun, endedAt?: number): void {
  if (!run.state.active && run.next === run.queue.length) endRun(run)
  // Listeners take time, so after them the clock is read again.
  const isWatched = run.state.revision.isWatched || run.state.tracked.size > 0
  const errors = startJobs(run, tryNotify(run.state), isWatched ? undefined : endedAt)
  if (errors) runReporting(() => throwAll(errors))
}
