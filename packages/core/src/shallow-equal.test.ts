import { shallowEqual } from '@x/core'
import { expect, test } from 'vitest'

const part = {}
const symbol = Symbol()

test.each([
  [NaN, NaN],
  [
    { a: part, b: NaN },
    { b: NaN, a: part },
  ],
  [
    [part, 1],
    [part, 1],
  ],
  [new Map([[1, part]]), new Map([[1, part]])],
  [new Set([1, part]), new Set([part, 1])],
])('%o equals %o', (a, b) => {
  expect([shallowEqual(a, b), shallowEqual(b, a)]).toEqual([true, true])
})

test.each([
  [{ a: {} }, { a: {} }],
  [{ a: undefined }, { b: undefined }],
  [{ a: undefined }, {}],
  [{ [symbol]: 1 }, { [symbol]: 2 }],
  [new Array(1), [1]],
  [[1], [1, 2]],
  [[], {}],
  [null, {}],
  [new Map([['a', undefined]]), new Map([['b', undefined]])],
  [new Map([['a', 1]]), new Map([['a', 2]])],
  [new Set([1]), new Set([1, 2])],
  [new Date(1), new Date(2)],
  [Promise.resolve(), Promise.resolve()],
])('%o differs from %o', (a, b) => {
  expect([shallowEqual(a, b), shallowEqual(b, a)]).toEqual([false, false])
})
