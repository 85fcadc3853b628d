/** Ends a subscription: call it, or hold it with `using`. A second call does nothing. */
export type Unsubscribe = (() => void) & Disposable

/** Makes `end` usable with `using`. `end` itself must be harmless to call twice. */
export function toUnsubscribe(end: () => void): Unsubscribe {
  const unsubscribe = end as Unsubscribe
  unsubscribe[Symbol.dispose] = end
  return unsubscribe
}
