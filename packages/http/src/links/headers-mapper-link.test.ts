import { deferred } from '@x/core/internal'
import { ApiClient, DebugLink, HeadersMapperLink, RetryLink } from '@x/http'
import { CacheLink } from '@x/http/cache'
import { expect, test, vi } from 'vitest'
import { fakeFetch, json, reply, scriptedServer } from '../../test/servers.ts'

const giving = (value, headers = {}) => json(1, 200, { 'X-Csrf': value, ...headers })
const echoed = (seen) => seen.map(({ headers }) => headers['x-csrf'])
const client = (...later) => new ApiClient({ links: [new HeadersMapperLink(['X-CSRF']), ...later] })

test('sends back the latest value of the named headers, and no others', async () => {
  const { url, seen } = await scriptedServer(
    giving('1', { 'X-Other': 'a' }),
    reply(204),
    reply(403, { 'X-Csrf': '2' }),
  )
  const api = client()
  for (let count = 0; count < 4; count++) await api.send(url, { method: 'POST', body: 'a' })
  expect(echoed(seen)).toEqual([undefined, '1', '1', '2'])
  expect(seen[1].headers).not.toHaveProperty('x-other')
  expect(String(seen[1].body)).toBe('a')
})

async function withSlowResponse(meanwhile) {
  const held = deferred()
  const { url, seen } = await scriptedServer(held.resolve, giving('new'))
  const api = client()
  const slow = api.get(url)
  const response = await held.promise
  await api.get(url)
  meanwhile(api)
  giving('old')(response)
  await slow
  await api.get(url)
  return echoed(seen).at(-1)
}

test('ignores a response that is older than one it has taken', async () => {
  expect(await withSlowResponse(() => {})).toBe('new')
})

test('clear forgets values, those on their way too', async () => {
  expect(await withSlowResponse((api) => api.findLink(HeadersMapperLink).clear())).toBeUndefined()
})

test('ignores the old value in a cached response, and takes that of a 304', async () => {
  const { url, seen } = await scriptedServer(
    giving('old', { 'Cache-Control': 'max-age=100', ETag: '"a"' }),
    giving('new'),
    reply(304, { 'X-Csrf': 'newest' }),
  )
  const api = client(
    new DebugLink({ log: vi.fn(), bodies: true }),
    new RetryLink(),
    new CacheLink(),
  )
  for (const path of ['/a', '/b', '/a']) await api.get(url + path)
  await api.get(`${url}/a`, { cache: 'no-cache' })
  await api.send(`${url}/c`)
  expect(echoed(seen)).toEqual([undefined, 'old', 'new', 'newest'])
})

test('keeps values per origin, across a redirect too', async () => {
  const other = await scriptedServer(giving('theirs'))
  const own = await scriptedServer(reply(302, { Location: other.url }), giving('ours'))
  const api = client()
  for (const { url } of [own, own, other, own]) await api.get(url)
  expect(echoed(own.seen)).toEqual([undefined, undefined, 'ours'])
  expect(echoed(other.seen)).toEqual([undefined, 'theirs'])
})

test('remembers 1,000 origins', async () => {
  const fetch = fakeFetch(() => new Response(null, { headers: { a: '1' } }))
  const api = new ApiClient({ fetch, links: [new HeadersMapperLink(['a'])] })
  for (const number of [...Array(1001).keys(), 1, 0]) await api.get(`https://h${number}.test`)
  expect(fetch.requests.slice(-2).map(({ headers }) => headers.get('a'))).toEqual(['1', null])
})

test.each(['X-A', ['X A'], [1]])('refuses %j as names', (names) => {
  expect(() => new HeadersMapperLink(names)).toThrow(/^names must be/)
})
