import { getEventListeners } from 'node:events'
import { StateError } from '@x/core'
import { Task } from '@x/task'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'

beforeEach(() => vi.useFakeTimers({ now: 1000 }))
afterEach(() => vi.useRealTimers())

const transitions = {
  idle: (task) => task.toIdle(),
  running: (task) => task.toRunning(),
  refreshing: (task) => task.toRefreshing(),
  retrying: (task) => task.toRetrying('oops'),
  success: (task) => task.toSuccess(1),
  failure: (task) => task.toFailure('oops'),
}
const statuses = Object.keys(transitions)

describe.each(statuses)('%s', (status) => {
  const enter = transitions[status]
  const task = enter(Task.idle())

  test('has its own flag, and data or an error only where they belong', () => {
    const flagOf = (name) => task[`is${name[0].toUpperCase()}${name.slice(1)}`]
    expect(statuses.filter(flagOf)).toEqual([task.status])
    expect(task.status).toBe(status)
    expect(task.isActive).toBe(['running', 'refreshing', 'retrying'].includes(status))
    expect(task.data).toBe(status === 'success' ? 1 : undefined)
    expect(task.error).toBe(['retrying', 'failure'].includes(status) ? 'oops' : undefined)
    expect(Object.isFrozen(task)).toBe(true)
  })

  test('keeps the label, the tags and the last good data, from any state', () => {
    for (const before of Object.values(transitions)) {
      const next = enter(before(Task.success(1, { label: 'load', tags: ['a'], initial: 0 })))
      expect(next).toMatchObject({ label: 'load', effectiveData: 1, hasSucceeded: true })
      expect(next.tags).toEqual(new Set(['a']))
    }
  })

  test('is matched by name, or by otherwise', () => {
    const handlers = Object.fromEntries(statuses.map((name) => [name, (given) => [name, given]]))
    expect(task.match(handlers)).toEqual([status, task])
    expect(task.match({ otherwise: (given) => given })).toBe(task)
    expect(() => task.match({})).toThrow(`the handler "${status}" or "otherwise"`)
  })

  test('passes expect for its status alone', () => {
    expect(task.expect(status)).toBe(task)
    const other = status === 'idle' ? 'success' : 'idle'
    expect(() => task.expect(other)).toThrow(
      new StateError(`Expected the state "${other}", got "${status}"`),
    )
  })
})

test('effectiveData is the optimistic data, else the last good, else the initial', () => {
  const idle = Task.idle({ initial: 0 })
  expect(idle).toMatchObject({ effectiveData: 0, hasData: true, hasSucceeded: false })
  const guess = idle.toRunning({ optimistic: 5 }).toRetrying('oops')
  expect(guess).toMatchObject({ effectiveData: 5, isOptimistic: true })
  expect(guess.toFailure('oops')).toMatchObject({ effectiveData: 0, isOptimistic: false })
  expect(guess.toSuccess(6).toRefreshing({ optimistic: 7 }).toIdle().effectiveData).toBe(6)
  expect(Task.idle().toRunning({ optimistic: 5 }).toFailure('oops').hasData).toBe(false)
})

test.each([undefined, null, 0, '', false])('%j is data, and an error, like any other', (value) => {
  expect(Task.success(value).toRefreshing()).toMatchObject({ hasData: true, effectiveData: value })
  expect(Task.idle({ initial: value }).hasData).toBe(true)
  expect(Task.success(1).toRunning({ optimistic: value }).effectiveData).toBe(value)
  expect(Task.failure('old').toRetrying(value).error).toBe(value)
  expect(Task.runSync(() => Task.failure(value).unwrap())).toMatchObject({
    status: 'failure',
    error: value,
  })
})

test('a run has one id and one start, and each state its own time', () => {
  const running = Task.idle().toRunning()
  vi.advanceTimersByTime(5)
  const done = running.toFailure('oops').toRetrying().toSuccess(1)
  expect(running).toMatchObject({ attempt: 1, startedAt: 1000, updatedAt: 1000 })
  expect(done).toMatchObject({ id: running.id, attempt: 2, startedAt: 1000, updatedAt: 1005 })
  expect(done.toRefreshing().id).toBeGreaterThan(running.id)
  expect(done.toIdle()).toMatchObject({ id: 0, attempt: 0, startedAt: undefined })
  expect(Task.failure('oops').toRetrying()).toMatchObject({ error: 'oops', attempt: 2 })
})

test('mapData converts all the data that a task holds, and nothing else', () => {
  const task = Task.success(1).toRefreshing({ optimistic: 2 }).toRetrying('oops')
  vi.advanceTimersByTime(5)
  const mapped = task.mapData(String)
  expect({ ...mapped }).toEqual({ ...task, effectiveData: '2' })
  expect(mapped.toFailure('oops').effectiveData).toBe('1')
  expect(Task.success(1).mapData(String).data).toBe('1')
  expect(Task.idle().mapData(expect.unreachable).hasData).toBe(false)
})

test('mapError converts the error of a failure or a retry', () => {
  const task = Task.success(1).toRefreshing({ optimistic: 2 }).toRetrying(404)
  expect({ ...task.mapError(String) }).toEqual({ ...task, error: '404' })
  expect(Task.failure(404).mapError(String).error).toBe('404')
  expect(Task.success(1).mapError(expect.unreachable).data).toBe(1)
})

test('equals compares content, and not ids or times', () => {
  const task = Task.success({ n: 1 }, { tags: ['a', 'b'] })
  vi.advanceTimersByTime(5)
  const later = Task.idle({ tags: ['b', 'a'] }).toRunning()
  expect(task.equals(later.toSuccess({ n: 1 }))).toBe(true)
  const others = [
    later.toSuccess({ n: 2 }),
    task.toIdle(),
    Task.success({ n: 1 }),
    Task.success({ n: 1 }, { tags: ['a', 'b'], label: 'x' }),
    { ...task },
    null,
  ]
  expect(others.filter((other) => task.equals(other))).toEqual([])
  expect(Task.failure(1).equals(Task.failure(2))).toBe(false)
  expect(later.toRetrying(1).equals(later.toRetrying(1).toRetrying(1))).toBe(false)
})

test('unwrap gives the data, or throws the error, or says that there is neither', () => {
  expect(Task.success(1).unwrap()).toBe(1)
  expect(() => Task.failure(new URIError()).unwrap()).toThrow(URIError)
  expect(() => Task.success(1).toRefreshing().unwrap()).toThrow(StateError)
})

test('runSync and run capture what the work returns or throws', async () => {
  for (const run of [Task.runSync, Task.run]) {
    expect(await run(() => undefined)).toMatchObject({ status: 'success', hasData: true })
    expect((await run(() => JSON.parse('{'))).error).toBeInstanceOf(SyntaxError)
  }
  expect((await Task.run(async () => 1)).data).toBe(1)
  expect((await Task.run(() => Promise.reject(undefined))).status).toBe('failure')
})

test('an abort ends run at once, and leaves no listener', async () => {
  const controller = new AbortController()
  const { signal } = controller
  await Task.run(() => 1, { signal })
  expect(getEventListeners(signal, 'abort')).toEqual([])
  const work = vi.fn(() => new Promise(() => {}))
  const result = Task.run(work, { signal })
  controller.abort('stop')
  expect((await result).error).toBe('stop')
  expect(work.mock.calls[0][0].signal.aborted).toBe(true)
  expect((await Task.run(work, { signal })).error).toBe('stop')
  expect(work).toHaveBeenCalledOnce()
})

test.each(['toRunning', 'toRefreshing'])('%s refuses a value in place of its options', (name) => {
  expect(() => Task.idle()[name](5)).toThrow(new TypeError('options must be an object, got 5'))
})

test('bad arguments are refused at the call', () => {
  expect(() => Task.run(Promise.resolve())).toThrow('work must be a function')
  expect(() => Task.run(() => 1, { signal: {} })).toThrow('signal must be an AbortSignal')
  expect(() => Task.runSync()).toThrow('work must be a function')
  expect(() => Task.idle({ tags: 'slow' })).toThrow('tags must be an array or a set, got "slow"')
  expect(() => Task.idle().mapData()).toThrow('convert must be a function')
})
