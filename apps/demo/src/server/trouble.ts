import type { HttpBindings } from '@hono/node-server'
import { sleep } from '@x/core'
import { createMiddleware } from 'hono/factory'

const delay = 300

/**
 * Misbehaves as a request's `Trouble` header asks: `delay`, `unavailable`, `cut`, or several.
 * The client chooses, so one tab's trouble never reaches another.
 */
export const trouble = createMiddleware<{ Bindings: HttpBindings }>(async (context, next) => {
  const asked = context.req.header('Trouble')?.split(/\s*,\s*/) ?? []
  if (asked.includes('delay')) await sleep(delay)
  if (asked.includes('unavailable')) {
    return context.json({ message: 'The server is unavailable.' }, 503)
  }
  await next()
  // The worst moment: the work is done, and the client never hears of it.
  if (asked.includes('cut')) context.env.incoming.socket.destroy()
  return undefined
})
