import { abortWith } from '../platform/abort-reason.ts'

interface Context {
  readonly attempt: number
  readonly signal: AbortSignal
}

/** The two ends of one attempt at some work. */
export interface WorkControl {
  /** What the work is given. */
  readonly context: Context
  abort(reason: unknown): void
}

/** A control is also the handler of its context, which is a proxy. */
interface Control extends WorkControl, ProxyHandler<Context> {
  context: Context
  controller: AbortController | undefined
}

/**
 * Makes the `{ attempt, signal }` that work receives, and the means to abort it.
 *
 * Making an `AbortSignal` takes microseconds in Node, many times longer than a whole call of work
 * that never looks at its signal. So the controller is made only when the work reads `signal`, or
 * when the work is aborted.
 *
 * That needs a getter, and the context must still survive `{ ...context }`. A getter on a prototype
 * is dropped by spreading. A getter on the object itself survives, but such an object takes ten times
 * longer to make. A proxy over a plain `{ attempt, signal }` is quick to make, and spreading reads
 * `signal` through it. The control doubles as the proxy's handler, which saves one more object.
 */
export function workControl(attempt: number): WorkControl {
  const target = { attempt, signal: undefined as never }
  // A literal, since V8 drops code optimised for a class when a collection finds no instance alive.
  const control: Control = { context: target, controller: undefined, get, abort }
  control.context = new Proxy(target, control)
  return control
}

function get(this: Control, target: Context, key: keyof Context): unknown {
  return key === 'signal' ? (this.controller ??= new AbortController()).signal : target[key]
}

function abort(this: Control, reason: unknown): void {
  abortWith((this.controller ??= new AbortController()), reason)
}
