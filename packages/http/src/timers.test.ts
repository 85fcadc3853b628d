import { TimeoutError } from '@x/core'
import { ApiClient, RetryLink } from '@x/http'
import { CacheLink } from '@x/http/cache'
import { expect, test, vi } from 'vitest'
import { failureOf, fakeFetch } from '../test/servers.ts'

// These count timers, so they stay apart from real connections, for which fetch sets its own.

const baseUrl = 'https://api.test'
const never = () => new Promise(() => {})

test('the default timeout is 30 s, and covers a link that ignores the signal', async () => {
  vi.useFakeTimers()
  const failed = vi.fn()
  new ApiClient({ baseUrl, links: [never] }).get('/a').catch(failed)
  await vi.advanceTimersByTimeAsync(29_999)
  expect(failed).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1)
  expect(failed.mock.calls[0][0]).toBeInstanceOf(TimeoutError)
  expect(failed.mock.calls[0][0].message).toBe(`GET ${baseUrl}/a timed out after 30000 ms`)
})

test.each([2 ** 31, Infinity])('a timeout of %d does not fire early', async (timeout) => {
  vi.useFakeTimers()
  const fetch = () => new Promise((resolve) => setTimeout(resolve, 2 ** 31 - 1, Response.json(1)))
  const result = new ApiClient({ baseUrl, fetch, timeout: 1 }).get('/', { timeout })
  await vi.advanceTimersByTimeAsync(2 ** 31 - 1)
  expect(await result).toBe(1)
  expect(vi.getTimerCount()).toBe(0)
})

test('the timeout of send ends at the headers', async () => {
  vi.useFakeTimers()
  const fetch = fakeFetch(() => new Response(new ReadableStream()))
  await new ApiClient({ baseUrl, fetch }).send('/')
  expect(vi.getTimerCount()).toBe(0)
  expect(fetch.requests[0].signal.aborted).toBe(false)
})

test('an aborted signal sends nothing', async () => {
  vi.useFakeTimers()
  const fetch = vi.fn()
  const signal = AbortSignal.abort(null)
  await expect(new ApiClient({ baseUrl, fetch }).get('/', { signal })).rejects.toBe(null)
  expect(fetch).not.toHaveBeenCalled()
  expect(vi.getTimerCount()).toBe(0)
})

test.each(['caller', 'link'])(
  'an abort by the %s ends the wait for a retry at once',
  async (owner) => {
    vi.useFakeTimers()
    const controller = new AbortController()
    const signals = { [owner]: controller.signal }
    const fetch = fakeFetch(() => new Response(null, { status: 503 }))
    const api = new ApiClient({ baseUrl, fetch, links: [new RetryLink({ signal: signals.link })] })
    const failure = failureOf(api.get('/', { signal: signals.caller }))
    await vi.advanceTimersByTimeAsync(50)
    const reason = Object.freeze(new TimeoutError())
    controller.abort(reason)
    expect(await failure).toBe(reason)
    expect([fetch.requests.length, vi.getTimerCount()]).toEqual([1, 0])
  },
)

test('a revalidation in the background ends after 30 s, or on clear', async () => {
  vi.useFakeTimers()
  const fetch = fakeFetch((_request, number) =>
    number === 1
      ? Response.json(1, { headers: { 'Cache-Control': 'max-age=0, stale-while-revalidate=99' } })
      : new Promise(() => {}),
  )
  const cache = new CacheLink()
  const api = new ApiClient({ baseUrl, fetch, links: [cache] })
  await api.get('/')
  await api.get('/')
  await vi.advanceTimersByTimeAsync(30_000)
  expect(await api.get('/')).toBe(1)
  cache.clear()
  await vi.advanceTimersByTimeAsync(0)
  expect(fetch.requests.map(({ signal }) => signal.aborted)).toEqual([false, true, true])
  expect(vi.getTimerCount()).toBe(0)
})
