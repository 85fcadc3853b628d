import { DisposedError } from '@x/core'
import { createRegistry, derive } from '@x/watchable'
import { describe, expect, test, vi } from 'vitest'

test.each(['count', '__proto__', 'constructor', '', 0, Symbol('id')])(
  'the first get of %s sets the initial value, and later ones share it',
  (id) => {
    const registry = createRegistry()
    expect(registry.has(id)).toBe(false)
    const entry = registry.get(id, 1)
    expect(registry.get(id, 2)).toBe(entry)
    expect(registry.get(id).value).toBe(1)
    expect(createRegistry().has(id)).toBe(false)
  },
)

test('an unknown id is an error that names it, but undefined is an initial value', () => {
  const registry = createRegistry()
  expect(() => registry.get('cart')).toThrow('"cart"')
  expect(() => registry.update('cart', () => 1)).toThrow('"cart"')
  expect(registry.get('cart', undefined).value).toBeUndefined()
})

test('update notifies once, whether it replaces the value or changes it in place', () => {
  const { get, update } = createRegistry()
  const lengths = []
  get('items', []).watch((items) => lengths.push(items.length))
  update('items', (items) => [...items, 'a'])
  update('items', (items) => {
    items.push('b')
    return items
  })
  expect(lengths).toEqual([1, 2])
})

test('delete and dispose end the entries', () => {
  const registry = createRegistry()
  const [first, second] = [registry.get('a', 1), registry.get('b', 1)]
  expect([registry.delete('a'), registry.delete('a')]).toEqual([true, false])
  expect(() => first.emit(2)).toThrow(DisposedError)
  expect(registry.get('a', 5).value).toBe(5)
  registry[Symbol.dispose]()
  registry.dispose()
  expect(() => second.emit(2)).toThrow(DisposedError)
  expect(() => registry.get('c', 1)).toThrow(DisposedError)
  expect(registry.has('b')).toBe(false)
})

describe('keepAlive', () => {
  const passing = { keepAlive: false }

  test('an entry stays by default, and otherwise goes after its last watcher', async () => {
    const registry = createRegistry()
    const [kept, dropped] = [registry.get('kept', 1), registry.get('dropped', 1, passing)]
    const stop = derive(() => kept.value + dropped.value).watch(vi.fn())
    dropped.watch(vi.fn())()
    await Promise.resolve()
    expect(registry.has('dropped')).toBe(true)
    stop()
    await Promise.resolve()
    expect([registry.has('kept'), registry.has('dropped')]).toEqual([true, false])
    expect(registry.get('dropped', 7).value).toBe(7)
  })

  test('a watcher that comes back in the same tick keeps it', async () => {
    const registry = createRegistry()
    registry.get('id', 1, passing).watch(vi.fn())()
    registry.get('id').watch(vi.fn())
    await Promise.resolve()
    expect(registry.has('id')).toBe(true)
  })

  test('a new entry is not dropped in place of the one before it', async () => {
    const registry = createRegistry()
    registry.get('id', 1, passing).watch(vi.fn())
    registry.delete('id')
    registry.get('id', 2)
    await Promise.resolve()
    expect(registry.get('id').value).toBe(2)
  })

  test('a dropped entry that is watched again takes its place again', async () => {
    const registry = createRegistry()
    const entry = registry.get('id', 1, passing)
    entry.watch(vi.fn())()
    await Promise.resolve()
    entry.watch(vi.fn())
    expect(registry.get('id')).toBe(entry)
  })

  test('it has to be a boolean', () => {
    expect(() => createRegistry().get('id', 1, { keepAlive: 0 })).toThrow('keepAlive must be')
  })
})
