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
  ['a function', () => {}, '.rows[0] must be plain data'],
  ['a symbol', Symbol.for('tag'), '.rows[0] must be plain data'],
  ['a symbol key', { [Symbol.for('tag')]: 1 }, '.rows[0] must be a string, got Symbol(tag)'],
  ['an instance with toJSON', new URL('https://example.com'), 'got [object URL]'],
  ['an Error', new Error('down'), 'got [object Error]'],
  ['a typed array', new Uint8Array(0), 'got [object Uint8Array]'],
  ['a subclass', new (class Tags extends Set {})(), '.rows[0] must be plain data'],
  ['a Map with a field', Object.assign(new Map(), { total: 1 }), '.rows[0] must be plain data'],
  ['a hole', new Array(1), '.rows[0] must be an array without holes'],
  ['an array with a field', Object.assign(new Array(1), { total: 1 }), 'or other fields'],
  ['a cycle', cycle, '.rows[0][0][0] must be free of cycles'],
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
  expect(run).toThrow(/^state\.queries\[1]\.data\[0].* must be as dehydrate writes it/)
  expect(client.getData(key)).toBeUndefined()
})
