import { deepEqual, stableKey } from '@x/core'
import { abortError, abortReason, ResultCache, runReporting, workControl } from '@x/core/internal'
import { watchable, type MutableWatchable } from '@x/watchable'
import { idleTask, startTask } from '../record/task-record.ts'
import type { Task } from '../record/task.ts'
import type { SettledTask } from '../record/types.ts'
import { perform, type Action } from '../work/actions.ts'
import { execute } from '../work/execute.ts'
import { findAborted, onAnyAbort } from '../work/signals.ts'
import type { RunContext } from '../work/types.ts'
import { contentOf } from './input.ts'
import type { RunnerOptions } from './options.ts'
import { RunQueue } from './run-queue.ts'
import { endCall, Run, type Call, type Outcome } from './run.ts'

/** The function that a runner runs. */
export type Work<T, I> = (input: I, context: RunContext<T | undefined>) => T | PromiseLike<T>

/**
 * Decides which of a runner's runs has its turn. Writing `state` calls users' listeners, so a
 * method does that last, as `perform` requires.
 */
export class RunScheduler<T, I> {
  readonly state: MutableWatchable<Task<T>>
  readonly #work: Work<T, I>
  readonly #options: RunnerOptions<T, I>
  readonly #cache: ResultCache<T> | undefined
  readonly #blank: Task<T>
  /** The state without the run under way, to which cancelling returns. */
  #resting: Task<T>
  /** The run whose turn it is. Only it can change the state, and none waits unless there is one. */
  #current: Run<T, I> | undefined
  readonly #waiting = new RunQueue<Run<T, I>>()

  constructor(work: Work<T, I>, options: RunnerOptions<T, I>) {
    this.#work = work
    this.#options = options
    this.#cache = options.cache ? new ResultCache(options.cache) : undefined
    this.#blank = this.#resting = idleTask(options)
    this.state = watchable(this.#blank)
  }

  submit(call: Call<T, I>, actions: Action[]): void {
    const aborted = findAborted(call.signals)
    if (aborted) {
      endCall(call, cancelled(this.#blank, abortReason(aborted)), actions)
      return
    }

    const current = this.#current
    if (!current) {
      this.#makeCurrent(call, actions)
      return
    }

    const overlap = call.options.overlap ?? this.#options.overlap ?? 'ignore'
    switch (overlap) {
      case 'ignore':
        this.#joinOrDrop(call, current, actions)
        break
      case 'restart':
        this.#makeCurrent(call, actions)
        break
      case 'queue':
        this.#waiting.add(this.#attach(call, new Run(call)))
        break
      default:
        // A new policy does not compile until it has a case here.
        overlap satisfies never
    }
    for (const hooks of [this.#options, call.options]) {
      actions.push(() => hooks.onOverlap?.(call.input))
    }
  }

  invalidate(): void {
    this.#cache?.clear()
    if (this.#current?.control) this.#current.isInvalidated = true
  }

  cancel(actions: Action[]): void {
    if (!this.#current) return
    this.#cancelAll(abortError('The run was cancelled'), actions)
    this.state.value = this.#resting
  }

  reset(actions: Action[]): void {
    this.invalidate()
    this.#cancelAll(abortError('The runner was reset'), actions)
    this.state.value = this.#resting = this.#blank
  }

  /** Gives `call` a run of its own at once, in place of any that are current or queued. */
  #makeCurrent(call: Call<T, I>, actions: Action[]): void {
    // The new state comes first, so that the resting one never flashes up in between.
    const run = new Run(call)
    actions.push(() => this.#begin(run, actions))
    if (this.#current) this.#cancelAll(abortError('The run was replaced by a newer one'), actions)
    this.#current = this.#attach(call, run)
  }

  /** Handles a call that comes during `current`, when `overlap` is `ignore`. */
  #joinOrDrop(call: Call<T, I>, current: Run<T, I>, actions: Action[]): void {
    let isSameInput: boolean
    try {
      const { content } = current.input ?? { content: contentOf(current.origin.input) }
      isSameInput = deepEqual(content, contentOf(call.input))
    } catch (error) {
      // A getter or an `equals` method of the input has thrown.
      endCall(call, settled(this.#blank.toFailure(error)), actions)
      return
    }
    if (!isSameInput) {
      endCall(call, cancelled(this.#blank, abortError('Another run is under way')), actions)
    } else if (current.isInvalidated) this.#replaceInvalidated(call, current, actions)
    else this.#attach(call, current)
  }

  /** Starts the work again. The calls that waited for the invalidated run get the new one's result. */
  #replaceInvalidated(call: Call<T, I>, invalidated: Run<T, I>, actions: Action[]): void {
    const run = (this.#current = new Run(call))
    for (const waiting of [...invalidated.calls, call]) {
      waiting.stopListening?.()
      this.#attach(waiting, run)
    }
    invalidated.calls.clear()
    actions.push(() => this.#begin(run, actions))
    const reason = abortError('The run was replaced by a newer one')
    invalidated.end(this.#cancelledRun(invalidated, reason), this.#options, actions)
  }

  #cancelAll(reason: unknown, actions: Action[]): void {
    if (!this.#current) return
    for (const run of [this.#current, ...this.#waiting.drain()]) {
      run.end(this.#cancelledRun(run, reason), this.#options, actions)
    }
    this.#current = undefined
  }

  #cancelledRun(run: Run<T, I>, reason: unknown): Outcome<T> {
    return cancelled(run.control ? this.state.peek() : this.#resting, reason)
  }

  #attach(call: Call<T, I>, run: Run<T, I>): Run<T, I> {
    run.calls.add(call)
    call.stopListening = onAnyAbort(call.signals, (reason) => {
      runReporting(() => perform((actions) => this.#withdraw(call, run, reason, actions)))
    })
    return run
  }

  /** Cancels one call, and its run if no other call waits for that. */
  #withdraw(call: Call<T, I>, run: Run<T, I>, reason: unknown, actions: Action[]): void {
    const outcome = this.#cancelledRun(run, reason)
    if (run.calls.size > 1) {
      run.calls.delete(call)
      endCall(call, outcome, actions)
    } else if (run === this.#current) {
      this.#finish(run, outcome, actions)
    } else {
      this.#waiting.delete(run)
      run.end(outcome, this.#options, actions)
    }
  }

  #begin(run: Run<T, I>, actions: Action[]): void {
    if (run !== this.#current) return
    // A signal that several calls share has aborted, and its listener is about to cancel this run.
    if ([...run.calls].every((call) => findAborted(call.signals))) return

    const { input, options, skipsCache } = run.origin
    const task = startTask(this.#resting, options)
    let key = ''
    try {
      run.input = { content: contentOf(input) }
      if (this.#cache) key = stableKey(run.input.content)
    } catch (error) {
      this.#finish(run, settled(task.toFailure(error)), actions)
      return
    }
    const cached = skipsCache ? undefined : this.#cache?.get(key)
    if (cached) {
      this.#finish(run, settled(task.toSuccess(cached.value)), actions)
      return
    }

    actions.push(() => this.#callWork(run, key))
    this.state.value = task
  }

  #callWork(run: Run<T, I>, cacheKey: string): void {
    if (run !== this.#current) return
    const previous = this.#resting.effectiveData
    const work = this.#work
    const ifCurrent = (change: (task: Task<T>, actions: Action[]) => void): void => {
      if (run !== this.#current) return
      runReporting(() => perform((actions) => change(this.state.peek(), actions)))
    }
    execute(
      ({ signal, attempt }) => work(run.origin.input, { signal, attempt, previous }),
      (run.control = workControl(1)),
      this.#options.retry,
      (error) => ifCurrent((task) => (this.state.value = task.toRetrying(error))),
    ).then(
      (data) =>
        ifCurrent((task, actions) => {
          if (!run.isInvalidated) this.#cache?.set(cacheKey, data)
          this.#finish(run, settled(task.toSuccess(data)), actions)
        }),
      (error: unknown) =>
        ifCurrent((task, actions) => this.#finish(run, settled(task.toFailure(error)), actions)),
    )
  }

  /** Ends the current run. The next becomes current at once, so that a hook's call cannot overtake it. */
  #finish(run: Run<T, I>, outcome: Outcome<T>, actions: Action[]): void {
    run.end(outcome, this.#options, actions)
    const next = (this.#current = this.#waiting.shift())
    if (next) actions.push(() => this.#begin(next, actions))
    if (!outcome.isCancelled) this.#resting = outcome.result
    this.state.value = this.#resting
  }
}

function settled<T>(result: SettledTask<T>): Outcome<T> {
  return { result, isCancelled: false }
}

function cancelled<T>(from: Task<T>, reason: unknown): Outcome<T> {
  return { result: from.toFailure(reason), isCancelled: true }
}
