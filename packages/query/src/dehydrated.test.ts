import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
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
const throughJSON = (state) => JSON.parse(JSON.stringify(state))
const stateAt = (offset, data, invalidated = false) => ({
  version: 1,
  queries: [{ id: '["key"]', data, updatedAt: 1e6 + offset, invalidated }],
})

// People store this format. If these two tests fail, it needs a new version, not a new fixture.
const fixture = JSON.parse(
  readFileSync(new URL('../test/fixtures/dehydrated-v1.json', import.meta.url), 'utf8'),
)
const fixtureData = [
  [['rooms', 7], { name: 'Attic', seats: [1, 2] }],
  [['search', { text: 'a "b"', page: 0, all: false }, null], []],
  [['nothing', undefined], undefined],
  [['day', new Date(0), 1n, new Set(['b', 'a']), new Map([[1, 2]])], null],
  [['at', new URL('https://example.com/a'), /a/g, Uint8Array.of(1), -0, NaN], 0],
  [
    ['tags'],
    {
      at: new Date(0),
      never: new Date(NaN),
      big: -12n,
      numbers: [NaN, Infinity, -Infinity, -0],
      map: new Map([[1, new Set(['b', 'a'])]]),
      bare: { __proto__: null, a: undefined },
      own: { $date: 1 },
    },
  ],
  [
    [
      'old',
      new (class {
        toJSON = () => 'id'
      })(),
      Symbol.for('tag'),
    ],
    '',
  ],
]

test('writes version 1 of the format', async () => {
  const client = createClient()
  for (const [key, data] of fixtureData) client.setData(key, data)
  await client.invalidate(['old'])
  expect(throughJSON(client.dehydrate())).toEqual(fixture)
})

test('reads version 1 of the format', () => {
  const client = createClient()
  client.hydrate(fixture)
  for (const [key, value] of fixtureData) {
    const status = key[0] === 'old' ? 'stale' : 'success'
    expect(client.query({ key, fetch() {} }).state).toMatchObject({ status, value })
  }
})

test('leaves out keys that are loading or have only failed', async () => {
  const client = createClient()
  watched(client, { key: ['loading'], fetch: manualFetch(), initial: 1 })
  watched(client, { key: ['failed'], fetch: () => Promise.reject(new Error('secret')) })
  await pass()
  expect(client.dehydrate()).toEqual({ version: 1, queries: [] })
})

test('a prefix chooses the keys, so that data which cannot be written need not be', () => {
  const client = createClient()
  client.setData(['rooms', 7], 'Attic')
  client.setData(['photos', 7], new Blob([]))
  expect(() => client.dehydrate()).toThrow('an instance of Blob at the data of ["photos",7]')
  expect(client.dehydrate(['rooms']).queries).toMatchObject([{ id: '["rooms",7]', data: 'Attic' }])
  expect(() => client.dehydrate('rooms')).toThrow('key must be an array')
})

test('hydrated data is as fresh as it was, and evicted like any other', async () => {
  const [client, fetch] = [createClient({ gcTime: 10 }), countingFetch()]
  client.hydrate(stateAt(-50, 'stored'))
  expect(await client.fetch({ key, fetch, staleTime: 51 })).toBe('stored')
  expect(await client.fetch({ key, fetch, staleTime: 50 })).toBe(1)
  client.hydrate(fixture)
  await pass(10)
  expect(client.dehydrate().queries).toEqual([])
})

test('data from a clock that is ahead is not fresh for ever', async () => {
  const client = createClient({ staleTime: 1000 })
  client.hydrate(stateAt(1e9, 'stored'))
  expect(await client.fetch({ key, fetch: countingFetch() })).toBe(1)
})

test('never replaces newer data with older', () => {
  const client = createClient()
  client.setData(key, 'local')
  client.hydrate(stateAt(-1, 'older'))
  client.hydrate(stateAt(0, 'as old'))
  expect(client.getData(key)).toBe('local')
  client.hydrate(stateAt(2, 'newest'))
  client.hydrate(stateAt(1, 'newer'))
  expect(client.getData(key)).toBe('newest')
})

test('a state from a clock that is ahead, given again, does not undo what came since', () => {
  const client = createClient()
  client.hydrate(stateAt(5000, 'stored'))
  client.setData(key, 'local')
  client.hydrate(stateAt(5000, 'stored'))
  expect(client.getData(key)).toBe('local')
})

test('older data does not undo an accepted change that lies over a pending one', async () => {
  const client = createClient()
  client.setData(key, [])
  client.optimistic(
    key,
    (tags) => [...tags, 'pending'],
    () => new Promise(() => {}),
  )
  await pass(10)
  await client.optimistic(
    key,
    (tags) => [...tags, 'accepted'],
    async () => {},
  )
  client.hydrate(stateAt(5, []))
  expect(client.getData(key)).toEqual(['pending', 'accepted'])
})

test('data from before a request shows until the answer, and data from after it stays', async () => {
  const [client, fetch] = [createClient(), manualFetch()]
  const { query, seen } = watched(client, { fetch })
  client.hydrate(stateAt(-1, 'stored'))
  await fetch.calls[0].resolve('fetched')
  query.refetch()
  await pass(10)
  client.hydrate(stateAt(5, 'pushed'))
  await fetch.calls[1].resolve('old')
  expect(seen.slice(1, 3)).toEqual(['refreshing "stored"', 'success "fetched"'])
  expect(seen.at(-1)).toBe('success "pushed"')
})

test('data from before a failure does not hide it', async () => {
  const client = createClient()
  const { now } = watched(client, { fetch: () => Promise.reject('down') })
  await pass()
  client.hydrate(stateAt(-1, 'stored'))
  expect(now()).toBe('error "stored"')
})

test('data from before an invalidation or an accepted change does not undo it', async () => {
  const client = createClient()
  const { now } = watched(client, { fetch: countingFetch(), enabled: false })
  client.setData(key, 1)
  await pass(10)
  await client.invalidate()
  client.hydrate(stateAt(5, 2))
  expect(now()).toBe('stale 2')
  await client.optimistic(
    key,
    (count) => count * 10,
    async () => {},
  )
  client.hydrate(stateAt(8, 3))
  expect(now()).toBe('stale 20')
})

test.each([-1, 1])('a watched key given invalidated data (%i ms) fetches', async (offset) => {
  const [client, fetch] = [createClient(), manualFetch()]
  const { now } = watched(client, { fetch })
  client.hydrate(stateAt(offset, 'stored', true))
  expect(now()).toBe('refreshing "stored"')
  await fetch.calls.at(-1).resolve('fetched')
  expect(now()).toBe('success "fetched"')
})

const [good] = stateAt(0, 1).queries
const withDamaged = (query) => ({ version: 1, queries: [good, query] })

test.each([
  [null, 'state.version must be 1, got undefined'],
  [{ version: 2, queries: [good] }, 'state.version must be 1, got 2'],
  [{ version: 1 }, 'state.queries must be an array'],
  [withDamaged(null), 'state.queries[1].id must be a string'],
  [withDamaged({ ...good, updatedAt: null }), 'state.queries[1].updatedAt must be a time'],
  [withDamaged({ ...good, updatedAt: 1e300 }), 'state.queries[1].updatedAt must be a time'],
  [withDamaged({ ...good, data: undefined }), 'state.queries[1].data must be JSON, got undefined'],
  [withDamaged({ ...good, invalidated: 1 }), 'state.queries[1].invalidated must be a boolean'],
])('a damaged state throws and changes nothing: %#', (state, message) => {
  const client = createClient()
  expect(() => client.hydrate(state)).toThrow(message)
  expect(client.getData(key)).toBeUndefined()
})
