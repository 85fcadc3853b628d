import { DisposedError } from '@x/core'
import { ChangeNotifier, PropertyChangeNotifier } from '@x/listenables'
import { collectGarbage } from '@x/testing'
import { describe, expect, test, vi } from 'vitest'

describe.each([ChangeNotifier, PropertyChangeNotifier])('$name', (Notifier) => {
  test('listeners run in the order added, once each, and the version grows', () => {
    const notifier = new Notifier()
    const log = []
    const first = () => log.push(`first ${notifier.version}`)
    notifier.notifyListeners()
    notifier.addListener(first)
    notifier.addListener(() => log.push('second'))
    notifier.addListener(first)
    notifier.notifyListeners()
    expect(log).toEqual(['first 2', 'second'])
  })

  test('removing twice, or an unknown listener, is harmless', () => {
    const notifier = new Notifier()
    const listener = vi.fn()
    const stop = notifier.addListener(listener)
    notifier.removeListener(() => {})
    expect(notifier.hasListeners).toBe(true)
    stop[Symbol.dispose]()
    notifier.removeListener(listener)
    expect(notifier.hasListeners).toBe(false)
    notifier.addListener(listener)
    stop()
    notifier.notifyListeners()
    expect(listener).toHaveBeenCalledOnce()
  })

  test('during a notification a removed listener is skipped, and an added one waits', () => {
    const notifier = new Notifier()
    const [removed, kept, added] = [vi.fn(), vi.fn(), vi.fn()]
    const stop = notifier.addListener(() => {
      stop()
      notifier.removeListener(removed)
      notifier.addListener(added)
    })
    notifier.addListener(removed)
    notifier.addListener(kept)
    notifier.notifyListeners()
    notifier.notifyListeners()
    expect([removed, kept, added].map(({ mock }) => mock.calls.length)).toEqual([0, 2, 1])
  })

  test('a throwing listener stops no other', () => {
    const notifier = new Notifier()
    const last = vi.fn()
    notifier.addListener(() => JSON.parse('{'))
    notifier.addListener(last)
    expect(() => notifier.notifyListeners()).toThrow(SyntaxError)
    notifier.addListener(() => JSON.parse('['))
    expect(() => notifier.notifyListeners()).toThrow(AggregateError)
    expect(last).toHaveBeenCalledTimes(2)
  })

  test('dispose ends a notification under way, and then only removing is allowed', () => {
    const notifier = new Notifier()
    const listener = vi.fn()
    notifier.addListener(() => notifier[Symbol.dispose]())
    const stop = notifier.addListener(listener)
    notifier.notifyListeners()
    notifier.dispose()
    notifier.removeListener(listener)
    stop()
    expect(listener).not.toHaveBeenCalled()
    expect([notifier.hasListeners, notifier.version]).toEqual([false, 1])
    expect(() => notifier.addListener(listener)).toThrow(DisposedError)
    expect(() => notifier.notifyListeners()).toThrow(DisposedError)
  })

  test('a listener has to be a function', () => {
    expect(() => new Notifier().addListener(null)).toThrow('listener must be a function, got null')
  })

  test('a removed listener is released, though its Unsubscribe is kept', async () => {
    const notifier = new Notifier()
    const reference = new WeakRef(() => {})
    const stop = notifier.addListener(reference.deref())
    stop()
    await collectGarbage()
    expect(reference.deref()).toBeUndefined()
    stop()
  })
})
