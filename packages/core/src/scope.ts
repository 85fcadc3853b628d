import { DisposedError } from './errors.ts'
import { refuse } from './internal/checks/checks.ts'
import { callEach } from './internal/listeners/failures.ts'
import { abortWith } from './internal/platform/abort-reason.ts'
import { disposerOf } from './internal/values/disposer.ts'

type Resource = Disposable | { dispose(): void } | (() => void)

/**
 * Owns resources, and disposes them together.
 *
 * @example
 * const scope = new Scope()
 * scope.add(() => socket.close())
 * await fetch(url, { signal: scope.signal })
 * scope.dispose()
 */
export class Scope implements Disposable {
  readonly #cleanUps: (() => void)[] = []
  #controller: AbortController | undefined
  #disposed = false

  /** Aborts with a `DisposedError` when the scope is disposed, before its resources are. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController()
    if (this.#disposed) this.#abort()
    return this.#controller.signal
  }

  /** Whether `dispose` has been called. */
  get disposed(): boolean {
    return this.#disposed
  }

  /**
   * Takes over a resource and returns it. A scope that is already disposed disposes it at once.
   *
   * @throws A `TypeError` if `resource` is no function and has no dispose method.
   */
  add<T extends Resource>(resource: T): T {
    const cleanUp = cleanUpOf(resource)
    if (this.#disposed) cleanUp()
    else this.#cleanUps.push(cleanUp)
    return resource
  }

  /** Disposes every resource, the newest first, and then throws whatever they threw. */
  dispose(): void {
    if (this.#disposed) return
    this.#disposed = true
    this.#abort()
    callEach(this.#cleanUps.splice(0).reverse(), (cleanUp) => cleanUp())
  }

  [Symbol.dispose](): void {
    this.dispose()
  }

  /** Vue does not wrap an object with a tag in a proxy, through which private fields would throw. */
  get [Symbol.toStringTag](): string {
    return 'Scope'
  }

  #abort(): void {
    if (this.#controller) abortWith(this.#controller, new DisposedError('The scope is disposed'))
  }
}

function cleanUpOf(resource: Resource): () => void {
  // A function is called, unless a `dispose` method shows that calling it does something else.
  if (typeof resource === 'function' && !('dispose' in resource)) return resource
  return (
    disposerOf(resource) ??
    refuse('resource', 'a function or have a dispose method', resource, TypeError)
  )
}
