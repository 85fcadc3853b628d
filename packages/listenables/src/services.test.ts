import { DisposedError } from '@x/core'
import { ChangeNotifier, Controller, listenables, Services } from '@x/listenables'
import { describe, expect, test } from 'vitest'
import { Logged } from '../test/logged.ts'

class Api {}

describe('services', () => {
  test('find looks here and then in the parents, and names what is missing', () => {
    const root = new Services()
    const child = new Services(new Services(root))
    const far = root.register(new Api())
    expect(child.find(Api)).toBe(far)
    const near = child.register(new Api())
    expect(child.find(Api)).toBe(near)
    expect(root.find(Api)).toBe(far)
    expect([child.has(Api), child.has(Logged)]).toEqual([true, false])
    expect(() => child.find(Logged)).toThrow('No Logged is registered')
  })

  test('a subclass is found by its base, unless the base itself is there', () => {
    class FakeApi extends Api {}
    const services = new Services()
    const [base, , newest] = [new Api(), new FakeApi(), new FakeApi()].map((each) =>
      services.register(each),
    )
    expect(services.find(Api)).toBe(base)
    services.destroy(Api)
    expect(services.find(Api)).toBe(newest)
  })

  test('a permanent service outlives the children, until destroy', () => {
    const root = new Services()
    const child = new Services(new Services(root))
    const permanent = child.root.register(new Logged())
    child.dispose()
    expect(root.find(Logged).log).toEqual(['init'])
    expect([new Services(root).destroy(Logged), root.destroy(Logged)]).toEqual([true, false])
    expect(permanent.log).toContain('dispose')
  })

  test('all are disposed, in reverse order, and each still finds the earlier ones', () => {
    const services = new Services()
    const log = []
    services.register(new Api())
    services.register({ dispose: () => log.push(services.has(Api)) })
    services.register({ dispose: () => JSON.parse('{') })
    services.register({ [Symbol.dispose]: () => log.push('last') })
    expect(() => services.dispose()).toThrow(SyntaxError)
    services.dispose()
    expect([log, services.has(Api)]).toEqual([['last', true], false])
    expect(() => services.register(new Api())).toThrow(DisposedError)
  })

  test('bad arguments are named', () => {
    expect(() => new Services({})).toThrow('parent must be a Services')
    expect(() => new Services().register(Api)).toThrow('instance must be an object')
    expect(() => new Services().find('Api')).toThrow('type must be a function, got "Api"')
  })
})

test('each class names itself, which keeps Vue from wrapping it in a proxy', () => {
  const instances = [new Services(), new Controller(), new ChangeNotifier(), listenables({})]
  expect(instances.map((instance) => Object.prototype.toString.call(instance))).toEqual([
    '[object Services]',
    '[object Controller]',
    '[object ChangeNotifier]',
    '[object PropertyChangeNotifier]',
  ])
})
