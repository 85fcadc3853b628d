import { refuse } from '@x/core/internal'

/** Accepts a watchable that can be written. */
export function checkTarget(target: unknown): void {
  const { emit, peek } = (target ?? {}) as Record<string, unknown>
  if (typeof emit !== 'function' || typeof peek !== 'function') {
    refuse('target', 'a mutable watchable', target, TypeError)
  }
}
