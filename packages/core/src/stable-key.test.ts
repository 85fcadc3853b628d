import { stableKey } from '@x/core'
import { contentKey } from '@x/core/internal'
import { collectGarbage } from '@x/testing'
import { expect, test } from 'vitest'

class Day {
  constructor(json) {
    this.json = json
  }
  toJSON() {
    return this.json ?? this
  }
}

test('keys an instance by its toJSON, apart from plain data', () => {
  expect(stableKey(new Day('2026-01-01'))).toBe(stableKey(new Day('2026-01-01')))
  expect(stableKey(new Day('2026-01-01'))).not.toBe(stableKey(new Day('2026-01-02')))
  expect(stableKey(new Day('2026-01-01'))).not.toBe(stableKey('2026-01-01'))
  expect(stableKey(new Day({ a: 1 }))).not.toBe(stableKey({ a: 1 }))
})

test('keys by identity an instance whose toJSON returns itself', () => {
  const day = new Day()
  expect(stableKey([day])).toBe(stableKey([day]))
  expect(stableKey(day)).not.toBe(stableKey(new Day()))
})

test('a part that occurs twice is no cycle', () => {
  const part = { a: 1 }
  expect(stableKey([part, part])).toBe(stableKey([{ a: 1 }, { a: 1 }]))
})

test('does not keep alive what it keyed by identity', async () => {
  const reference = new WeakRef(() => 1)
  stableKey(reference.deref())
  await collectGarbage()
  expect(reference.deref()).toBeUndefined()
})

test.each([[() => 1], [Symbol('a')], [new Error('a')]])('contentKey refuses %s', (opaque) => {
  expect(() => contentKey('key', [{ opaque }])).toThrow(TypeError)
  expect(() => contentKey('key', [{ opaque }])).toThrow(/^key must be made of plain data/)
})

test('contentKey is stableKey for anything else', () => {
  const value = [1, { day: new Day('x'), at: new Date(1) }, Symbol.for('a')]
  expect(contentKey('key', value)).toBe(stableKey(value))
})

test('the text of a key stays as it is, because dehydrated queries store it', () => {
  const value = [
    { b: [-0, NaN, 1n], a: 'x', [Symbol.for('s')]: undefined },
    new Map([
      [2, null],
      [1, true],
    ]),
    new Set(['b', 'a']),
    [new Date(5), /a/g, new URL('https://example.com'), new Uint8Array([1, 2]), new Day('d')],
  ]
  expect(stableKey(value)).toBe(
    '[{"a":"x","b":[-0,NaN,1n],Symbol("s"):undefined},Map([1,true],[2,null]),Set("a","b"),' +
      '[Date(5),RegExp("/a/g"),URL("https://example.com/"),Uint8Array(1,2),toJSON("d")]]',
  )
})
