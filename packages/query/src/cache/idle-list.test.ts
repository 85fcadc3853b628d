import { QueryClient } from '@x/query'
import { collectGarbage } from '@x/testing'
import { expect, onTestFinished, test, vi } from 'vitest'

test('the eviction timer does not keep a client that nobody holds', async () => {
  const render = async () => {
    const data = await new QueryClient().fetch({ key: [1], fetch: async () => ({}) })
    return new WeakRef(data)
  }
  const reference = await render()
  await collectGarbage()
  expect(reference.deref()).toBeUndefined()
})

test('it still fires for a client that is held', async () => {
  const start = vi.spyOn(globalThis, 'setTimeout')
  const client = new QueryClient()
  client.setData([1], 1)
  const [fire] = start.mock.calls[0]
  start.mockRestore()
  await collectGarbage()
  fire()
  expect(client.getData([1])).toBeUndefined()
})

test('data expires though its timer was dropped', async () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const client = new QueryClient({ gcTime: 100, staleTime: Infinity })
  client.setData([1], 'old')
  vi.clearAllTimers()
  vi.advanceTimersByTime(2000)
  expect([client.getData([1]), client.dehydrate().queries]).toEqual([undefined, []])
  expect(await client.fetch({ key: [1], fetch: () => 'new' })).toBe('new')
})

test.each([
  ['the machine has slept', () => vi.setSystemTime(Date.now() + 2000)],
  [
    'its timer was dropped and the clock put back',
    () => vi.clearAllTimers().advanceTimersByTime(2000).setSystemTime(0),
  ],
])('data that was just read expires when %s', (_, passTime) => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const client = new QueryClient({ gcTime: 100 })
  client.setData([1], 'old')
  expect(client.getData([1])).toBe('old')
  passTime()
  expect(client.getData([1])).toBeUndefined()
})

test('a server keeps few eviction timers, and a client without one still forgets on time', () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const clients = Array.from({ length: 100 }, () => new QueryClient({ gcTime: 100 }))
  for (const client of clients) client.setData([1], 1)
  expect(vi.getTimerCount()).toBe(32)
  vi.advanceTimersByTime(1101)
  expect(clients.filter((client) => client.getData([1]))).toEqual([])
})
