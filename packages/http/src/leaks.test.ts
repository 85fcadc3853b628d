import { ApiClient, AuthLink, RetryLink } from '@x/http'
import { CacheLink } from '@x/http/cache'
import { constantBackoff } from '@x/retry'
import { collectGarbage } from '@x/testing'
import { getEventListeners } from 'node:events'
import { expect, test, vi } from 'vitest'
import { failureOf, json, serveForTest, stalledBody } from '../test/servers.ts'

/** The timers that our packages have started, and that have neither fired nor been cleared. */
function watchTimers() {
  const { setTimeout, clearTimeout } = globalThis
  const pending = new Set()
  vi.stubGlobal('setTimeout', (callback, delay, ...rest) => {
    const timer = setTimeout(() => (pending.delete(timer), callback(...rest)), delay)
    // Fetch keeps timers of its own for its pool.
    if (delay >= 400_000) pending.add(timer)
    return timer
  })
  vi.stubGlobal('clearTimeout', (timer) => (pending.delete(timer), clearTimeout(timer)))
  return pending
}

/** The sockets that are open to `server`, which from now on leaves it to the client to close them. */
function watchSockets(server) {
  const open = new Set()
  server.keepAliveTimeout = 0
  server.on('connection', (socket) => open.add(socket.on('close', () => open.delete(socket))))
  return open
}

test('1,000 retried or aborted requests leave no socket, timer or listener', async () => {
  const controllers = new Map()
  const abort = (path) => controllers.get(path).abort('enough')
  // An immediate runs once the client has begun to read, or to wait.
  const abortSoon = ({ url }) => void setImmediate(abort, new URL(url).pathname)

  const tried = new Set()
  const { url, server } = await serveForTest(({ url: path }, response) => {
    // Apart from the second attempt of a retry, only the client can end these responses.
    if (path.endsWith('headers')) abort(path)
    else if (path.endsWith('body')) stalledBody(200, { 'Cache-Control': 'max-age=99' })(response)
    else if (path.endsWith('wait')) stalledBody(503, { 'Retry-After': 400 })(response)
    else if (tried.has(path)) json(1)(response)
    else stalledBody(503)(response)
    tried.add(path)
  })
  const sockets = watchSockets(server)
  const timers = watchTimers()

  // Fetch closes the connection of a response that is collected, which would hide a leak.
  const responses = []
  const fetch = async (request) => {
    const response = await globalThis.fetch(request)
    responses.push(response)
    if (request.url.endsWith('body')) abortSoon(request)
    return response
  }
  const { signal } = new AbortController()
  const requests = []
  const onRetry = (error, _attempt, delay) => void (delay && abortSoon(error.request))
  const links = [
    (request, next) => (requests.push(new WeakRef(request)), next(request)),
    new AuthLink({ token: () => 'a', refresh: async () => {} }),
    new CacheLink(),
    new RetryLink({ backoff: constantBackoff(0), attemptTimeout: 400_000, onRetry, signal }),
  ]
  const api = new ApiClient({ baseUrl: url, links, fetch, timeout: 500_000 })

  const retried = async (path) => expect(await api.get(path, { signal })).toBe(1)
  const aborted = async (path) => {
    const controller = controllers.set(path, new AbortController()).get(path)
    expect(await failureOf(api.get(path, { signal: controller.signal }))).toBe('enough')
    expect(getEventListeners(controller.signal, 'abort')).toEqual([])
  }
  for (let round = 0; round < 20; round++) {
    const calls = Array.from({ length: 50 }, (_, n) => {
      const abortAt = ['headers', 'body', 'wait'][n % 4]
      return abortAt ? aborted(`/${round}/${n}/${abortAt}`) : retried(`/${round}/${n}`)
    })
    expect(timers.size).toBeGreaterThanOrEqual(50)
    await Promise.all(calls)
  }

  expect(timers.size).toBe(0)
  expect(getEventListeners(signal, 'abort')).toEqual([])
  // Fetch closes an idle connection after four seconds, and never one that is in use.
  await vi.waitFor(() => expect(sockets.size).toBe(0), 20_000)
  responses.length = 0
  await collectGarbage()
  expect(requests).toHaveLength(1000)
  expect(requests.filter((request) => request.deref())).toHaveLength(0)
}, 180_000)
