import { QueryClient, queryOptions } from '@x/query'
import { effect } from '@x/watchable'
import { describe, expect, test, vi } from 'vitest'
import {
  countingFetch,
  createClient,
  fakePage,
  manualFetch,
  pass,
  useFakeTime,
  watched,
} from '../../test/harness.ts'

useFakeTime()
const key = ['key']

test('an updater that gets no data and returns none changes nothing', async () => {
  const [client, fetch] = [createClient(), manualFetch()]
  const { seen } = watched(client, { fetch })
  client.setData(key, (rows) => rows?.slice(1))
  client.setData(['other'], (rows) => rows?.slice(1))
  await fetch.calls[0].resolve([1])
  expect(seen).toEqual(['loading', 'success [1]'])
  expect(client.inspect(['other'])).toEqual([])
})

describe('patch', () => {
  test('takes a bare key as exact, and skips keys without data', () => {
    const client = createClient()
    client.setData(['n'], 1)
    client.setData(['n', 5], 1)
    watched(client, { key: ['n', 6], fetch: manualFetch() })
    client.patch(['n'], (count) => count + 1)
    client.patch({ key: ['n'] }, (count, [, factor = 1]) => count * factor)
    expect(client.inspect().map(({ state }) => state.value)).toEqual([2, 5, undefined])
  })

  test('keeps the age, an invalidation, a request and the time of eviction', async () => {
    const [client, fetch] = [createClient({ staleTime: 100, gcTime: 100 }), manualFetch()]
    client.setData(key, 1)
    client.setData(['idle'], 1)
    await client.invalidate(['idle'])
    await pass(99)
    client.patch({}, (count) => count + 1)
    expect(client.inspect(['idle'])[0].state.status).toBe('stale')
    watched(client, { fetch, enabled: false })
    await pass(1)
    expect(client.getData(['idle'])).toBeUndefined()
    const { seen } = watched(client, { fetch })
    client.patch(key, (count) => count + 1)
    await fetch.calls[0].resolve(9)
    expect(seen).toEqual(['refreshing 2', 'refreshing 3', 'success 9'])
  })

  test('edits the data beneath an optimistic change', async () => {
    const [client, work] = [createClient(), manualFetch()]
    client.setData(key, [])
    const add = (item) => (items) => [...items, item]
    client.optimistic(key, add('hoped'), () => work({})).catch(() => {})
    client.patch(key, add('known'))
    expect(client.getData(key)).toEqual(['known', 'hoped'])
    await work.calls[0].reject('refused')
    expect(client.getData(key)).toEqual(['known'])
  })

  test('changes no key if the updater throws for one', () => {
    const client = createClient()
    client.setData([1], '1')
    client.setData([2], '{')
    expect(() => client.patch({}, (text) => JSON.parse(text))).toThrow(SyntaxError)
    expect(client.getData([1])).toBe('1')
    expect(() => client.patch(key, 1)).toThrow('update must be a function, got 1')
  })
})

test('cancel aborts, and the state is what it was before', async () => {
  const [client, fetch, onError] = [createClient(), manualFetch(), vi.fn()]
  const { query, seen } = watched(client, { fetch, onError })
  const waiting = client.fetch({ key, fetch })
  client.cancel(key)
  await expect(waiting).rejects.toMatchObject({ name: 'AbortError' })
  expect(fetch.calls[0].signal.aborted).toBe(true)
  await fetch.calls[0].resolve('late')
  query.refetch()
  await fetch.calls[1].reject('down')
  const refetching = query.refetch()
  client.cancel()
  expect((await refetching).error).toBe('down')
  expect(seen).toEqual(['loading', 'none', 'loading', 'error', 'loading', 'error'])
  expect(onError).toHaveBeenCalledOnce()
})

test('remove forgets the keys that match, and reloads those that are watched', async () => {
  const [client, fetch] = [createClient(), manualFetch()]
  for (const each of [key, ['key', 1], ['other']]) client.setData(each, 'old')
  const { seen } = watched(client, { fetch })
  client.remove(key)
  await fetch.calls[0].resolve('late')
  await fetch.calls[1].resolve('new')
  expect(seen).toEqual(['refreshing "old"', 'loading', 'success "new"'])
  expect(client.inspect().map(({ id }) => id)).toEqual(['["key"]', '["other"]'])
  expect(() => client.remove()).toThrow('key must be an array, got undefined')
})

test.each([
  ['clear', (client, options) => client.clear(options)],
  ['remove', (client, options) => client.remove(key, options)],
])('after %s with refetch: false, a key stays none until someone asks', async (_name, forget) => {
  const [page, client, fetch] = [fakePage(), createClient(), countingFetch()]
  const { now } = watched(client, { fetch, interval: 10 })
  await pass()
  forget(client, { refetch: false })
  page.setVisible(true)
  page.setOnline(true)
  await pass(100)
  expect(now()).toBe('none')
  await client.invalidate()
  await pass(10)
  expect(now()).toBe('success 3')
  expect(() => forget(client, { refetch: 0 })).toThrow('refetch must be one of true, false')
  expect(() => forget(client, 'now')).toThrow('options must be an object')
})

test('work from before clear leaves the next user alone', async () => {
  const [client, fetch, work] = [createClient(), countingFetch(), manualFetch()]
  const { now } = watched(client, { fetch })
  client.optimistic(key, String, () => work({}))
  client.clear({ refetch: false })
  await work.calls[0].resolve()
  expect(now()).toBe('none')
})

test('once a callback has cleared the client, no other is given the data', async () => {
  const [client, fetch, onSuccess] = [createClient(), countingFetch(), vi.fn()]
  watched(client, { fetch, onSuccess: () => client.clear({ refetch: false }) })
  watched(client, { fetch, onSuccess })
  await pass()
  expect(onSuccess).not.toHaveBeenCalled()
})

test('fetching counts keys, and wakes a reader only for another number', async () => {
  const [client, fetch, seen] = [createClient(), manualFetch(), []]
  effect(() => void seen.push(client.fetching(['rooms'])))
  for (const each of [['rooms', 1], ['rooms', 1], ['rooms', 2], ['users']]) {
    watched(client, { key: each, fetch })
  }
  expect(client.fetching()).toBe(3)
  await fetch.calls[0].resolve(1)
  client.cancel()
  expect(seen).toEqual([0, 1, 2, 1, 0])
})

test("the client's onError hears once of a request, and callbacks read the new state", async () => {
  const [heard, fetch] = [[], manualFetch()]
  const client = createClient({ onError: (...given) => heard.push(given) })
  const { query, now } = watched(client, { fetch, onError: () => heard.push(query.state.status) })
  watched(client, { fetch })
  expect(now()).toBe('loading')
  await fetch.calls[0].reject('down')
  expect(heard).toEqual(['error', ['down', key]])
  expect(() => new QueryClient({ onError: 1 })).toThrow('onError must be a function')
})

test('an isEmpty that throws makes one error state, until the data is different', async () => {
  const client = createClient()
  const { query, seen } = watched(client, { fetch: () => null, isEmpty: (rows) => !rows.length })
  const state = await query.refetch()
  expect(state.error).toBeInstanceOf(TypeError)
  expect(query.state).toBe(state)
  client.setData(key, [])
  expect(seen).toEqual(['loading', 'error null', 'empty []'])
})

test('a clock that is put back does not keep data fresh', async () => {
  const [client, fetch] = [createClient({ staleTime: 100 }), countingFetch()]
  await client.fetch({ key, fetch })
  await pass(100)
  vi.setSystemTime(Date.now() - 100)
  expect(await client.fetch({ key, fetch })).toBe(2)
})

test.each([-40, 40])(
  'hydrated data whose time is %d ms off is that much older, also after a sleep',
  async (offset) => {
    const [client, fetch] = [createClient({ staleTime: 100 }), countingFetch()]
    const query = { id: '["key"]', data: 0, updatedAt: Date.now() + offset, invalidated: false }
    client.hydrate({ version: 1, queries: [query] })
    vi.setSystemTime(Date.now() + 59)
    expect(await client.fetch({ key: ['key'], fetch })).toBe(0)
    vi.setSystemTime(Date.now() + 1)
    expect(await client.fetch({ key: ['key'], fetch })).toBe(1)
    await pass(99)
    expect(await client.fetch({ key: ['key'], fetch })).toBe(1)
  },
)

test('queryOptions gives back its argument', () => {
  const options = { key, fetch: countingFetch() }
  expect(queryOptions(options)).toBe(options)
  expect(() => queryOptions('key')).toThrow('options must be an object')
})
