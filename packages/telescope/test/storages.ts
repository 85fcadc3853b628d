import { deferred } from '@x/core/internal'
import { memoryStorage, persist, type KeyValueStorage } from '@x/telescope'
import { watchable } from '@x/watchable'
import { vi } from 'vitest'

/** Lets every promise job run that can. */
export const settle = () => new Promise((resolve) => setImmediate(resolve))

/** The text of format 1 for a value that needs no tags. */
export const stored = (value: unknown, version = 1) =>
  JSON.stringify({ $telescope: 1, version, value })

/** A synchronous storage with spies, which "another tab" can change through `change`. */
export function spyStorage(text?: string) {
  const texts = memoryStorage()
  const listeners = new Set<() => void>()
  if (text !== undefined) texts.setItem('key', text)
  return {
    texts,
    listeners,
    getItem: vi.fn(texts.getItem),
    setItem: vi.fn(texts.setItem),
    removeItem: vi.fn(texts.removeItem),
    watch(_key: string, listener: () => void) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    change(next: string | null) {
      if (next === null) texts.removeItem('key')
      else texts.setItem('key', next)
      for (const listener of listeners) listener()
    },
  }
}

/** A storage whose calls take effect only when the test calls `answer`, the newest first. */
export function slowStorage(text?: string) {
  const inner = spyStorage(text)
  const waiting: (() => void)[] = []
  async function later<T>(run: () => T) {
    const turn = deferred()
    waiting.push(turn.resolve)
    await turn.promise
    return run()
  }
  return {
    ...inner,
    getItem: (key: string) => later(() => inner.getItem(key)),
    setItem: vi.fn((key: string, next: string) => later(() => inner.setItem(key, next))),
    removeItem: (key: string) => later(() => inner.removeItem(key)),
    async answer(calls = Infinity) {
      await settle()
      for (let call = 0; call < calls && waiting.length; call++) {
        waiting.pop()?.()
        await settle()
      }
    },
  }
}

/** Persists a watchable under `key`, and collects the errors. */
export function open(
  storage: KeyValueStorage,
  options = {},
  target = watchable<unknown>('initial'),
) {
  const errors: Error[] = []
  const onError = (error: unknown) => errors.push(error as Error)
  return { target, errors, saved: persist(target, { key: 'key', storage, onError, ...options }) }
}
