/**
 * What cancellable work is given. Its signal is made when it is first read, because making one
 * costs many times more than running work that has no use for it.
 */
export class WorkContext {
  #controller: AbortController | undefined
  readonly attempt: number

  constructor(attempt: number) {
    this.attempt = attempt
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal
  }

  /** Static, so that the work is not handed a way to abort itself. */
  static abort(context: WorkContext, reason: unknown): void {
    ;(context.#controller ??= new AbortController()).abort(reason)
  }
}
