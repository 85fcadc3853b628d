import type { WorkControl } from '@x/core/internal'
import type { SettledTask } from '../record/types.ts'
import type { Action } from '../work/actions.ts'
import type { Signals } from '../work/signals.ts'
import type { RunHooks, RunOptions } from './options.ts'

/** One call of `run` or `refresh`. */
export interface Call<T, I> {
  readonly input: I
  readonly options: RunOptions<T, I>
  readonly signals: Signals
  readonly skipsCache: boolean
  readonly resolve: (result: SettledTask<T>) => void
  stopListening?: () => void
}

/** How a run or a call ended. */
export interface Outcome<T> {
  readonly result: SettledTask<T>
  readonly isCancelled: boolean
}

/** One execution of the work, and the calls that wait for it. */
export class Run<T, I> {
  readonly calls = new Set<Call<T, I>>()
  /** The call that asked for the run, which need not still be waiting. */
  readonly origin: Call<T, I>
  /** A copy of the input as the work got it, to compare with calls that want to join. */
  input: { readonly content: unknown } | undefined
  /** Whether `invalidate` was called after the work had started. */
  isInvalidated = false
  /** Set once the work has been called. */
  control: WorkControl | undefined

  constructor(origin: Call<T, I>) {
    this.origin = origin
  }

  /** Settles every call now, and queues the abort of the work and the calls of all hooks. */
  end(outcome: Outcome<T>, hooks: RunHooks<T, I>, actions: Action[]): void {
    const { control } = this
    if (control && outcome.isCancelled) {
      actions.push(() => control.abort(outcome.result.error))
    }
    actions.push(() => callHook(hooks, outcome, this.origin.input))
    for (const call of this.calls) endCall(call, outcome, actions)
    this.calls.clear()
  }
}

/** Settles a call now, and queues the call of its hook. */
export function endCall<T, I>(call: Call<T, I>, outcome: Outcome<T>, actions: Action[]): void {
  call.stopListening?.()
  call.resolve(outcome.result)
  actions.push(() => callHook(call.options, outcome, call.input))
}

function callHook<T, I>(hooks: RunHooks<T, I>, outcome: Outcome<T>, input: I): void {
  const { result, isCancelled } = outcome
  if (result.isSuccess) hooks.onSuccess?.(result.data, input)
  else if (isCancelled) hooks.onCancel?.(result.error, input)
  else hooks.onError?.(result.error, input)
}
