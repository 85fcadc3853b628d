import { onTestFinished } from 'vitest'

/**
 * Collects uncaught errors and unhandled rejections until the current test ends. Without it, one
 * of either fails the run.
 */
export function captureUncaught(): unknown[] {
  const errors: unknown[] = []
  const emitter: NodeJS.EventEmitter = process
  for (const event of ['uncaughtException', 'unhandledRejection']) {
    const original = emitter.listeners(event) as (() => void)[]
    emitter.removeAllListeners(event).on(event, (error) => errors.push(error))
    onTestFinished(() => {
      emitter.removeAllListeners(event)
      for (const listener of original) emitter.on(event, listener)
    })
  }
  return errors
}
