import { StateError } from '@x/core'
import { Ephemeral } from '@x/ephemeral'
import { describe, expect, test, vi } from 'vitest'
import { make, STATUSES } from '../test/states.ts'

const ann = { name: 'Ann' }
const failure = new Error('down')
const capital = (word) => word[0].toUpperCase() + word.slice(1)

describe.each(STATUSES)('%s', (status) => {
  const needsValue = status === 'initial' || status === 'success'
  const go = (state, options?) => {
    if (status === 'error') return state.toError(failure, options)
    return state[`to${capital(status)}`](...(needsValue ? [] : [options]))
  }

  test('sets its own flag and no other', () => {
    const state = make(status)
    expect(state.status).toBe(status)
    expect(STATUSES.filter((other) => state[`is${capital(other)}`])).toEqual([status])
    expect(state.isSettled).toBe(['success', 'error', 'empty', 'stale'].includes(status))
  })

  test('holds a value only if given one, and a message', () => {
    expect(make(status)).toMatchObject({ hasValue: needsValue, message: undefined })
    const state = make(status, { value: ann, message: 'Hello' })
    expect(state).toMatchObject({ hasValue: true, message: 'Hello' })
    expect(state.value).toBe(ann)
  })

  test.each([undefined, null, 0, '', false])('takes %j as a value', (value) => {
    const state = make(status, { value })
    expect(state.hasValue).toBe(true)
    expect(state.getOrElse('fallback')).toBe(value)
    expect(state.toSuccess()).toMatchObject({ hasValue: true, value })
  })

  test('is immutable', () => {
    expect(() => (make(status).message = 'changed')).toThrow(TypeError)
  })

  test('is reached from every state, carrying over the value and nothing else', () => {
    const keeps = status !== 'none' && status !== 'empty'
    for (const from of STATUSES) {
      const before = make(from, { value: ann, message: 'Old', lastUpdated: new Date(0) })
      expect({ ...go(before) }).toStrictEqual({
        status,
        hasValue: keeps,
        value: keeps ? ann : undefined,
        error: status === 'error' ? failure : undefined,
        message: undefined,
        lastUpdated: undefined,
      })
      expect(before.status).toBe(from)
    }
  })

  test.each(['new', undefined])('is reached with %j in place of the value', (value) => {
    const before = Ephemeral.success(ann)
    const after = needsValue
      ? before[`to${capital(status)}`](value, { message: 'New' })
      : go(before, { value, message: 'New' })
    expect(after).toMatchObject({ status, hasValue: true, value, message: 'New' })
  })
})

test('a failed refresh still holds the value', () => {
  const state = Ephemeral.success(ann).toRefreshing().toError(failure)
  expect(state).toMatchObject({ status: 'error', error: failure, value: ann })
})

test.each(['toSuccess', 'toInitial'])('%s() throws when there is no value to keep', (method) => {
  expect(() => Ephemeral.loading()[method]()).toThrow(StateError)
  expect(() => Ephemeral.loading()[method]()).toThrow('needs a value, and "loading" holds none')
})

test('a stale state keeps its own copy of the time of the last update', () => {
  const lastUpdated = new Date(1000)
  const states = [Ephemeral.stale({ lastUpdated }), Ephemeral.none().toStale({ lastUpdated })]
  lastUpdated.setTime(2000)
  expect(states.map((state) => state.lastUpdated)).toEqual([new Date(1000), new Date(1000)])
})

test.each([
  [() => Ephemeral.loading('Wait'), 'options must be an object, got "Wait"'],
  [() => Ephemeral.success(1, null), 'options must be an object, got null'],
  [() => Ephemeral.none({ message: 1 }), 'message must be a string, got 1'],
  [() => Ephemeral.stale({ lastUpdated: 5 }), 'lastUpdated must be a valid Date, got 5'],
  [() => Ephemeral.stale({ lastUpdated: new Date(NaN) }), 'lastUpdated must be a valid Date'],
  [() => Ephemeral.tryCatch(Promise.resolve()), 'work must be a function'],
  [() => Ephemeral.tryCatch(() => 1, { onCatch: 1 }), 'onCatch must be a function, got 1'],
  [() => Ephemeral.tryCatch(() => 1, { onFinally: 1 }), 'onFinally must be a function, got 1'],
])('a bad argument fails at the call: %#', (call, message) => {
  expect(call).toThrow(TypeError)
  expect(call).toThrow(message)
})

describe('tryCatch', () => {
  test('starts the work at once, and gives its result', async () => {
    const [work, onCatch, onFinally] = [vi.fn(async () => ann), vi.fn(), vi.fn()]
    const result = Ephemeral.tryCatch(work, { onCatch, onFinally })
    expect(work).toHaveBeenCalledOnce()
    expect(await result).toEqual(Ephemeral.success(ann))
    expect(onCatch).not.toHaveBeenCalled()
    expect(onFinally).toHaveBeenCalledOnce()
  })

  const fail = () => {
    throw failure
  }

  test.each([
    ['throws at once', fail, failure],
    ['rejects with undefined', () => Promise.reject(undefined), undefined],
  ])('gives an error for work that %s', async (_name, work, error) => {
    const onFinally = vi.fn()
    expect(await Ephemeral.tryCatch(work, { onFinally })).toMatchObject({ status: 'error', error })
    expect(onFinally).toHaveBeenCalledOnce()
  })

  test('onCatch makes the error, before onFinally', async () => {
    const calls = []
    const result = await Ephemeral.tryCatch(fail, {
      onCatch: (thrown) => (calls.push('catch'), thrown.message),
      onFinally: () => calls.push('finally'),
    })
    expect(result.error).toBe('down')
    expect(calls).toEqual(['catch', 'finally'])
  })

  test('rejects with what a hook throws, and still runs onFinally', async () => {
    const onFinally = vi.fn()
    await expect(Ephemeral.tryCatch(fail, { onCatch: fail, onFinally })).rejects.toBe(failure)
    expect(onFinally).toHaveBeenCalledOnce()
    await expect(Ephemeral.tryCatch(() => 1, { onFinally: fail })).rejects.toBe(failure)
  })
})

test('fromSettled builds a state from a result, and works detached', async () => {
  const results = await Promise.allSettled([Promise.resolve(0), Promise.reject(failure)])
  expect(results.map(Ephemeral.fromSettled)).toEqual([
    Ephemeral.success(0),
    Ephemeral.error(failure),
  ])
  expect(() => Ephemeral.fromSettled({ status: 'pending' })).toThrow(
    'result.status must be one of "fulfilled", "rejected", got "pending"',
  )
})
