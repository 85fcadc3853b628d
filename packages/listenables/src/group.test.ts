import { ChangeNotifier, listenables } from '@x/listenables'
import { collectGarbage } from '@x/testing'
import { getEventListeners } from 'node:events'
import { expect, test, vi } from 'vitest'

function record(group, properties?) {
  const names = []
  group.addListener((name) => names.push(name), properties)
  return names
}

test('it notifies with the name of the member, and groups nest', () => {
  const [street, name] = [new ChangeNotifier(), new ChangeNotifier()]
  const form = listenables({ name, alias: name, address: listenables({ street }), note: undefined })
  const [all, some] = [record(form), record(form, ['address'])]
  form.address.street.notifyListeners()
  name.notifyListeners()
  expect([all, some]).toEqual([['address', 'name', 'alias'], ['address']])
  expect(Object.keys(form)).toEqual(['name', 'alias', 'address', 'note'])
  expect(() => (form.name = street)).toThrow(TypeError)
})

test.each([
  ['watch', (stop) => stop],
  ['subscribe', (stop) => stop],
  ['subscribe', (unsubscribe) => ({ unsubscribe })],
])('a member may have %s, and its call on subscribing is no change', (method, wrap) => {
  const store = {
    listeners: new Set<() => void>(),
    [method](listener) {
      this.listeners.add(listener)
      listener()
      return wrap(() => this.listeners.delete(listener))
    },
  }
  const group = listenables({ store })
  const names = record(group)
  store.listeners.forEach((listener) => listener())
  group.dispose()
  expect([names, store.listeners.size]).toEqual([['store'], 0])
})

test('an EventTarget counts on input, change, focus and blur', () => {
  const input = new EventTarget()
  const group = listenables({ input })
  const names = record(group)
  const types = ['input', 'change', 'focus', 'blur', 'click']
  for (const type of types) input.dispatchEvent(new Event(type))
  expect(names).toHaveLength(4)
  group.dispose()
  expect(types.flatMap((type) => getEventListeners(input, type))).toEqual([])
})

test('it listens only while it has listeners, and its version grows with the first', () => {
  const member = new ChangeNotifier()
  const group = listenables({ member })
  member.notifyListeners()
  expect([member.hasListeners, group.version]).toEqual([false, 0])
  const stops = [group.addListener(vi.fn(), ['member']), group.addListener(vi.fn())]
  for (const stop of stops.reverse()) {
    expect([member.hasListeners, group.version]).toEqual([true, 1])
    stop()
  }
  expect(member.hasListeners).toBe(false)
  record(group)
  expect([member.hasListeners, group.version]).toEqual([true, 2])
})

test('methods and getters have the group as this, also when detached', () => {
  const group = listenables(
    { member: new ChangeNotifier() },
    {
      get touched() {
        return this.member.version > 0
      },
      touch() {
        this.member.notifyListeners()
      },
    },
  )
  const { touch, touched } = group
  touch()
  expect([touched, group.touched]).toEqual([false, true])
})

test.each([
  'addListener',
  'removeListener',
  'notifyListeners',
  'hasListeners',
  'version',
  'dispose',
])('a member or method named %s is a TypeError', (name) => {
  const error = new TypeError(`The name "${name}" is already in use in the group`)
  expect(() => listenables({ [name]: undefined })).toThrow(error)
  expect(() => listenables({}, { [name]() {} })).toThrow(error)
})

test('other bad arguments are named, and __proto__ is a name like any other', () => {
  expect(() => listenables({ a: undefined }, { a() {} })).toThrow('"a"')
  expect(() => listenables({ age: 3 })).toThrow(/the member "age" must be .*, got 3/)
  expect(() => listenables([])).toThrow('members must be an object')
  const member = new ChangeNotifier()
  const names = record(listenables({ ['__proto__']: member }))
  member.notifyListeners()
  expect(names).toEqual(['__proto__'])
})

test('a member that cannot be listened to undoes the rest, unless it is only disposed', () => {
  const [good, gone] = [new ChangeNotifier(), new ChangeNotifier()]
  const broken = listenables({ good, bad: { watch: () => JSON.parse('{') } })
  expect(() => record(broken)).toThrow(SyntaxError)
  expect([good.hasListeners, broken.hasListeners]).toEqual([false, false])
  gone.dispose()
  const names = record(listenables({ gone, good }))
  good.notifyListeners()
  expect(names).toEqual(['good'])
})

test.each([
  ['disposed', (group) => group.dispose()],
  ['deserted', (_group, stop) => stop()],
])('a %s group is released, and its members live on', async (_name, end) => {
  const member = new ChangeNotifier()
  const reference = new WeakRef(listenables({ member }))
  end(
    reference.deref(),
    reference.deref().addListener(() => {}),
  )
  await collectGarbage()
  expect(reference.deref()).toBeUndefined()
  expect(() => member.notifyListeners()).not.toThrow()
})
