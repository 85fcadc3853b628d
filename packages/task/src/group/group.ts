// A group runs one task for each of a fixed list of keys. This file is its public face. `GroupState`
// holds every member's task and the counts, and tells watchers of changes. A `GroupRun` lasts from
// `runAll` until nothing is left to do: it starts members in order, as `concurrency` allows. While a
// member is active it is a `Job`, which can abort its work.
//
// Groups can have a million members, so nothing that happens to one member looks at the others. For
// the same reason the three are object literals with functions, and not classes: V8 drops the code
// that it has optimised for a class whenever a collection finds no instance alive, as it does between
// one group and the next.

import { shallowEqual } from '@x/core'
import {
  abortError,
  checkCount,
  checkFunction,
  checkNotDisposed,
  checkObject,
  checkOptional,
  checkSignal,
  isPlainObject,
  refuse,
} from '@x/core/internal'
import type { RetryContext } from '@x/retry'
import { checkRetryOptions } from '@x/retry/internal'
import { derive, untracked, type Watchable } from '@x/watchable'
import { CustomWatchable } from '@x/watchable/internal'
import { perform } from '../work/actions.ts'
import { findAborted } from '../work/signals.ts'
import {
  addToRun,
  cancelRun,
  createRun,
  notIncluded,
  type GroupRun,
  type GroupWork,
} from './group-run.ts'
import {
  allIndexes,
  createGroupState,
  readEntries,
  readProgress,
  readStatus,
  readTask,
  taskAt,
  type GroupState,
} from './group-state.ts'
import type { GroupOptions, NamedTaskGroup, TaskGroup } from './types.ts'

type NamedWork = (context: RetryContext) => unknown

/**
 * Makes a group with a task for each key, which all do the same work. Nothing runs until `runAll`.
 *
 * @example
 * const uploads = taskGroup(files, (file, { signal }) => upload(file, signal), { concurrency: 4 })
 *
 * @throws {TypeError | RangeError} If a key is there twice, or an option is not valid.
 */
export function taskGroup<Key, T>(
  keys: Iterable<Key>,
  work: (key: Key, context: RetryContext) => T | PromiseLike<T>,
  options?: GroupOptions,
): TaskGroup<Key, T>
/**
 * Makes a group of named tasks, each with its own work and type. Nothing runs until `runAll`.
 *
 * @example
 * const page = taskGroup({ user: () => loadUser(), posts: ({ signal }) => loadPosts(signal) })
 *
 * @throws {TypeError | RangeError} If a work is no function, or an option is not valid.
 */
export function taskGroup<Works extends Record<PropertyKey, NamedWork>>(
  works: Works,
  options?: GroupOptions,
): NamedTaskGroup<{ [Key in keyof Works]: Awaited<ReturnType<Works[Key]>> }>
export function taskGroup(
  members: unknown,
  second?: GroupWork | GroupOptions,
  options?: GroupOptions,
): object {
  if (Symbol.iterator in Object(members)) {
    checkFunction('work', second)
    return createGroup(createGroupState(members as Iterable<unknown>), second as GroupWork, options)
  }
  if (typeof second === 'function') refuse('keys', 'iterable', members, TypeError)
  if (!isPlainObject(members)) refuse('works', 'an object of functions', members, TypeError)

  const works = { ...members } as Record<PropertyKey, NamedWork>
  const names = Reflect.ownKeys(works)
  for (const name of names) checkFunction(`the work of "${String(name)}"`, works[name])
  const work: GroupWork = (name, context) => works[name as PropertyKey]?.(context)
  const group = createGroup(createGroupState(names), work, second)
  const { get } = group
  // An object's numeric keys are strings at run time.
  return Object.assign(group, {
    get: (name: PropertyKey) => get(typeof name === 'number' ? String(name) : name),
  })
}

/** A derived count that can be disposed, which ends its subscriptions. */
class ChangeCount extends CustomWatchable<number> {
  readonly #count: Watchable<number>

  constructor(count: Watchable<number>) {
    super(count)
    this.#count = count
  }

  get value(): number {
    return this.#count.value
  }

  peek(): number {
    return this.#count.peek()
  }
}

function checkGroupOptions(options: GroupOptions): void {
  checkObject('options', options)
  checkOptional(checkCount, 'concurrency', options.concurrency)
  checkOptional(checkRetryOptions, 'retry', options.retry)
  checkSignal(options.signal)
}

function createGroup(
  state: GroupState,
  work: GroupWork,
  defaults: GroupOptions = {},
): TaskGroup<unknown, unknown> {
  checkGroupOptions(defaults)
  const changes = new ChangeCount(derive(() => state.revision.track()))
  const progress = derive(() => readProgress(state), { equals: shallowEqual })
  const status = derive(() => readStatus(state))
  let latest: GroupRun | undefined
  let isDisposed = false

  function submit(
    choose: (run: GroupRun) => number[],
    options: GroupOptions = {},
  ): Promise<typeof group> {
    checkNotDisposed(isDisposed, 'The task group')
    checkGroupOptions(options)
    const {
      concurrency = defaults.concurrency,
      retry = defaults.retry,
      stopOnFailure = defaults.stopOnFailure,
    } = options
    const signals = [defaults.signal, options.signal, retry?.signal]
    const underWay = latest?.isOver ? undefined : latest
    const run = underWay ?? createRun(state, work, { concurrency, retry, stopOnFailure })
    const indexes = choose(run)
    if (findAborted(signals) || !(underWay ?? indexes.length)) return Promise.resolve(group)

    latest = run
    untracked(() => addToRun(run, indexes, signals))
    return run.ended.promise.then(() => group)
  }

  function failedIndexes(): number[] {
    return allIndexes(state).filter((index) => taskAt(state, index).isFailure)
  }

  function cancel(): void {
    if (latest && state.isActive) cancelRun(latest, abortError('The run was cancelled'))
  }

  function dispose(): void {
    if (isDisposed) return
    isDisposed = true
    perform((actions) => actions.push(cancel, () => changes.dispose()))
  }

  const group: TaskGroup<unknown, unknown> = {
    get status() {
      return status.value
    },
    get isIdle() {
      return group.status === 'idle'
    },
    get isActive() {
      return group.status === 'active'
    },
    get isCompleted() {
      return group.status === 'completed'
    },
    get isFailed() {
      return group.status === 'failed'
    },
    get isPartial() {
      return group.status === 'partial'
    },
    get progress() {
      return progress.value
    },
    get: (key) => readTask(state, key),
    entries: () => readEntries(state),
    runAll: (options) => submit(notIncluded, options),
    retryFailed: (options) => submit(failedIndexes, options),
    watch(listener, options) {
      checkNotDisposed(isDisposed, 'The task group')
      checkFunction('listener', listener)
      return changes.watch(() => listener(group), options)
    },
    subscribe(listener) {
      checkNotDisposed(isDisposed, 'The task group')
      checkFunction('listener', listener)
      return changes.subscribe(() => listener(group))
    },
    cancel: () => perform(cancel),
    dispose,
    [Symbol.dispose]: dispose,
  }
  return group
}
