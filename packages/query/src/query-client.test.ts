import { DisposedError } from '@x/core'
import { QueryClient } from '@x/query'
import { describe, expect, test, vi } from 'vitest'
import {
  countingFetch,
  createClient,
  manualFetch,
  pass,
  useFakeTime,
  watched,
} from '../test/harness.ts'

useFakeTime()
const key = ['key']
const ids = (client) => client.dehydrate().queries.map(({ id }) => id)

test('setData writes a value or the result of an updater, and getData reads it', () => {
  const client = createClient()
  expect(client.getData(key)).toBeUndefined()
  client.setData(key, (count = 10) => count + 1)
  client.setData(key, (count) => count + 1)
  expect(() => client.setData(key, () => JSON.parse('{'))).toThrow(SyntaxError)
  expect(client.getData(key)).toBe(12)
  expect(client.getData(['key', undefined])).toBeUndefined()
})

test('setData ends an error, and an identical value tells nobody', async () => {
  const client = createClient()
  const { seen } = watched(client, { fetch: () => Promise.reject('down') })
  await pass()
  client.setData(key, 1)
  client.setData(key, 1)
  expect(seen).toEqual(['loading', 'error', 'success 1'])
})

test('staleTime tells the default of the client', () => {
  expect([createClient().staleTime, createClient({ staleTime: 5 }).staleTime]).toEqual([0, 5])
})

describe('invalidate', () => {
  test.each([
    [undefined, 7],
    [[], 7],
    [['user'], 4],
    [['user', 1], 2],
    [['user', 1, { b: 2, a: 1 }], 1],
    [['user', 1, { a: 1 }], 0],
    [['use'], 0],
  ])('%j matches whole elements from the start: %i keys', async (prefix, count) => {
    const client = createClient()
    const keys = [['user'], ['user', 1], ['user', 10], ['user', 1, { a: 1, b: 2 }]]
    for (const each of [...keys, ['user",1'], [['user']], []]) client.setData(each, 0)
    await client.invalidate(prefix)
    expect(client.dehydrate().queries.filter((query) => query.invalidated)).toHaveLength(count)
  })

  test('leaves an unwatched key for its next user to fetch', async () => {
    const [client, fetch] = [createClient({ staleTime: Infinity }), countingFetch()]
    await client.fetch({ key, fetch })
    await client.invalidate()
    expect(fetch).toHaveBeenCalledOnce()
    expect(await client.fetch({ key, fetch })).toBe(2)
  })

  test('resolves when the refetch fails or is abandoned', async () => {
    const [client, fetch] = [createClient(), manualFetch()]
    const { stop } = watched(client, { fetch })
    const failing = client.invalidate()
    await fetch.calls[1].reject('down')
    await expect(failing).resolves.toBeUndefined()
    const abandoned = client.invalidate()
    stop()
    await expect(abandoned).resolves.toBeUndefined()
  })
})

describe('eviction', () => {
  test('data goes five minutes after its last watcher, and never while watched', async () => {
    const client = createClient()
    const { stop, now } = watched(client, { fetch: countingFetch() })
    await pass(1e7)
    stop()
    await pass(299_999)
    expect(now()).toBe('success 1')
    await pass(1)
    expect(now()).toBe('none')
  })

  test.each([2 ** 31, Infinity])('gcTime: %d does not evict at once', async (gcTime) => {
    const client = createClient({ gcTime })
    client.setData(key, 1)
    await pass(2 ** 31 - 1)
    expect(client.getData(key)).toBe(1)
    await pass(1)
    expect(client.getData(key)).toBe(gcTime === Infinity ? 1 : undefined)
  })

  test('the longest gcTime of its users holds', async () => {
    const [client, fetch] = [createClient(), countingFetch()]
    await client.fetch({ key, fetch, gcTime: 100 })
    await client.fetch({ key, fetch, gcTime: 0 })
    await pass(99)
    expect(client.getData(key)).toBe(2)
    await pass(1)
    expect(client.getData(key)).toBeUndefined()
  })

  test('past maxEntries, the unwatched key that was used longest ago goes', async () => {
    const [client, fetch] = [createClient({ maxEntries: 2, staleTime: 100 }), countingFetch()]
    watched(client, { key: [0], fetch })
    for (const id of [1, 2, 1, 3]) await client.fetch({ key: [id], fetch })
    expect(ids(client)).toEqual(['[0]', '[1]', '[3]'])
  })

  test('keys with different gcTimes each go on time, and share maxEntries', async () => {
    const [client, fetch] = [createClient({ maxEntries: 3 }), countingFetch()]
    for (const [id, gcTime] of [1000, 100, 50, 100].entries()) {
      await client.fetch({ key: [id], fetch, gcTime })
      await pass(10)
    }
    expect(ids(client)).toEqual(['[1]', '[2]', '[3]'])
    await pass(30)
    expect(ids(client)).toEqual(['[1]', '[3]'])
    await pass(59)
    expect(ids(client)).toEqual(['[3]'])
    await pass(1)
    expect([ids(client), vi.getTimerCount()]).toEqual([[], 0])
  })

  test('keeps 10,000 by default', () => {
    vi.useRealTimers()
    const client = createClient()
    for (let id = 0; id <= 10_000; id++) client.setData([id], id)
    expect([client.getData([0]), client.getData([1])]).toEqual([undefined, 1])
  })

  test('callers get their data even if it is evicted as it arrives', async () => {
    const client = createClient({ maxEntries: 1 })
    const states = [1, 2, 3].map((id) => client.query({ key: [id], fetch: () => id }).refetch())
    expect((await Promise.all(states)).map((state) => state.value)).toEqual([1, 2, 3])
  })
})

test('clear forgets all, aborts all, and loads watched keys afresh', async () => {
  const [client, fetch] = [createClient(), manualFetch()]
  client.setData(['idle'], 'private')
  client.setData(key, 'private')
  const { seen } = watched(client, { fetch })
  const waiting = client.fetch({ key: ['other'], fetch })
  client.clear()
  await expect(waiting).rejects.toMatchObject({ name: 'AbortError' })
  expect(fetch.calls.map((call) => call.signal.aborted)).toEqual([true, true, false])
  await fetch.calls[0].resolve('private')
  await fetch.calls[1].resolve('private')
  expect(ids(client)).toEqual([])
  await fetch.calls[2].resolve('public')
  expect(seen).toEqual(['refreshing "private"', 'loading', 'success "public"'])
})

test('dispose stops everything, leaves the data readable, and refuses more', async () => {
  const [client, fetch] = [createClient(), manualFetch()]
  client.setData(['idle'], 0)
  client.setData(key, 1)
  const { query, stop, now } = watched(client, { fetch, interval: 10 })
  const [waiting, refetching] = [client.fetch({ key, fetch }), query.refetch()]
  client[Symbol.dispose]()
  client.dispose()
  await expect(waiting).rejects.toThrow(DisposedError)
  expect((await refetching).value).toBe(1)
  expect(fetch.calls[0].signal.reason).toBeInstanceOf(DisposedError)
  stop()
  expect(vi.getTimerCount()).toBe(0)
  expect([now(), client.getData(['idle']), ids(client).length]).toEqual(['success 1', 0, 2])

  for (const call of [
    () => query.watch(() => {}),
    query.refetch,
    () => client.fetch({ key, fetch }),
    () => client.setData(key, 2),
    () => client.invalidate(),
    () => client.optimistic(key, String, fetch),
    () => client.hydrate(client.dehydrate()),
    () => client.clear(),
  ]) {
    expect(call).toThrow(DisposedError)
  }
})

test('watch refuses a controller in the place of its signal', () => {
  const query = createClient().query({ key: [], fetch() {} })
  const signal = new AbortController()
  expect(() => query.watch(() => {}, { signal })).toThrow('signal must be an AbortSignal')
})

test('a bad default or key fails at the call', () => {
  expect(() => new QueryClient(null)).toThrow('options must be an object, got null')
  expect(() => new QueryClient({ maxEntries: 0 })).toThrow('maxEntries must be a whole number')
  expect(() => new QueryClient({ retry: { timeout: -1 } })).toThrow('timeout must be')
  for (const method of ['getData', 'setData', 'invalidate', 'optimistic']) {
    expect(() => createClient()[method]([Symbol()], String, String)).toThrow(TypeError)
  }
})
