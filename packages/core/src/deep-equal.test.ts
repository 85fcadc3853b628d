import { deepEqual, stableKey } from '@x/core'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'

class Secret {
  #x
  constructor(x) {
    this.#x = x
  }
  reveal() {
    return this.#x
  }
}
class Money {
  constructor(cents) {
    this.cents = cents
  }
  equals(other) {
    return this.cents === other.cents
  }
}
class TaggedMap extends Map {}
class TaggedList extends Array {}
const symbol = Symbol('key')
const bytes = (...values) => new Uint8Array(values)
const shared = { n: 1 }

describe.each([
  ['deepEqual', deepEqual],
  ['stableKey', (a, b) => stableKey(a) === stableKey(b)],
])('%s', (_name, same) => {
  test.each([
    ['NaN', () => NaN],
    ['invalid Dates', () => new Date(NaN)],
    ['a field named valueOf', () => ({ valueOf: 1 })],
    ['a field named constructor', () => ({ constructor: {} })],
    ['fields named toString, equals and toJSON', () => ({ toString: 1, equals: 2, toJSON: 3 })],
    ['a field named __proto__', () => JSON.parse('{"__proto__":{"a":1}}')],
    ['objects with no prototype', () => Object.assign(Object.create(null), { a: [1] })],
    ['symbol keys', () => ({ [symbol]: { a: 1 }, [Symbol.for('b')]: 2 })],
    ['Maps with object keys', () => new Map([[{ a: 1 }, { b: 2 }]])],
    ['Sets with twins', () => new Set([{ n: 1 }, { n: 1 }, 3])],
    ['regular expressions', () => /a+/gi],
    ['URLs', () => new URL('https://example.com/a?b')],
    ['typed arrays holding NaN', () => new Float64Array([NaN, 1])],
    ['Buffers', () => Buffer.from('abc')],
    ['ArrayBuffers', () => bytes(1, 2).buffer],
    ['DataViews', () => new DataView(bytes(1, 2).buffer)],
  ])('finds two of these equal: %s', (_case, make) => {
    expect(same(make(), make())).toBe(true)
  })

  test.each([
    ['keys in another order', { a: 1, b: 2 }, { b: 2, a: 1 }],
    ['members in another order', new Set([{ a: 1 }, { a: 2 }]), new Set([{ a: 2 }, { a: 1 }])],
    ['an object and one with no prototype', {}, Object.create(null)],
    ['a hole and undefined', new Array(1), [undefined]],
    ['views at other offsets', new DataView(bytes(9, 1).buffer, 1), new DataView(bytes(1).buffer)],
    [
      'a shared key whose entry matches its twin',
      new Map([
        [shared, 'a'],
        [{ n: 1 }, 'b'],
      ]),
      new Map([
        [shared, 'b'],
        [{ n: 1 }, 'a'],
      ]),
    ],
  ])('finds these equal: %s', (_case, a, b) => {
    expect([same(a, b), same(b, a)]).toEqual([true, true])
  })

  test.each([
    ['Map keys that hold undefined', new Map([['a', undefined]]), new Map([['b', undefined]])],
    ['twins in a Set', new Set([{ n: 1 }, { n: 1 }]), new Set([{ n: 1 }, { n: 2 }])],
    ['Maps inside arrays', [new Map([[1, 1]])], [new Map([[2, 2]])]],
    ['an undefined field and none', { a: undefined }, {}],
    ['two undefined fields', { a: undefined }, { b: undefined }],
    ['promises', Promise.resolve(), Promise.resolve()],
    ['private fields', new Secret(1), new Secret(2)],
    ['errors', new Error('a'), new Error('a')],
    ['functions', () => 1, () => 1],
    ['symbols of one description', Symbol('a'), Symbol('a')],
    ['subclasses of Map', new TaggedMap(), new TaggedMap()],
    ['subclasses of Array', new TaggedList(), new TaggedList()],
    ['1 and "1"', 1, '1'],
    ['1 and 1n', 1, 1n],
    ['0 and -0', [0], [-0]],
    ['null and undefined', [null], [undefined]],
    ['an array and an object', [], {}],
    ['a Map and a Set', new Map(), new Set()],
    ['a Date and its time', new Date(5), 5],
    ['flags', /a/g, /a/i],
    ['values under a symbol', { [symbol]: 1 }, { [symbol]: 2 }],
    ['a symbol key and none', { [symbol]: 1 }, {}],
    ['kinds of typed array', bytes(1), new Int8Array([1])],
    ['bytes', bytes(1, 2).buffer, bytes(1, 3).buffer],
    ['text that looks like two items', ['a","b'], ['a', 'b']],
  ])('tells these apart: %s', (_case, a, b) => {
    expect([same(a, b), same(b, a)]).toEqual([false, false])
  })

  test('handles cycles', () => {
    const ring = (label) => {
      const node = { label, set: new Set(), map: new Map() }
      node.set.add(node).add({ node })
      node.map.set(node, node).set('self', node)
      return node
    }
    expect(same(ring('a'), ring('a'))).toBe(true)
    expect(same(ring('a'), ring('b'))).toBe(false)
  })

  test.each([
    ['objects', (inner) => ({ inner })],
    ['arrays', (inner) => [inner]],
    ['Maps', (inner) => new Map([[1, inner]])],
    ['Sets', (inner) => new Set([inner])],
  ])('handles %s nested 100,000 deep', (_case, wrap) => {
    const nest = (value) => Array.from({ length: 100_000 }).reduce(wrap, value)
    const one = nest(1)
    expect([same(one, nest(1)), same(one, nest(2))]).toEqual([true, false])
  })

  test('compares Dates made on real and on fake time', () => {
    const real = new Date(5)
    vi.useFakeTimers()
    expect(same(real, new Date(5))).toBe(true)
  })
})

test('asks two instances of one class that has an equals method', () => {
  class Other extends Money {}
  expect(deepEqual([new Money(1)], [new Money(1)])).toBe(true)
  expect(deepEqual(new Money(1), new Money(2))).toBe(false)
  expect(deepEqual(new Money(1), new Other(1))).toBe(false)
  expect(deepEqual(new Money(1), { cents: 1 })).toBe(false)
})

test('does not follow each of 2^200 paths through shared parts', () => {
  const ladder = (value) => Array.from({ length: 200 }).reduce((step) => [step, step], value)
  expect(deepEqual(ladder({ a: 1 }), ladder({ a: 1 }))).toBe(true)
  expect(deepEqual([1, ladder({ a: 1 })], [1, ladder({ a: 2 })])).toBe(false)
})

test('forgets what a failed trial assumed', () => {
  const [one, two] = [new Set([{ n: 1 }]), new Set([{ n: 2 }])]
  const left = new Set([[one], [one]])
  const right = new Set([[two], [new Set([{ n: 1 }])]])
  expect(deepEqual(left, right)).toBe(false)
  expect(deepEqual(left, new Set([...right].reverse()))).toBe(false)
})

test('reads each value of a Map with primitive keys once, whatever the order', () => {
  let reads = 0
  const entries = () =>
    Array.from({ length: 1000 }, (_, id) => [
      id,
      {
        get id() {
          reads++
          return id
        },
      },
    ])
  expect(deepEqual(new Map(entries()), new Map(entries().reverse()))).toBe(true)
  expect(reads).toBe(2000)
})

describe('deepEqual and stableKey agree', () => {
  // Few distinct leaves, so that unrelated values are often equal or nearly so.
  const leaf = fc.oneof(
    fc.constantFrom(0, -0, 1, '1', 1n, NaN, '', null, undefined, true, symbol),
    fc.constantFrom(0, 1, NaN).map((time) => new Date(time)),
    fc.constantFrom('', 'g').map((flags) => new RegExp('a', flags)),
    fc.constantFrom('a', 'b').map((path) => new URL(path, 'https://example.com')),
    fc
      .uint8Array({ maxLength: 1, max: 1 })
      .chain((array) =>
        fc.constantFrom(array, array.buffer, new DataView(array.buffer), new Int8Array(array)),
      ),
  )
  const { value } = fc.letrec((tie) => {
    const some = (item) => fc.array(item, { maxLength: 3 })
    const part = tie('value')
    return {
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        some(part),
        some(part).map((members) => new Set(members)),
        some(fc.tuple(part, part)).map((entries) => new Map(entries)),
        some(fc.tuple(fc.constantFrom('a', 'b', '__proto__', symbol), part)).map(
          Object.fromEntries,
        ),
      ),
    }
  })

  /** A copy in which whatever has no order is reversed, and each leaf has been through `change`. */
  function copy(source, change) {
    const again = (part) => copy(part, change)
    if (Array.isArray(source)) return source.map(again)
    if (source instanceof Set) return new Set([...source].map(again).reverse())
    if (source instanceof Map) return new Map([...source].map(again).reverse())
    if (source?.constructor !== Object) return change(source)
    const keys = Reflect.ownKeys(source).reverse()
    return Object.fromEntries(keys.map((key) => [key, again(source[key])]))
  }

  test('that a reordered copy is equal', () => {
    fc.assert(
      fc.property(value, (original) => {
        const twin = copy(original, (same) => same)
        expect(deepEqual(original, twin)).toBe(true)
        expect(stableKey(twin)).toBe(stableKey(original))
      }),
      { numRuns: 500 },
    )
  })

  test('on a copy with one leaf replaced, and on unrelated values', () => {
    fc.assert(
      fc.property(value, value, fc.nat(5), leaf, (original, unrelated, position, replacement) => {
        const near = copy(original, (found) => (position-- === 0 ? replacement : found))
        for (const other of [near, unrelated]) {
          expect(deepEqual(original, other)).toBe(stableKey(original) === stableKey(other))
        }
      }),
      { numRuns: 1000 },
    )
  })

  test('on any data', () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withTypedArray: true,
    })
    fc.assert(
      fc.property(fc.clone(anything, 2), anything, ([a, twin], b) => {
        expect(deepEqual(a, twin) && stableKey(a) === stableKey(twin)).toBe(true)
        expect(deepEqual(a, b)).toBe(stableKey(a) === stableKey(b))
      }),
    )
  })
})

test('an equals method may call deepEqual, also inside a cycle', () => {
  class Box {
    constructor(content) {
      this.content = content
    }
    equals(other) {
      return deepEqual(this.content, other.content)
    }
  }
  const ring = (last) => {
    const node = [new Box(Array.from({ length: 200 }, (_, index) => (index < 199 ? index : last)))]
    node.unshift(node)
    return node
  }
  expect([deepEqual(ring(1), ring(1)), deepEqual(ring(1), ring(2))]).toEqual([true, false])
})

test('tells an object member from a primitive one, on either side', () => {
  const [mixed, primitive] = [new Set([1, {}]), new Set([1, 2])]
  const objects = new Set([{}, {}])
  expect([deepEqual(mixed, primitive), deepEqual(primitive, mixed)]).toEqual([false, false])
  expect([deepEqual(mixed, objects), deepEqual(objects, mixed)]).toEqual([false, false])
})
