interface Context {
  readonly attempt: number
  readonly signal: AbortSignal
}

/**
 * An `AbortController` for one attempt at some work, made only when it is needed: making a signal
 * costs many times more than running work that has no use for one.
 */
export class WorkControl implements ProxyHandler<Context> {
  #controller: AbortController | undefined
  /**
   * What the work is given. A proxy, because spreading would drop a getter of the prototype, and a
   * getter of its own takes ten times longer to make.
   */
  readonly context: Context

  constructor(attempt: number) {
    this.context = new Proxy({ attempt, signal: undefined as never }, this)
  }

  abort(reason: unknown): void {
    ;(this.#controller ??= new AbortController()).abort(reason)
  }

  /** The proxy's trap. */
  get(target: Context, key: keyof Context): unknown {
    return key === 'signal' ? (this.#controller ??= new AbortController()).signal : target[key]
  }
}
