import { deepEqual } from '@x/core'
import {
  checkFunction,
  checkObject,
  checkOptions,
  expectStatus,
  matchStatus,
  refuse,
} from '@x/core/internal'
import type { TaskIn, TaskOptions, TaskStatus } from './types.ts'

const NO_TAGS: ReadonlySet<unknown> = new Set()
let lastId = 0

/**
 * A task's last good or initial data, while optimistic data covers it. Few tasks have any, and a
 * private field would make every task larger and slower to construct.
 */
const dataBeneathOptimistic = new WeakMap<TaskRecord, { readonly data: unknown }>()

/** An id that is greater than that of every earlier run. */
export function nextRunId(): number {
  return ++lastId
}

/**
 * The one class behind all six states, which `TaskState` describes to users. A transition changes
 * a copy, and freezes it before anyone sees it.
 */
export class TaskRecord {
  // `declare` leaves the fields to the constructor, so that each is written once. Groups make many.
  declare status: TaskStatus
  declare data: unknown
  declare error: unknown
  declare effectiveData: unknown
  declare hasData: boolean
  declare hasSucceeded: boolean
  declare isOptimistic: boolean
  declare label: unknown
  declare tags: ReadonlySet<unknown>
  declare attempt: number
  declare id: number
  declare startedAt: number | undefined
  declare updatedAt: number

  /** Takes from `from` all but its error and its optimistic data. */
  constructor(status: TaskStatus, from?: TaskRecord, updatedAt = Date.now()) {
    this.status = status
    this.data = undefined
    this.error = undefined
    this.effectiveData = from?.isOptimistic
      ? dataBeneathOptimistic.get(from)?.data
      : from?.effectiveData
    this.hasData = from?.isOptimistic ? dataBeneathOptimistic.has(from) : !!from?.hasData
    this.hasSucceeded = from?.hasSucceeded ?? false
    this.isOptimistic = false
    this.label = from?.label
    this.tags = from?.tags ?? NO_TAGS
    this.attempt = from?.attempt ?? 0
    this.id = from?.id ?? 0
    this.startedAt = from?.startedAt
    this.updatedAt = updatedAt
  }

  get isIdle(): boolean {
    return this.status === 'idle'
  }

  get isRunning(): boolean {
    return this.status === 'running'
  }

  get isRefreshing(): boolean {
    return this.status === 'refreshing'
  }

  get isRetrying(): boolean {
    return this.status === 'retrying'
  }

  get isSuccess(): boolean {
    return this.status === 'success'
  }

  get isFailure(): boolean {
    return this.status === 'failure'
  }

  get isActive(): boolean {
    return this.isRunning || this.isRefreshing || this.isRetrying
  }

  toIdle(): TaskRecord {
    const next = new TaskRecord('idle', this)
    next.attempt = next.id = 0
    next.startedAt = undefined
    return Object.freeze(next) as TaskRecord
  }

  toRunning(options?: { optimistic?: unknown }): TaskRecord {
    return this.#start('running', options)
  }

  toRefreshing(options?: { optimistic?: unknown }): TaskRecord {
    return this.#start('refreshing', options)
  }

  toRetrying(...error: [unknown?]): TaskRecord {
    const next = new TaskRecord('retrying', this)
    if (!this.id) next.#beginRun()
    next.attempt++
    next.error = error.length ? error[0] : this.error
    if (this.isOptimistic) next.#showOptimistic(this.effectiveData)
    return Object.freeze(next) as TaskRecord
  }

  toSuccess(data: unknown): TaskRecord {
    const next = new TaskRecord('success', this)
    next.data = next.effectiveData = data
    next.hasData = next.hasSucceeded = true
    return Object.freeze(next) as TaskRecord
  }

  toFailure(error: unknown): TaskRecord {
    const next = new TaskRecord('failure', this)
    next.error = error
    return Object.freeze(next) as TaskRecord
  }

  mapData(convert: (data: unknown) => unknown): TaskRecord {
    checkFunction('convert', convert)
    if (!this.hasData) return this
    const next = this.#copy()
    if (next.hasData) next.effectiveData = convert(next.effectiveData)
    if (this.isSuccess) next.data = next.effectiveData
    if (this.isOptimistic) next.#showOptimistic(convert(this.effectiveData))
    return Object.freeze(next) as TaskRecord
  }

  mapError(convert: (error: unknown) => unknown): TaskRecord {
    checkFunction('convert', convert)
    if (!this.isFailure && !this.isRetrying) return this
    const next = this.#copy()
    next.error = convert(this.error)
    if (this.isOptimistic) next.#showOptimistic(this.effectiveData)
    return Object.freeze(next) as TaskRecord
  }

  match(handlers: object): unknown {
    return matchStatus(this, handlers)
  }

  expect(status: TaskStatus): this {
    expectStatus(this, status)
    return this
  }

  equals(other: unknown): boolean {
    return other instanceof TaskRecord && deepEqual(this.#content(), other.#content())
  }

  unwrap(): unknown {
    if (this.isFailure) throw this.error
    return this.expect('success').data
  }

  #start(status: TaskStatus, options: { optimistic?: unknown } | undefined): TaskRecord {
    if (options) checkOptions(options)
    const next = new TaskRecord(status, this)
    next.#beginRun()
    if (options && 'optimistic' in options) next.#showOptimistic(options.optimistic)
    return Object.freeze(next) as TaskRecord
  }

  #beginRun(): void {
    this.attempt = 1
    this.id = nextRunId()
    this.startedAt = this.updatedAt
  }

  #showOptimistic(optimistic: unknown): void {
    if (this.hasData) dataBeneathOptimistic.set(this, { data: this.effectiveData })
    this.effectiveData = optimistic
    this.hasData = this.isOptimistic = true
  }

  /** The same state at the same time, without its optimistic data. */
  #copy(): TaskRecord {
    const copy = new TaskRecord(this.status, this, this.updatedAt)
    copy.error = this.error
    return copy
  }

  #content(): unknown[] {
    const { status, effectiveData, hasData, hasSucceeded, isOptimistic, error, label, tags } = this
    const data = [
      effectiveData,
      hasData,
      hasSucceeded,
      isOptimistic,
      dataBeneathOptimistic.get(this),
    ]
    return [status, data, error, label, tags, this.isRetrying && this.attempt]
  }
}

/** A task that has not run. */
export function idleTask<T, E = unknown, Label = string, Tag = string>(
  options: TaskOptions<T, Label, Tag> = {},
): TaskIn<TaskStatus, T, E, Label, Tag> {
  checkObject('options', options)
  const { label, tags, initial } = options
  const task = new TaskRecord('idle')
  if (tags !== undefined) {
    // A string is iterable too, but nobody means its letters.
    if (typeof tags === 'string' || !(Symbol.iterator in Object(tags))) {
      refuse('tags', 'an array or a set', tags, TypeError)
    }
    task.tags = new Set(tags)
  }
  task.label = label
  task.effectiveData = initial
  task.hasData = 'initial' in options
  return Object.freeze(task) as unknown as TaskIn<TaskStatus, T, E, Label, Tag>
}

/** `from` at the start of a run: refreshing if an earlier run succeeded, else running. */
export function startTask<T, E, Label, Tag>(
  from: TaskIn<TaskStatus, T, E, Label, Tag>,
  options?: { optimistic?: T },
): TaskIn<TaskStatus, T, E, Label, Tag> {
  return from.hasSucceeded ? from.toRefreshing(options) : from.toRunning(options)
}

/** `from` at the start of a `run` that began earlier. With a `result`, at that run's success. */
export function taskOfRun(
  from: TaskIn<TaskStatus, unknown>,
  run: { readonly id: number; readonly startedAt: number },
  result?: { readonly data: unknown; readonly at: number },
): TaskIn<TaskStatus, unknown> {
  const status = result ? 'success' : from.hasSucceeded ? 'refreshing' : 'running'
  const task = new TaskRecord(
    status,
    from as unknown as TaskRecord,
    result ? result.at : run.startedAt,
  )
  task.attempt ||= 1
  task.id = run.id
  task.startedAt = run.startedAt
  if (result) {
    task.data = task.effectiveData = result.data
    task.hasData = task.hasSucceeded = true
  }
  return Object.freeze(task) as unknown as TaskIn<TaskStatus, unknown>
}
