import { DisposedError } from '@x/core'
import { captureUncaught } from '@x/testing'
import { batch, derive, effect, untracked, watchable } from '@x/watchable'
import { getEventListeners } from 'node:events'
import { derived as svelteDerived, get } from 'svelte/store'
import { describe, expect, test, vi } from 'vitest'

function fail(error) {
  return () => {
    throw error
  }
}

describe('writing', () => {
  test('assignment, emit and update notify with the value and the one before', () => {
    const count = watchable(0)
    const listener = vi.fn()
    count.watch(listener)
    count.value = 1
    count.emit(2)
    count.update((current) => current * 10)
    expect(listener.mock.calls).toEqual([
      [1, 0],
      [2, 1],
      [20, 2],
    ])
  })

  test('emit and notify work detached, and keep their identity', () => {
    const count = watchable(0)
    const listener = vi.fn()
    count.watch(listener)
    const { emit, notify } = count
    emit(1)
    notify()
    expect(listener.mock.calls).toEqual([
      [1, 0],
      [1, 1],
    ])
    expect(count.emit).toBe(emit)
  })

  test('equality is Object.is, and falsy values are values', () => {
    const values = [undefined, null, 0, -0, '', false, NaN]
    const source = watchable<unknown>('start')
    const seen = []
    source.watch((value) => seen.push(value))
    for (const value of values) source.value = source.value = value
    expect(seen).toEqual(values)
  })

  test('a write that a custom comparison finds equal is dropped', () => {
    const level = watchable(0, { equals: (a, b) => Math.abs(a - b) < 2 })
    const listener = vi.fn()
    level.watch(listener)
    level.emit(1)
    expect(level.value).toBe(0)
    level.emit(2)
    expect(listener.mock.calls).toEqual([[2, 0]])
  })

  test('a comparison that is never true lets the same value through', () => {
    const tick = watchable(0, { equals: () => false })
    const listener = vi.fn()
    tick.watch(listener)
    tick.emit(0)
    expect(listener).toHaveBeenCalledOnce()
  })

  test('what a comparison reads is a dependency of neither the writer nor the reader', () => {
    const tolerance = watchable(1)
    const equals = (a, b) => Math.abs(a - b) < tolerance.value
    const source = watchable(0, { equals })
    const copy = derive(() => source.value, { equals })
    expect(copy.value).toBe(0)
    const run = vi.fn(() => {
      source.value = 5
      return copy.value
    })
    effect(run)
    tolerance.value = 2
    expect(run).toHaveBeenCalledOnce()
  })

  test('update and peek add no dependency', () => {
    const count = watchable(0)
    const run = vi.fn(() => count.update((current) => current + count.peek() + 1))
    effect(run)
    count.value = 5
    expect(run).toHaveBeenCalledOnce()
  })
})

describe('listeners', () => {
  test('they run in the order added, and each watch is its own subscription', () => {
    const source = watchable(0)
    const log = []
    const a = () => log.push('a')
    const stopFirst = source.watch(a)
    source.watch(() => log.push('b'))
    source.watch(a)
    source.value++
    stopFirst()
    stopFirst[Symbol.dispose]()
    source.value++
    expect(log.join('')).toBe('ababa')
  })

  test('unwatch ends all subscriptions of that function, and no others', () => {
    const source = watchable(0)
    const [gone, kept] = [vi.fn(), vi.fn()]
    source.watch(gone)
    source.watch(kept)
    source.subscribe(gone)
    gone.mockClear()
    source.unwatch(gone)
    source.unwatch(() => {})
    source.value++
    expect([gone.mock.calls.length, kept.mock.calls.length]).toEqual([0, 1])
  })

  test('one that is removed during a delivery is skipped, and one that is added waits', () => {
    const source = watchable(0)
    const [removed, added] = [vi.fn(), vi.fn()]
    source.watch(() => {
      source.unwatch(removed)
      source.watch(added)
    })
    source.watch(removed)
    source.value++
    expect(removed).not.toHaveBeenCalled()
    expect(added).not.toHaveBeenCalled()
  })

  test.each([new Error('broken'), undefined, 0])('all run, then the write throws %s', (error) => {
    const source = watchable(0)
    const log = []
    source.watch(() => log.push('a'))
    source.watch(fail(error))
    source.watch(() => log.push('c'))
    try {
      source.value = 1
    } catch (thrown) {
      log.push(thrown)
    }
    expect(log).toEqual(['a', 'c', error])
    expect(source.value).toBe(1)
  })

  test('several errors make one AggregateError', () => {
    const source = watchable(0)
    source.watch(fail('a'))
    source.watch(fail('b'))
    expect(() => source.emit(1)).toThrow(
      expect.objectContaining({ name: 'AggregateError', errors: ['a', 'b'] }),
    )
  })

  test('a later one hears nothing of a value that an earlier one put back', () => {
    const source = watchable(0)
    const later = vi.fn()
    source.watch(() => source.emit(0))
    source.watch(later)
    source.value = 1
    expect(later).not.toHaveBeenCalled()
  })

  test('they are neither tracked nor owned by an effect', () => {
    const [source, other, rerun] = [watchable(0), watchable(0), watchable(0)]
    const listener = vi.fn(() => other.value)
    const run = vi.fn(() => {
      if (rerun.value > 0) return
      source.watch(listener)
      source.subscribe(listener)
    })
    effect(run)
    other.value++
    source.value++
    expect(run).toHaveBeenCalledOnce()
    rerun.value++
    listener.mockClear()
    source.value++
    expect(listener).toHaveBeenCalledTimes(2)
  })

  test('a signal ends the subscription, and is let go of either way', () => {
    const source = watchable(0)
    const listener = vi.fn()
    const controller = new AbortController()
    const { signal } = controller
    source.watch(listener, { signal })()
    source.watch(listener, { signal })
    source.unwatch(listener)
    expect(getEventListeners(signal, 'abort')).toEqual([])
    source.watch(listener, { signal })
    source.value++
    controller.abort()
    source.watch(listener, { signal })
    source.value++
    expect(listener).toHaveBeenCalledOnce()
  })
})

describe('batch', () => {
  test('one that ends where it began runs nothing, even if it was read on the way', () => {
    const source = watchable(1)
    const double = derive(() => source.value * 2)
    const run = vi.fn(() => void (source.value + double.value))
    const listener = vi.fn()
    effect(run)
    double.watch(listener)
    source.watch(listener)
    batch(() => {
      source.value = 2
      expect(double.value).toBe(4)
      source.value = 1
    })
    expect(run).toHaveBeenCalledOnce()
    expect(listener).not.toHaveBeenCalled()
  })

  test('nor if a derived value threw on the way', () => {
    const text = watchable('1')
    const parsed = derive(() => JSON.parse(text.value))
    const run = vi.fn(() => void parsed.value)
    effect(run)
    batch(() => {
      text.value = '{'
      expect(() => parsed.value).toThrow(SyntaxError)
      text.value = '1'
    })
    expect(run).toHaveBeenCalledOnce()
  })

  test('notify counts even so', () => {
    const source = watchable(1)
    const run = vi.fn(() => void source.value)
    effect(run)
    batch(() => {
      source.value = 2
      source.notify()
      source.value = 1
    })
    expect(run).toHaveBeenCalledTimes(2)
  })

  test('a listener that is added inside hears only of later writes', () => {
    const source = watchable(0)
    const listener = vi.fn()
    batch(() => {
      source.value = 1
      source.watch(listener)
    })
    expect(listener).not.toHaveBeenCalled()
  })

  test('neither its own error nor that of a listener is lost', () => {
    const source = watchable(0)
    source.watch(fail('listener'))
    const run = () => {
      source.value++
      throw 'batch'
    }
    expect(() => batch(run)).toThrow(expect.objectContaining({ errors: ['batch', 'listener'] }))
  })
})

describe('notify and read-only views', () => {
  test('notify reaches listeners, the view and readers; the same object stays quiet', () => {
    const list = watchable([1])
    const log = []
    list.watch(() => log.push('listener'))
    list.asReadonly().watch(() => log.push('view'))
    derive(() => list.value.length).watch((length) => log.push(length))
    derive(() => list.value).watch(() => log.push('same object'))
    list.value.push(2)
    list.notify()
    expect(log).toEqual(['listener', 'view', 2])
  })

  test('a view is tracked, and has nothing to write with', () => {
    const source = watchable(1)
    const view = source.asReadonly()
    const double = derive(() => view.value * 2)
    expect(double.value).toBe(2)
    source.value = 2
    expect([double.value, view.peek()]).toEqual([4, 2])
    expect(() => (view.value = 3)).toThrow(TypeError)
    expect(['emit', 'update', 'notify', 'dispose'].filter((name) => name in view)).toEqual([])
    expect(Reflect.ownKeys(view)).toEqual([])
    expect(source.asReadonly()).toBe(view)
  })
})

describe('onWatched', () => {
  function logged() {
    const log = []
    const onWatched = () => {
      log.push('start')
      return () => log.push('stop')
    }
    return { log, source: watchable(0, { onWatched }) }
  }

  test('it runs for the first watcher, direct or not, and its result when the last leaves', () => {
    const { log, source } = logged()
    const far = derive(() => derive(() => source.value).value)
    far.value
    source.watch(() => {}, { signal: AbortSignal.abort() })
    expect(log).toEqual([])
    const stops = [far.watch(() => {}), source.watch(() => {}), effect(() => void source.value)]
    source.value++
    for (const stop of stops) {
      expect(log).toEqual(['start'])
      stop()
    }
    expect(log).toEqual(['start', 'stop'])
  })

  test('it follows a dependency that comes and goes', () => {
    const { log, source } = logged()
    const wanted = watchable(false)
    derive(() => wanted.value && source.value).watch(() => {})
    wanted.value = true
    wanted.value = false
    expect(log).toEqual(['start', 'stop'])
  })

  test('it and its clean-up may write, and nothing tracks or owns them', () => {
    const other = watchable(0)
    const status = watchable('idle', {
      onWatched() {
        status.value = `live ${other.value}`
        return () => status.emit('idle')
      },
    })
    const text = derive(() => status.value.toUpperCase())
    const seen = []
    const stop = effect(() => void seen.push(text.value))
    other.value++
    stop()
    expect(seen).toEqual(['IDLE', 'LIVE 0'])
    expect(text.value).toBe('IDLE')
  })

  test('subscribe starts with what it wrote', () => {
    const source = watchable(0, { onWatched: () => source.emit(1) })
    const listener = vi.fn()
    source.subscribe(listener)
    expect(listener.mock.calls).toEqual([[1]])
  })

  test('when it throws, watch throws and leaves no subscription', () => {
    const onWatched = vi.fn().mockImplementationOnce(fail(new Error('offline')))
    const source = watchable(0, { onWatched })
    const listener = vi.fn()
    expect(() => source.watch(listener)).toThrow('offline')
    source.value++
    expect(listener).not.toHaveBeenCalled()
    source.watch(listener)
    expect(onWatched).toHaveBeenCalledTimes(2)
  })

  test('a clean-up that throws on an abort is reported as uncaught', async () => {
    const uncaught = captureUncaught()
    const controller = new AbortController()
    const [failing, other] = [watchable(0, { onWatched: () => fail('clean-up') }), logged()]
    for (const source of [failing, other.source]) source.watch(() => {}, controller)
    controller.abort()
    await vi.waitFor(() => expect(uncaught).toEqual(['clean-up']))
    expect(other.log).toEqual(['start', 'stop'])
  })

  test('dispose runs the clean-up once, though an effect still reads the value', () => {
    const { log, source } = logged()
    const stop = effect(() => void source.value)
    source.dispose()
    expect(log).toEqual(['start', 'stop'])
    stop()
    effect(() => void source.value)
    expect(log).toEqual(['start', 'stop'])
  })
})

test('a disposed watchable can be read, but not written or watched', () => {
  const source = watchable(1)
  const listener = vi.fn()
  const stop = source.watch(listener)
  batch(() => {
    source.value = 2
    source[Symbol.dispose]()
  })
  source.dispose()
  stop()
  expect(listener).not.toHaveBeenCalled()
  expect(derive(() => source.value).value).toBe(2)
  for (const refused of [
    () => source.emit(2),
    () => source.update(listener),
    () => source.notify(),
    () => source.watch(listener),
    () => source.asReadonly().subscribe(listener),
    () => source[Symbol.asyncIterator](),
  ]) {
    expect(refused).toThrow(DisposedError)
  }
})

test.each([
  ['equals', () => watchable(0, { equals: 1 })],
  ['onWatched', () => watchable(0, { onWatched: 1 })],
  ['listener', () => watchable(0).watch(1)],
  ['listener', () => watchable(0).subscribe(1)],
  ['next', () => watchable(0).update(1)],
  ['compute', () => derive(1)],
  ['run', () => effect(1)],
  ['run', () => batch(1)],
  ['run', () => untracked(1)],
])('a bad %s is refused by name', (name, call) => {
  expect(call).toThrow(new TypeError(`${name} must be a function, got 1`))
})

describe('as a store', () => {
  test("it works with Svelte's get and derived", () => {
    const stopped = vi.fn()
    const count = watchable(1, { onWatched: () => stopped })
    const double = derive(() => count.value * 2)
    expect([get(count), get(double)]).toEqual([1, 2])
    const seen = []
    const stop = svelteDerived(double, (value) => value + 1).subscribe((value) => seen.push(value))
    count.value = 5
    stop()
    expect(seen).toEqual([3, 11])
    expect(stopped).toHaveBeenCalledTimes(3)
  })

  test('a subscriber that writes in its first call hears of that afterwards', () => {
    const source = watchable(0)
    const seen = []
    source.subscribe((value) => {
      source.value = 1
      seen.push(value)
    })
    expect(seen).toEqual([0, 1])
  })

  test('one that throws in its first call is not subscribed', () => {
    const source = watchable(0)
    expect(() => source.subscribe(fail(new Error('first')))).toThrow('first')
    expect(() => source.emit(1)).not.toThrow()
  })
})
