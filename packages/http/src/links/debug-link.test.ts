import { ApiClient, DebugLink } from '@x/http'
import { captureUncaught } from '@x/testing'
import { expect, test, vi } from 'vitest'
import { failureOf, fakeFetch, scriptedServer, stalledBody, streamOf } from '../../test/servers.ts'

const baseUrl = 'https://api.test'
const echo = (request) => new Response(request.body, { headers: request.headers })

function setUp(answer, options = {}) {
  vi.useFakeTimers({ toFake: ['Date'] })
  const lines = []
  const links = [new DebugLink({ log: (line) => lines.push(line), ...options })]
  return { api: new ApiClient({ baseUrl, links, fetch: fakeFetch(answer) }), lines }
}

test('logs the request and the response, with credentials masked', async () => {
  const { api, lines } = setUp(() => {
    vi.setSystemTime(Date.now() + 12)
    const headers = { 'Set-Cookie': 's', Location: '/b?token=s&n=1', Refresh: '0;https://u:s@h/' }
    return new Response(null, { status: 201, headers })
  })
  const headers = { Authorization: 's', Cookie: 's', 'Idempotency-Key': '7', 'X-Api-Key': 's' }
  await api.post('/a?key=s', { headers })
  expect(lines).toEqual([
    `→ POST ${baseUrl}/a?key=*** {authorization: ***, cookie: ***, idempotency-key: 7, x-api-key: ***}`,
    `← 201 POST ${baseUrl}/a?key=*** (12 ms) {location: /b?token=***&n=1, refresh: 0;https://***@h/, set-cookie: ***}`,
  ])
})

test('logs a failure, and can leave headers out', async () => {
  const { api, lines } = setUp(() => Promise.reject(new Error('cut')), { headers: false })
  await failureOf(api.get('/', { headers: { a: '1' } }))
  expect(lines).toEqual([
    `→ GET ${baseUrl}/`,
    `✕ GET ${baseUrl}/ (0 ms) NetworkError: GET ${baseUrl}/ failed with a network error`,
  ])
})

test.each([
  [
    { json: { a: [{ password: 's' }], auth: { b: 's' } } },
    '{"a":[{"password":"***"}],"auth":"***"}',
  ],
  [
    { body: new URLSearchParams({ user: 'ada', client_secret: 's' }) },
    'user=ada&client_secret=***',
  ],
  [{ body: '{"token": "a\\"b", "n": 1' }, '{"token": ***, "n": 1'],
  [
    { json: { query: '{ a(password: "s", n: "1") }' } },
    '{"query":"{ a(password: ***, n: \\"1\\") }"}',
  ],
  [{ body: 'a\r\n\u001b[31mb' }, 'a [31mb'],
  [{ body: 'a'.repeat(16_385) }, '16385 bytes'],
  [{ body: new Blob(['abc']) }, '3 bytes'],
])('logs bodies in both directions: case %#', async (options, shown) => {
  const { api, lines } = setUp(echo, { bodies: true })
  await api.post('/', options)
  expect([lines[1], lines[3]]).toEqual([
    `→ body of POST ${baseUrl}/: ${shown}`,
    `← body of POST ${baseUrl}/: ${shown}`,
  ])
})

test('masks only the log, and logs no body unless asked', async () => {
  for (const bodies of [true, false]) {
    const { api, lines } = setUp(echo, { bodies })
    expect(await api.post('/', { json: { token: 's' } })).toEqual({ token: 's' })
    expect(lines).toHaveLength(bodies ? 4 : 2)
  }
})

test('holds back no stream in either direction', async () => {
  const { url, seen } = await scriptedServer(stalledBody())
  const log = vi.fn()
  const api = new ApiClient({ links: [new DebugLink({ log, bodies: true })] })
  const response = await api.send(url, { method: 'POST', body: streamOf('abc') })
  const reader = response.body.getReader()
  expect((await reader.read()).done).toBe(false)
  await reader.cancel()
  await seen[0].closed
  expect(log).toHaveBeenCalledWith(`→ body of POST ${url}/: a stream`)
})

test('logs to the console by default', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  await setUp(echo, { log: undefined }).api.get('/')
  expect(log).toHaveBeenCalledTimes(2)
})

test('a log that throws is reported, and the request goes on', async () => {
  const uncaught = captureUncaught()
  const log = vi.fn().mockImplementationOnce(() => {
    throw 'full'
  })
  expect(await setUp(echo, { log }).api.post('/', { json: 1 })).toBe(1)
  expect(uncaught).toEqual(['full'])
})
