import { DisposedError } from '@x/core'
import { debounced, telescope, undoable, updateAsync } from '@x/telescope'
import { batch, derive, watchable } from '@x/watchable'
import { beforeEach, describe, expect, test, vi } from 'vitest'

beforeEach(() => {
  vi.useFakeTimers()
})

describe.each([
  ['a watchable', watchable],
  ['a telescope', telescope],
])('undoable, on %s', (_, create) => {
  function start(options?) {
    const target = create(0)
    const history = undoable(target, options)
    const undoAll = () => {
      const values = []
      while (history.undo()) values.push(target.value)
      return values
    }
    return { target, history, undoAll }
  }

  test('it goes back and forth, and a new change drops the redo steps', () => {
    const { target, history, undoAll } = start()
    const { undo, redo } = history
    for (const value of [undefined, 2, 3]) target.value = value
    expect([undo(), undo(), redo(), target.value]).toEqual([true, true, true, 2])
    target.value = 4
    expect(redo()).toBe(false)
    expect(undoAll()).toEqual([2, undefined, 0])
  })

  test('canUndo and canRedo are tracked', () => {
    const { target, history } = start()
    const seen = []
    derive(() => `${history.canUndo} ${history.canRedo}`).subscribe((text) => seen.push(text))
    target.value = 1
    history.undo()
    history.clear()
    expect(seen).toEqual(['false false', 'true false', 'false true', 'false false'])
  })

  test('a batch is one step, and undo works inside one', () => {
    const { target, history, undoAll } = start()
    batch(() => [1, 2].forEach(target.emit))
    batch(() => {
      target.value = 3
      history.undo()
    })
    expect([target.value, history.canRedo]).toEqual([2, true])
    expect(undoAll()).toEqual([0])
  })

  test('changes that follow each other within mergeWithin are one step, but not across an undo', () => {
    const { target, history, undoAll } = start({ mergeWithin: 100 })
    for (const pause of [0, 90, 90, 101, 10]) {
      vi.advanceTimersByTime(pause)
      target.value++
    }
    history.undo()
    target.value = 9
    expect(undoAll()).toEqual([3, 0])
  })

  test.each([
    [undefined, 100],
    [2, 2],
    [Infinity, 150],
  ])('a limit of %s keeps %i steps', (limit, steps) => {
    const { target, undoAll } = start({ limit })
    for (let change = 0; change < 150; change++) target.value++
    expect([undoAll().length, target.value]).toEqual([steps, 150 - steps])
  })

  test('notify alone is no step, and a listener that throws loses none', () => {
    const { target, history, undoAll } = start()
    target.value = 1
    target.notify()
    target.value = 2
    const stop = target.watch(() => {
      throw new Error('listener')
    })
    expect(history.undo).toThrow('listener')
    stop()
    expect([history.canRedo, undoAll()]).toEqual([true, [0]])
  })

  test('dispose stops recording', () => {
    const { target, history } = start()
    history.dispose()
    history[Symbol.dispose]()
    target.value = 1
    expect(history.canUndo).toBe(false)
    expect(history.undo).toThrow(DisposedError)
  })
})

test('bad arguments fail at the call', () => {
  const target = watchable(0)
  expect(() => updateAsync(target)).toThrow('next must be a function, got undefined')
  expect(() => debounced(target, -1)).toThrow('ms must be a number of at least 0, got -1')
  expect(() => undoable(target, { limit: 0 })).toThrow(
    'limit must be a whole number of at least 1, got 0',
  )
  expect(() => undoable(target, { mergeWithin: NaN })).toThrow(RangeError)
  expect(() => undoable(target.asReadonly())).toThrow('target must be a mutable watchable')
})

test.each([watchable, telescope])(
  'a listener that corrects a value blocks no undo: %#',
  (create) => {
    const target = create(0)
    const history = undoable(target)
    target.watch((value) => target.emit(Math.min(value, 5)))
    target.value = 9
    for (let step = 0; step < 2; step++) history.undo()
    expect([target.value, history.canUndo]).toEqual([0, false])
    for (let step = 0; step < 2; step++) history.redo()
    expect([target.value, history.canRedo]).toEqual([5, false])
    target.value = 1
    expect([history.undo(), target.value]).toEqual([true, 5])
  },
)

describe.each([
  ['a watchable', watchable, {}],
  ['a telescope', telescope, {}],
  ['a local history', telescope, { local: true }],
])('undo and redo always take effect, on %s', (_, create, options) => {
  function start() {
    const target = create({ text: '', edits: 0 })
    const change = (fields) => target.emit({ ...target.peek(), ...fields })
    let edits = 0
    derive(() => target.value.text).watch(() => change({ edits: ++edits }))
    const history = undoable(target, options)
    for (const text of ['a', 'ab']) change({ text })
    return { target, history, change }
  }

  test.each([
    ['a batch', (undo) => batch(undo)],
    [
      'a listener',
      (undo) => {
        const key = watchable(0)
        key.watch(undo)
        key.value++
      },
    ],
  ])('a reaction to an undo inside %s drops no redo step', (_, run) => {
    const { target, history } = start()
    run(history.undo)
    expect([target.peek().text, history.redo(), target.peek().text]).toEqual(['a', true, 'ab'])
  })

  test('a change that follows an undo in its batch is a step', () => {
    const { target, history, change } = start()
    batch(() => [history.undo(), change({ text: 'x' })])
    expect([history.canRedo, history.undo(), target.peek().text]).toEqual([false, true, 'a'])
  })

  test('equals cannot drop one', () => {
    const target = create(0, { equals: (a, b) => Math.abs(a - b) < 5 })
    const history = undoable(target, { ...options, mergeWithin: 100 })
    for (const value of [10, 1]) target.value = value
    expect([history.undo(), target.value, history.redo(), target.value]).toEqual([true, 0, true, 1])
  })
})

test('options of the wrong kind are refused', () => {
  expect(() => undoable(watchable(0), 50)).toThrow('options must be an object, got 50')
  expect(() => undoable(watchable(0), { local: 1 })).toThrow('local must be true or false, got 1')
})

test('a listener of a telescope finds canUndo up to date, and what it writes joins the step', () => {
  const state = telescope({ n: 0, double: 0 })
  const history = undoable(state)
  const seen = []
  state.watch(({ n }) => {
    seen.push(history.canUndo)
    state.live.double = n * 2
  })
  state.live.n = 1
  expect([seen[0], history.undo(), history.canUndo]).toEqual([true, true, false])
  expect(state.snapshot).toEqual({ n: 0, double: 0 })
})

test('it can be handed to map, and so can telescope', () => {
  const states = [{ count: 1 }, { count: 2 }].map(telescope)
  const histories = states.map(undoable)
  states[1].live.count = 3
  expect(histories.map((history) => history.undo())).toEqual([false, true])
  expect(states.map((state) => state.snapshot)).toEqual([{ count: 1 }, { count: 2 }])
})
