import { checkFunction, checkOptional } from '@x/core/internal'
import { useInsertionEffect, useState } from 'react'

type Callback = (...given: unknown[]) => unknown

/** Holds the value of the render on screen, for callbacks that outlive the render. */
export class Latest<T> {
  #value: T

  constructor(value: T) {
    this.#value = value
  }

  get value(): T {
    return this.#value
  }

  commit(value: T): void {
    this.#value = value
  }
}

/** A holder that keeps its identity, and is given `value` at each commit. */
export function useLatest<T>(value: T): Latest<T> {
  const [latest] = useState(() => new Latest(value))
  // Insertion effects run before all others, so those never see an older value.
  useInsertionEffect(() => latest.commit(value))
  return latest
}

/** The options as they are now, with the callbacks of these names always calling the latest. */
export function withLatestCallbacks<Options extends object>(
  latest: { readonly value: Options },
  names: readonly string[],
): Options {
  const callbackOf = (name: string): unknown => Reflect.get(latest.value, name)
  const options = Object.assign({}, latest.value)
  for (const name of names) {
    checkOptional(checkFunction, name, callbackOf(name))
    ;(options as Record<string, Callback>)[name] = (...given) =>
      (callbackOf(name) as Callback | undefined)?.(...given)
  }
  return options
}
