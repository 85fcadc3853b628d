import { bodyLimit } from 'hono/body-limit'
import { createMiddleware } from 'hono/factory'
import { Refusal } from './refusal.ts'

// There are no accounts, so these are all that keeps other sites open in the browser out.

/** A site can point its own name at 127.0.0.1, but the browser still sends that name as `Host`. */
export const ownHostOnly = createMiddleware(async (context, next) => {
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(context.req.header('Host') ?? '')) {
    throw new Refusal(403, 'Host must be 127.0.0.1 or localhost.')
  }
  await next()
})

/** Browsers send `Origin` with every write. Programs such as curl send none, and are let in. */
export const ownWritesOnly = createMiddleware(async ({ req: request }, next) => {
  const origin = request.header('Origin')
  const isRead = request.method === 'GET' || request.method === 'HEAD'
  if (!isRead && origin !== undefined && origin !== new URL(request.url).origin) {
    throw new Refusal(403, 'Pages of another origin may not write here.')
  }
  await next()
})

export const smallBodiesOnly = bodyLimit({
  maxSize: 64_000,
  onError: () => {
    throw new Refusal(413, 'The body is larger than 64 kB.')
  },
})
