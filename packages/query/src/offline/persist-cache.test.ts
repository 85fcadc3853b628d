import { DisposedError } from '@x/core'
import { mutation } from '@x/query'
import { persistCache } from '@x/query/offline'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import fixture from '../../test/fixtures/cache-v1.json' with { type: 'json' }
import { createClient, fakePage, pass, useFakeTime, watched } from '../../test/harness.ts'
import { manualSend, openStorage } from '../../test/outbox-app.ts'

useFakeTime()

const DAY = 86_400_000

function open(storage = openStorage(), options = {}) {
  const client = createClient({ gcTime: Infinity })
  const errors = []
  const onError = (error) => errors.push(error)
  const stored = persistCache(client, { storage, key: 'cache', onError, ...options })
  onTestFinished(stored.dispose)
  return { client, stored, storage, errors }
}

const dataOf = (client) =>
  Object.fromEntries(client.inspect().map(({ key, state }) => [key.join(), state.value]))

/** What a client finds in a copy of the storage. */
const reload = (storage, options) => dataOf(open(openStorage(storage.texts), options).client)

const withText = (text = fixture.cache) => openStorage([['cache', text]])

/** The same texts, with answers that take 10 ms. */
function slowly(storage) {
  const later = (method) => (key, text) =>
    new Promise((resolve) => setTimeout(() => resolve(storage[method](key, text)), 10))
  return { getItem: later('getItem'), setItem: later('setItem'), removeItem: later('removeItem') }
}

describe('loading', () => {
  test.each([
    [1, 'From the server'],
    [-1, 'Attic'],
  ])('and a hydration that is %d ms newer give %s, in either order', async (lead, room) => {
    const [loaded] = open(withText()).client.dehydrate().queries
    const queries = [{ ...loaded, data: ['From the server'], updatedAt: loaded.updatedAt + lead }]
    for (const storage of [withText(), slowly(withText())]) {
      const { client } = open(storage)
      client.hydrate({ version: 1, queries })
      await pass(100)
      expect(client.getData(['rooms'])).toEqual([room])
    }
  })

  test('format 1 is there at once, before any request, and is not saved again', async () => {
    const { client, storage } = open(withText())
    const fetch = vi.fn()
    const { now } = watched(client, { key: ['rooms'], fetch, staleTime: 60_000 })
    expect(now()).toBe('success ["Attic"]')
    expect(client.inspect(['day'])[0].isInvalid).toBe(true)
    expect(client.getData(['day', 7])).toEqual({ at: new Date('2024-02-29T12:30:00.000Z') })
    expect(fetch).not.toHaveBeenCalled()
    await pass(5000)
    expect(storage.setItem).not.toHaveBeenCalled()
  })

  test.each([
    [DAY, {}, 2],
    [DAY + 1, {}, 0],
    [501, { maxAge: 500 }, 0],
    [-501, { maxAge: 500 }, 0],
    [9 * DAY, { maxAge: Infinity }, 2],
    [0, { where: ([name]) => name === 'day' }, 1],
  ])('after %d ms and with %o, %d keys are loaded', (age, options, count) => {
    vi.setSystemTime(1_000_000 + age)
    expect(Object.keys(reload(withText(), options))).toHaveLength(count)
  })

  test.each([2, 'build-7'])(
    'version %o does not load an older cache, and replaces it',
    async (version) => {
      const { client, stored, storage, errors } = open(withText(), { version })
      client.setData(['new'], 1)
      await stored.flush()
      expect([reload(storage, { version }), errors]).toEqual([{ new: 1 }, []])
    },
  )

  test('a slow load keeps what is newer, and a save waits for it', async () => {
    const storage = withText()
    await pass(1)
    const { client, stored } = open(slowly(storage))
    client.setData(['rooms'], ['Newer'])
    void stored.flush()
    await pass(100)
    expect(reload(storage)).toEqual({ rooms: ['Newer'], 'day,7': expect.anything() })
  })
})

describe('before a slow load is over', () => {
  const fresh = { key: ['rooms'], fetch: () => ['Fetched'], staleTime: Infinity }
  const filters = [[['rooms']], [{ key: ['rooms'], exact: true }], [{ where: (k) => k.length < 2 }]]

  test.each(filters)(
    'remove(%o) keeps the data out, and takes it off the storage',
    async (filter) => {
      const storage = withText()
      const { client } = open(slowly(storage))
      client.remove(filter)
      await pass(100)
      expect(Object.keys(dataOf(client))).toEqual(['day,7'])
      await pass(2000)
      expect(Object.keys(reload(storage))).toEqual(['day,7'])
    },
  )

  test.each([
    ['invalidate', (client) => client.invalidate(['rooms'])],
    ['an optimistic change', (client) => client.optimistic(['rooms'], String, () => 1)],
    [
      'a mutation',
      (client) =>
        mutation(client, {
          send: () => 1,
          optimistic: (_, change) => change(['rooms'], String),
        }).run(),
    ],
  ])('%s makes the data stale, here and in the storage', async (_, act) => {
    const storage = withText()
    const { client } = open(slowly(storage))
    await act(client)
    await pass(2000)
    expect(client.getData(['rooms'])).toEqual(['Attic'])
    expect(await open(openStorage(storage.texts)).client.fetch(fresh)).toEqual(['Fetched'])
    expect(await client.fetch(fresh)).toEqual(['Fetched'])
  })

  test('data that came after an invalidation or a removal stays, and stays fresh', async () => {
    const { client } = open(slowly(withText()))
    void client.invalidate(['rooms'])
    client.remove(['day'])
    client.setData(['rooms'], ['Cellar'])
    client.setData(['day', 7], 'Monday')
    await pass(100)
    expect(await client.fetch(fresh)).toEqual(['Cellar'])
    expect(client.getData(['day', 7])).toBe('Monday')
  })

  test('other keys, cancel and a refused call leave the data fresh', async () => {
    const { client } = open(slowly(withText()))
    void client.invalidate(['rooms', 7])
    client.remove(['room'])
    client.cancel()
    expect(() => client.remove(['rooms'], { refetch: 'no' })).toThrow('refetch must be')
    await pass(100)
    expect(await client.fetch(fresh)).toEqual(['Attic'])
  })

  test('a removal holds through dispose', async () => {
    const storage = withText()
    const { client, stored } = open(slowly(storage))
    client.remove(['rooms'])
    stored.dispose()
    await pass(100)
    expect(Object.keys(reload(storage))).toEqual(['day,7'])
  })

  test('a removal holds when the load fails, and is made up for later', async () => {
    const storage = withText()
    storage.getItem.mockRejectedValue(new Error('Busy'))
    const { client } = open(storage)
    await pass(100)
    client.remove(['rooms'])
    storage.getItem.mockReset()
    await pass(2000)
    expect([dataOf(client), reload(storage)].map(Object.keys)).toEqual([['day,7'], ['day,7']])
  })

  test('clear keeps everything out, though the client is empty', async () => {
    const storage = withText()
    const { client } = open(slowly(storage))
    client.clear()
    await pass(100)
    expect([dataOf(client), storage.texts.size]).toEqual([{}, 0])
  })

  test('a where that throws on a stored key is reported, and counts as a match', async () => {
    const { client, errors } = open(slowly(withText()))
    client.remove({ key: ['rooms'], where: (key) => key[1].id === 7 })
    await pass(100)
    expect([Object.keys(dataOf(client)), errors]).toEqual([['day,7'], [expect.any(TypeError)]])
  })

  test('more than 1,000 invalidations make all of the data stale', async () => {
    const { client } = open(slowly(withText()))
    for (let id = 0; id <= 1000; id++) void client.invalidate(['other', id])
    await pass(100)
    expect(client.inspect().map(({ isInvalid }) => isInvalid)).toEqual([true, true])
  })
})

describe('saving', () => {
  test('writes format 1', async () => {
    const { client, stored, storage } = open()
    client.setData(['rooms'], ['Attic'])
    client.setData(['day', 7], { at: new Date('2024-02-29T12:30:00.000Z') })
    client.invalidate(['day'])
    await stored.flush()
    expect(storage.texts.get('cache')).toBe(fixture.cache)
  })

  test.each([
    ['fetch', (client) => client.fetch({ key: ['a'], fetch: () => 2 }), { a: 2, b: 1 }],
    ['setData', (client) => client.setData(['a'], undefined), { a: undefined, b: 1 }],
    ['patch', (client) => client.patch(['a'], (count) => count + 1), { a: 2, b: 1 }],
    ['remove', (client) => client.remove(['a']), { b: 1 }],
    ['remove of all', (client) => client.remove([]), {}],
  ])('follows %s', async (_, act, expected) => {
    const { client, storage } = open()
    client.setData(['a'], 1)
    client.setData(['b'], 1)
    await pass(1000)
    await act(client)
    await pass(1000)
    expect(reload(storage)).toStrictEqual(expected)
  })

  test('happens once a second under a stream of changes', async () => {
    const { client, storage } = open()
    for (let count = 1; count <= 30; count++) {
      client.setData(['a'], count)
      await pass(100)
    }
    expect([storage.setItem.mock.calls.length, reload(storage)]).toEqual([3, { a: 30 }])
  })

  test.each([
    ['the page is hidden', ({ page }) => page.setVisible(false)],
    ['the page is left', ({ page }) => page.window.dispatchEvent(new Event('pagehide'))],
    ['it is disposed', ({ stored }) => stored[Symbol.dispose]()],
    ['the client is disposed', ({ client }) => client.dispose()],
  ])('happens at once when %s', (_, act) => {
    const page = fakePage()
    const app = open()
    app.client.setData(['a'], 1)
    act({ ...app, page })
    expect(reload(app.storage)).toEqual({ a: 1 })
  })

  test('takes in what the client held before, and only the keys that where chooses', async () => {
    const [client, storage] = [createClient(), openStorage()]
    client.setData(['a'], 1)
    client.setData(['secret'], 1)
    persistCache(client, { storage, key: 'cache', where: ([name]) => name !== 'secret' })
    await pass(1000)
    expect(reload(storage)).toEqual({ a: 1 })
  })

  test('leaves out a change until it is confirmed', async () => {
    const { client, storage } = open()
    const send = manualSend()
    client.setData(['a'], 1)
    mutation(client, { send, optimistic: (_, change) => change(['a'], (count) => count + 1) }).run()
    await pass(1000)
    expect(reload(storage)).toEqual({ a: 1 })
    await send.calls[0].resolve()
    await pass(1000)
    expect(reload(storage)).toEqual({ a: 2 })
  })

  test('reports a key that cannot be encoded once, and saves the rest', async () => {
    const { client, stored, storage, errors } = open()
    client.setData(['bad'], { run() {} })
    client.setData(['good'], 1)
    await stored.flush()
    client.setData(['good'], 2)
    await stored.flush()
    expect([reload(storage), errors]).toEqual([{ good: 2 }, [stored.error]])
    expect(stored.error.message).toContain('["bad"]')
    client.remove(['bad'])
    await stored.flush()
    expect(stored.error).toBeUndefined()
  })

  test('that fails is reported, and the next flush tries again', async () => {
    const { client, stored, storage } = open()
    const full = new Error('Quota')
    storage.setItem.mockRejectedValueOnce(full)
    client.setData(['a'], 1)
    await expect(stored.flush()).rejects.toBe(full)
    expect(stored.error).toBe(full)
    await stored.flush()
    expect([reload(storage), stored.error]).toEqual([{ a: 1 }, undefined])
  })

  test('after dispose stores nothing that came later, and drops nothing unloaded', async () => {
    const storage = withText()
    const { client, stored } = open(slowly(storage))
    client.setData(['a'], 1)
    stored.dispose()
    client.setData(['later'], 1)
    await pass(5000)
    expect(Object.keys(reload(storage))).toEqual(['a', 'rooms', 'day,7'])
    expect(() => stored.clear()).toThrow(DisposedError)
  })
})

describe('clearing', () => {
  test('the client removes the text, and saving goes on', async () => {
    const { client, storage } = open(withText())
    client.setData(['unsaved'], 1)
    client.clear()
    expect(storage.texts.size).toBe(0)
    await pass(5000)
    expect(storage.texts.size).toBe(0)
    client.setData(['next'], 1)
    await pass(1000)
    expect(reload(storage)).toEqual({ next: 1 })
  })

  test.each([0, 15])('the client %d ms into slow work brings nothing back', async (ms) => {
    const storage = withText()
    const { client, stored } = open(slowly(storage))
    client.setData(['a'], 1)
    void stored.flush()
    await pass(ms)
    client.clear()
    await pass(100)
    expect([dataOf(client), storage.texts.size]).toEqual([{}, 0])
  })

  test("the client removes the copies of damaged texts, which hold the user's data too", () => {
    const storage = withText(fixture.cache.slice(0, -9))
    storage.texts.set('cache.corrupt', fixture.cache.slice(0, -5))
    const { client } = open(storage)
    expect(storage.texts.size).toBe(3)
    client.clear()
    expect(storage.texts.size).toBe(0)
  })

  test('that fails is tried again', async () => {
    const { client, storage, errors } = open(withText())
    storage.removeItem.mockRejectedValueOnce(new Error('Busy'))
    client.clear()
    await pass(1000)
    expect([errors.length, storage.texts.size]).toEqual([1, 0])
  })

  test('the stored cache leaves the data in the client', async () => {
    const { client, stored, storage } = open(withText())
    await stored.clear()
    await pass(5000)
    expect([client.getData(['rooms']), storage.texts.size]).toEqual([['Attic'], 0])
  })
})

describe('text that cannot be used', () => {
  test.each([
    ['cut short', fixture.cache.slice(0, -9), {}],
    ['of another shape', '[1]', {}],
    ['damaged in one key', fixture.cache.replace('$date', '$what'), { rooms: ['Attic'] }],
  ])('and is %s is reported and copied aside', async (_, text, rest) => {
    const { client, stored, storage } = open(withText(text))
    expect(stored.error).toMatchObject({ name: 'StoredDataError', reason: 'damaged' })
    client.setData(['a'], 1)
    await stored.flush()
    expect([storage.texts.get('cache.corrupt'), reload(storage)]).toEqual([text, { ...rest, a: 1 }])
  })

  test.each([
    ['envelope', '"$telescope":'],
    ['format', '"version":'],
    ['version', '"value":{"version":'],
  ])('and has a newer %s is reported and left alone', async (_, field) => {
    const text = fixture.cache.replace(`${field}1`, () => `${field}2`)
    const { client, stored, storage, errors } = open(withText(text))
    expect(dataOf(client)).toEqual({})
    client.setData(['a'], 1)
    await expect(stored.flush()).rejects.toMatchObject({ reason: 'version' })
    expect([storage.texts.get('cache'), errors.length]).toEqual([text, 1])
  })

  test('and comes from a newer tab after the load is left alone', async () => {
    const storage = openStorage()
    const [older, newer] = [open(storage), open(storage, { version: 2 })]
    newer.client.setData(['a'], 2)
    await newer.stored.flush()
    older.client.setData(['a'], 1)
    await pass(1000)
    expect(reload(storage, { version: 2 })).toEqual({ a: 2 })
  })

  test('and cannot be read is left alone, and loaded once it can be', async () => {
    const storage = withText()
    storage.getItem.mockRejectedValue(new Error('Busy'))
    const { client, stored } = open(storage)
    client.setData(['a'], 1)
    await expect(stored.flush()).rejects.toThrow('Busy')
    expect(storage.texts.get('cache')).toBe(fixture.cache)
    storage.getItem.mockReset()
    await stored.flush()
    expect(Object.keys(reload(storage))).toEqual(['a', 'rooms', 'day,7'])
  })

  test("goes to the client's onError, or else to the console", () => {
    const [onError, logged] = [vi.fn(), vi.spyOn(console, 'error').mockImplementation(() => {})]
    persistCache(createClient({ onError }), { storage: withText('{'), key: 'cache' })
    expect([onError.mock.calls.length, logged.mock.calls.length]).toEqual([1, 0])
    persistCache(createClient(), { storage: withText('{'), key: 'cache' })
    expect(logged).toHaveBeenCalledOnce()
  })
})

test.each([
  [{ key: 1 }, 'key must be a string'],
  [{ version: NaN }, 'version must be a finite number or a string, got NaN'],
  [{ maxAge: -1 }, 'maxAge must be a number of at least 0'],
  [{ where: ['rooms'] }, 'where must be a function'],
])('the option %o is refused', (options, message) => {
  expect(() => open(openStorage(), options)).toThrow(message)
})
