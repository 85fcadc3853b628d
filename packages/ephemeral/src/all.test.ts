import { Ephemeral } from '@x/ephemeral'
import { expect, test } from 'vitest'

const { all, none, initial, loading, success, error, empty, refreshing, stale } = Ephemeral
const value = 1

test.each([
  [[loading(), error('e'), success(1)], 'error'],
  [[none(), loading({ value })], 'loading'],
  [[empty(), refreshing()], 'loading'],
  [[empty(), success(1), empty()], 'empty'],
  [[empty(), none()], 'none'],
  [[refreshing({ value }), stale()], 'none'],
])('holds no value while a member fails, loads or lacks one: %#', (members, status) => {
  expect(all(members)).toMatchObject({ status, hasValue: false })
  expect(all(members.toReversed()).status).toBe(status)
})

test.each([
  [[initial(1), stale({ value }), refreshing({ value })], 'refreshing'],
  [[initial(1), stale({ value }), success(1)], 'stale'],
  [[success(1), initial(1), success(1)], 'initial'],
  [[success(1), empty({ value }), none({ value })], 'success'],
])('holds all the values once each member has one: %#', (members, status) => {
  expect(all(members)).toMatchObject({ status, value: [1, 1, 1] })
  expect(all(members.toReversed()).status).toBe(status)
})

test('is the first error, with its message', () => {
  const state = all([success(1), error(undefined, { message: 'First', value }), error('second')])
  expect(state).toEqual(error(undefined, { message: 'First' }))
})

test('gives one state for a dashboard of several, in the same shape', () => {
  const state = all({ user: success('Ann'), posts: success(undefined), ['__proto__']: success(0) })
  expect(Object.entries(state.value)).toEqual([
    ['user', 'Ann'],
    ['posts', undefined],
    ['__proto__', 0],
  ])
})

test('of nothing is a success', () => {
  expect([all([]), all({})]).toEqual([success([]), success({})])
})

test('names a member that is not a state', () => {
  expect(() => all({ user: success(1), posts: [] })).toThrow('members[posts] must be an Ephemeral')
  for (const members of [null, new Map(), success(1)]) {
    expect(() => all(members)).toThrow('members must be an array or a plain object')
  }
})
