import fc from 'fast-check'
import { inspect } from 'node:util'
import { QueryClient } from '@x/query'
import { expect, test } from 'vitest'
import { createClient } from '../test/harness.ts'

const key = ['key']

function dehydrated(data) {
  const client = new QueryClient()
  client.setData(key, () => data)
  client.dispose()
  return client.dehydrate()
}

function hydrated(state) {
  const client = new QueryClient()
  client.hydrate(state)
  client.dispose()
  return client.getData(key)
}

/** Unlike `toEqual`, it shows order and prototypes. */
const show = (data) => inspect(data, { depth: null, maxArrayLength: null })

test('JSON changes neither the state nor the data in it', () => {
  const names = ['a', '', '0', '$', '$$', '$date', '$$date', '$undefined', '__proto__', 'toJSON']
  const anything = fc.anything({
    key: fc.constantFrom(...names),
    maxDepth: 3,
    maxKeys: 4,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
  })
  fc.assert(
    fc.property(anything, (data) => {
      const state = dehydrated(data)
      const parsed = JSON.parse(JSON.stringify(state))
      expect(parsed).toStrictEqual(state)
      expect(show(hydrated(parsed))).toBe(show(data))
    }),
    { numRuns: 500 },
  )
})

test('a state shares nothing with either cache, and can be used twice', () => {
  const row = { at: new Date(0) }
  const state = dehydrated([row, row])
  row.at = 'changed'
  hydrated(state)[0].at = 'changed'
  expect(hydrated(state)).toEqual([{ at: new Date(0) }, { at: new Date(0) }])
})

const cycle = []
cycle.push(new Set([cycle]))

test.each([
  ['a function', () => {}, 'Cannot store a function'],
  ['a symbol', Symbol.for('tag'), 'Cannot store a symbol at'],
  ['a symbol key', { [Symbol.for('tag')]: 1 }, 'Cannot store a symbol key'],
  ['an instance with toJSON', new URL('https://example.com'), 'an instance of URL'],
  ['an Error', new Error('down'), 'an instance of Error'],
  ['a typed array', new Uint8Array(0), 'an instance of Uint8Array'],
  ['a subclass', new (class Tags extends Set {})(), 'an instance of Tags'],
  ['a Map with a field', Object.assign(new Map(), { total: 1 }), 'a field of its own on the Map'],
  [
    'an array with a field',
    Object.assign(new Array(1), { total: 1 }),
    'a field of its own on the Array',
  ],
  ['a cycle', cycle, 'a cycle at the data of ["key"].rows[0][0][0]'],
])('%s is refused, with its key and path', (_name, part, message) => {
  const run = () => dehydrated({ rows: [part] })
  expect(run).toThrow(TypeError)
  expect(run).toThrow('the data of ["key"].rows[0]')
  expect(run).toThrow(message)
})

test.each([
  { $later: 1 },
  { $undefined: false },
  { $undefined: true, other: 1 },
  { $number: '1' },
  { $bigint: '' },
  { $date: 0 },
  { $date: 'room 1' },
  { $date: '2023-02-30T00:00:00.000Z' },
  { $set: 'ab' },
  { $map: [[1]] },
  { $nullPrototype: [] },
  { $nullPrototype: { $undefined: true } },
  new Date(0),
  NaN,
])('the damaged part %o throws, and changes nothing', (part) => {
  const [good] = dehydrated(1).queries
  const client = createClient()
  const run = () => client.hydrate({ version: 1, queries: [good, { ...good, data: [part] }] })
  expect(run).toThrow(TypeError)
  expect(run).toThrow(
    /state\.queries\[1]\.data\[0] (is unknown or malformed|is not an ISO|must be JSON)/,
  )
  expect(client.getData(key)).toBeUndefined()
})
