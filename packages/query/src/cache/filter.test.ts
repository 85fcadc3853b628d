import { stableKey } from '@x/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createClient } from '../../test/harness.ts'

const keys = [
  ['rooms'],
  ['rooms', 1],
  ['rooms', { floor: 1 }],
  ['rooms', { floor: 1, search: undefined }, 'photos'],
  ['rooms', undefined],
  ['users', 'a,b', 1],
]

/** A client that has filtered so many keys that it has made an index of them. */
function busyClient() {
  const client = createClient()
  for (let id = 0; id < 1000; id++) client.setData(['rooms', 'old', id], id)
  for (let round = 0; round < 200; round++) client.inspect(['users'])
  return client
}

function matched(filter, client = createClient()) {
  keys.forEach((key, index) => client.setData(key, index))
  return client.dehydrate(filter).queries.map(({ data }) => data)
}

test.each([
  [{}, [0, 1, 2, 3, 4, 5]],
  [{ key: ['rooms'] }, [0, 1, 2, 3, 4]],
  [{ key: ['rooms'], exact: true }, [0]],
  [
    ['rooms', { floor: 1 }],
    [2, 3],
  ],
  [
    ['rooms', { a: undefined, floor: 1 }],
    [2, 3],
  ],
  [{ key: ['rooms', { floor: 1 }, 'photos'], exact: true }, [3]],
  [['rooms', undefined], [4]],
  [['users', 'a'], []],
  [['users', 'a,b'], [5]],
  [{ where: (key) => key.at(-1) === 1 }, [1, 5]],
  [{ key: ['rooms'], where: (key) => key.at(-1) === 1 }, [1]],
])('%o matches %j', (filter, expected) => {
  expect(matched(filter)).toEqual(expected)

  const client = busyClient()
  client.clear()
  expect(matched(filter, client)).toEqual(expected)
})

test('a client that has filtered much finds keys from before and after, and none that are gone', () => {
  const client = busyClient()
  client.remove({ key: ['rooms', 'old'], where: (key) => key[2] > 1 })
  client.setData(['rooms', 'new', 0], 'new')
  expect(matched(['rooms', 'old'], client)).toEqual([0, 1])
  expect(matched(['rooms', 'new'], client)).toEqual(['new'])
})

test('a field that is undefined still makes another entry, and text is not taken for one', () => {
  const client = createClient()
  client.setData([{ a: undefined }], 1)
  client.setData([{ text: '"a":undefined' }], 2)
  expect(client.getData([{}])).toBeUndefined()
  expect(client.inspect([{}]).map(({ state }) => state.value)).toEqual([1])
})

test('where sees the key as it was when it was used', () => {
  const client = createClient()
  const day = new (class {
    toJSON = () => 'Monday'
  })()
  const search = { text: 'a' }
  client.setData([search], 1)
  client.setData([day], 2)
  search.text = 'changed'
  expect(client.inspect().map(({ key }) => key[0])).toEqual([{ text: 'a' }, day])
})

function hydratedKey(id) {
  const client = createClient()
  client.hydrate({ version: 1, queries: [{ id, data: 1, updatedAt: 0, invalidated: false }] })
  const [{ key }] = client.inspect()
  client.dispose()
  return key
}

test('a hydrated key is read back from its id', () => {
  const key = [new URL('https://example.com/a,b'), /a\/(b)/gi, Symbol.for('tag'), -0, NaN, 1e21]
  expect(hydratedKey(stableKey(key))).toEqual(key)
  expect(hydratedKey('["a",toJSON({"b":1}),Uint8Array(1,2)]')).toEqual(['a', { b: 1 }, [1, 2]])
  expect(hydratedKey('damaged[')).toEqual([])
  expect(hydratedKey('["\\x"]')).toEqual(['["\\x"]'])

  const part = fc.anything({
    key: fc.constantFrom('a', '', ':', '"', '\\', '},', '__proto__'),
    maxDepth: 3,
    maxKeys: 3,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
  })
  fc.assert(
    fc.property(part, (part) => {
      const id = stableKey(['rows', part])
      expect(stableKey(hydratedKey(id))).toBe(id)
    }),
    { numRuns: 200, seed: 1 },
  )
})

test.each([
  ['rooms', 'key must be an array, got "rooms"'],
  [null, 'key must be an array, got null'],
  [{ queryKey: ['rooms'] }, 'key must be an array'],
  [{ key: 'rooms' }, 'key must be an array, got "rooms"'],
  [{ key: undefined, exact: true }, 'key must be an array, got undefined'],
  [{ key: [], exact: 1 }, 'exact must be one of true, false, got 1'],
  [{ where: true }, 'where must be a function, got true'],
])('the bad filter %o is refused by every method', (filter, message) => {
  const client = createClient()
  for (const method of ['invalidate', 'remove', 'cancel', 'fetching', 'dehydrate', 'inspect']) {
    expect(() => client[method](filter)).toThrow(message)
  }
  expect(() => client.patch(filter, String)).toThrow(message)
})
