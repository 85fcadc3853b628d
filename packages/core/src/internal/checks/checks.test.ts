import {
  checkChoice,
  checkCount,
  checkFunction,
  checkOptional,
  checkOptions,
  checkSignal,
  decodeTagged,
  describeIssues,
  describeValue,
  encodeTagged,
} from '@x/core/internal'
import { expect, test } from 'vitest'

test.each([
  [() => checkCount('size', 0), RangeError, 'size must be a whole number of at least 1, got 0'],
  [() => checkCount('size', 1.5), RangeError, 'got 1.5'],
  [() => checkCount('size', NaN, 0), RangeError, 'at least 0, got NaN'],
  [() => checkCount('size', '2'), TypeError, 'got "2"'],
  [() => checkFunction('run', 1), TypeError, 'run must be a function, got 1'],
  [() => checkChoice('mode', 'c', ['a', 1]), RangeError, 'mode must be one of "a", 1, got "c"'],
  [() => checkSignal(5), TypeError, 'signal must be an AbortSignal, got 5'],
])('a bad argument names the option, the rule and the value (%#)', (call, Kind, message) => {
  expect(call).toThrow(Kind)
  expect(call).toThrow(message)
})

test('Infinity is a count, and a signal may be absent', () => {
  expect(() => checkCount('size', Infinity)).not.toThrow()
  for (const none of [undefined, null]) expect(() => checkSignal(none)).not.toThrow()
})

test('values that cannot be made into text are still described', () => {
  expect([Object.create(null), { toString: 1 }, Symbol('a')].map(describeValue)).toEqual([
    '[object Object]',
    '[object Object]',
    'Symbol(a)',
  ])
})

test('a number or a string in place of options is refused', () => {
  expect(() => checkOptions(100)).toThrow(new TypeError('options must be an object, got 100'))
  expect(() => checkOptions('/api')).toThrow('got "/api"')
  for (const fine of [undefined, null, {}]) expect(() => checkOptions(fine)).not.toThrow()
})

test('only undefined counts as an option that was left out', () => {
  expect(() => checkOptional(checkFunction, 'run', undefined)).not.toThrow()
  expect(() => checkOptional(checkFunction, 'run', null)).toThrow('run must be a function')
})

test('no message holds all of a long input', () => {
  const long = 'x'.repeat(1_000_000)
  const calls = [
    () => checkCount('size', long),
    () => checkCount('size', 10n ** 5000n),
    () => encodeTagged({ [long]: () => {} }),
    () => decodeTagged({ [`$${long}`]: 1 }),
  ]
  for (const call of calls) expect(call).toThrow(/^.{10,400}$/)
  expect(describeIssues([{ message: long, path: [long] }]).length).toBeLessThan(500)
})
