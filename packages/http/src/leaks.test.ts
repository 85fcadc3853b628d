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
    if (delay >= 40_000) pending.add(timer)
    return timer
  })
  vi.stubGlobal('clearTimeout', (timer) => (pending.delete(timer), clearTimeout(timer)))
  return pending
}

test('1,000 retried or aborted requests leave no socket, timer or listener', async () => {
  const controllers = new Map()
  const tried = new Set()
  const busySockets = new Set()
  const { url } = await serveForTest((request, response) => {
    const { socket, url: path } = request
    busySockets.add(socket)
    response.on('close', () => busySockets.delete(socket))
    // Only the client can end these responses.
    if (controllers.has(path)) controllers.get(path).abort('enough')
    else if (tried.has(path)) json(1)(response)
    else stalledBody(503)(response)
    tried.add(path)
  })
  const timers = watchTimers()
  const { signal } = new AbortController()
  const requests = []
  const links = [
    (request, next) => (requests.push(new WeakRef(request)), next(request)),
    new RetryLink({ backoff: constantBackoff(0), attemptTimeout: 40_000, signal }),
    new AuthLink({ token: () => 'a', refresh: async () => {} }),
    new CacheLink(),
  ]
  const api = new ApiClient({ baseUrl: url, links, timeout: 50_000 })

  const retried = async (path) => expect(await api.get(path, { signal })).toBe(1)
  const aborted = async (path) => {
    const controller = controllers.set(path, new AbortController()).get(path)
    expect(await failureOf(api.get(path, { signal: controller.signal }))).toBe('enough')
    expect(getEventListeners(controller.signal, 'abort')).toEqual([])
  }
  for (let round = 0; round < 20; round++) {
    const calls = Array.from({ length: 50 }, (_, n) =>
      (n % 2 ? retried : aborted)(`/${round}/${n}`),
    )
    expect(timers.size).toBeGreaterThanOrEqual(50)
    await Promise.all(calls)
  }

  expect(timers.size).toBe(0)
  expect(getEventListeners(signal, 'abort')).toEqual([])
  await vi.waitFor(() => expect(busySockets.size).toBe(0), 10_000)
  await collectGarbage()
  expect(requests).toHaveLength(1000)
  expect(requests.filter((request) => request.deref())).toHaveLength(0)
}, 120_000)
