import type { Scope } from '@x/core'
import { checkFunction } from '@x/core/internal'
import { useEffect, useInsertionEffect, useState } from 'react'
import { Lifetime } from './lifetime.ts'

/**
 * Makes something once, and disposes it when the component unmounts. To own several things, add
 * them to `scope`.
 *
 * @throws What `create` throws, or a `TypeError` if it is no function.
 * @example
 * const text = useOwned(() => watchable(''))
 */
export function useOwned<T>(create: (scope: Scope) => T): T {
  return useOwnedFor(undefined, create)
}

/** `useOwned`, with a new instance for each `key`. */
export function useOwnedFor<T>(key: unknown, create: (scope: Scope) => T): T {
  checkFunction('create', create)
  const [kept, setKept] = useState(() => new Lifetime<T>(key))
  const lifetime = kept.key === key ? kept : new Lifetime<T>(key)
  if (lifetime !== kept) setKept(lifetime)

  useInsertionEffect(() => kept.insert(), [kept])
  useEffect(() => {
    // A component that is gone ignores this update. One that `Activity` has only hidden has a new
    // instance by the time that it is shown, so its children's effects never meet a disposed one.
    const renew = (): void => setKept((now) => (now === kept ? new Lifetime(kept.key) : now))
    return kept.mount(renew)
  }, [kept])
  return lifetime.instance(create)
}
