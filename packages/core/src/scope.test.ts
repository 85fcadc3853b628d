import { DisposedError, Scope, StateError, TimeoutError } from '@x/core'
import { collectGarbage } from '@x/testing'
import { expect, test, vi } from 'vitest'

const throwing = (error) => () => {
  throw error
}

test('disposes every kind of resource once, the newest first, after aborting its signal', () => {
  const log = []
  const scope = new Scope()
  scope.signal.addEventListener('abort', () => log.push('abort'))
  scope.add(() => log.push('function'))
  scope.add({
    name: 'method',
    dispose() {
      log.push(this.name)
    },
  })
  scope.add({ [Symbol.dispose]: () => log.push('symbol'), dispose: () => log.push('twice') })
  expect(scope.disposed).toBe(false)
  scope.dispose()
  scope[Symbol.dispose]()
  expect(log).toEqual(['abort', 'symbol', 'method', 'function'])
  expect(scope.disposed).toBe(true)
})

test('a signal first asked for after disposal is aborted', () => {
  const scope = new Scope()
  scope.dispose()
  expect(scope.signal.reason).toBeInstanceOf(DisposedError)
})

test('throws one error as it is, even undefined, after disposing the rest', () => {
  const scope = new Scope()
  const first = scope.add(vi.fn())
  scope.add(throwing(undefined))
  const dispose = vi.fn(() => scope.dispose())
  expect(dispose).toThrow()
  expect(dispose.mock.results).toEqual([{ type: 'throw', value: undefined }])
  expect(first).toHaveBeenCalledOnce()
})

test('throws several errors together', () => {
  const scope = new Scope()
  scope.add(throwing('a'))
  scope.add(throwing('b'))
  expect(() => scope.dispose()).toThrow(
    expect.objectContaining({ name: 'AggregateError', errors: ['b', 'a'] }),
  )
})

test('disposes at once what is added during or after disposal', () => {
  const scope = new Scope()
  const during = vi.fn()
  scope.add(() => scope.add(during))
  scope.dispose()
  expect(during).toHaveBeenCalledOnce()
  expect(scope.add(vi.fn())).toHaveBeenCalledOnce()
})

test.each([undefined, null, 1, {}])('refuses %o as a resource', (resource) => {
  expect(() => new Scope().add(resource)).toThrow(TypeError)
  expect(() => new Scope().add(resource)).toThrow(/^resource must be a function or have a dispose/)
})

test('releases its resources when disposed', async () => {
  const scope = new Scope()
  const reference = new WeakRef(scope.add({ dispose() {} }))
  scope.dispose()
  await collectGarbage()
  expect([reference.deref(), scope.disposed]).toEqual([undefined, true])
})

test.each([
  ['DisposedError', DisposedError],
  ['StateError', StateError],
  ['TimeoutError', TimeoutError],
])('%s is an Error of that name', (name, Kind) => {
  expect(new Kind('why', { cause: 1 })).toBeInstanceOf(Error)
  expect(new Kind('why', { cause: 1 })).toMatchObject({ name, message: 'why', cause: 1 })
})
