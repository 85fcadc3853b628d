import { checkFunction } from '@x/core/internal'
import { useInsertionEffect, useMemo } from 'react'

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

/**
 * Follows `value` from commit to commit. Another `key` starts another holder, and the old one
 * keeps what it last had.
 */
export function useLatest<T>(value: T, key?: unknown): Latest<T> {
  // eslint-disable-next-line react-hooks/exhaustive-deps -- later values arrive by the effect
  const latest = useMemo(() => new Latest(value), [key])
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
  const callbacks = names.map((name): [string, unknown] => {
    if (callbackOf(name) !== undefined) checkFunction(name, callbackOf(name))
    return [name, (...given: unknown[]) => (callbackOf(name) as Callback | undefined)?.(...given)]
  })
  return { ...latest.value, ...Object.fromEntries(callbacks) }
}
