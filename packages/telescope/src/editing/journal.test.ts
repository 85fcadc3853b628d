import { DisposedError } from '@x/core'
import { telescope, undoable } from '@x/telescope'
import { collectGarbage } from '@x/testing'
import { batch, effect } from '@x/watchable'
import { expect, test, vi } from 'vitest'

function start(initial, options?) {
  const state = telescope(initial)
  return { state, history: undoable(state, options) }
}

test('an undo keeps the live parts, takes no snapshot, and wakes only the readers of its step', () => {
  const read = vi.fn()
  const far = Object.defineProperty({}, 'x', { get: read, enumerable: true })
  const { state, history } = start({ far, rows: [{ n: 0 }, { n: 0 }, { n: 0 }] })
  const [first, second, third] = state.live.rows
  const run = vi.fn(() => void state.live.rows[0].n)
  effect(run)
  second.n = 1
  state.live.rows.pop()
  while (history.undo());
  expect([second.n, state.live.rows.indexOf(first), state.live.rows.indexOf(third)]).toEqual([
    0, 0, 2,
  ])
  expect([run.mock.calls.length, read.mock.calls.length]).toEqual([1, 0])
})

test('an undo gives the very snapshot from before its step, and a redo the one from after', () => {
  const { state, history } = start({ rows: [{ n: 0 }, { n: 0 }] })
  const before = state.snapshot
  state.live.rows[1].n = 1
  const between = state.snapshot
  state.live.rows.shift()
  const after = state.snapshot
  const moves = [history.undo, history.undo, history.redo, history.redo]
  const seen = moves.map((move) => (move(), [before, between, after].indexOf(state.snapshot)))
  expect(seen).toEqual([1, 0, 1, 2])
})

test('getters and hidden properties outlast an undo, of their own removal too', () => {
  const shape = {
    side: 1,
    get area() {
      return this.side ** 2
    },
  }
  const { state, history } = start(
    Object.defineProperty(shape, 'id', { value: 7, configurable: true }),
  )
  state.live.side = 2
  delete state.live.area
  delete state.live.id
  state.value = {}
  while (history.undo());
  state.live.side = 3
  expect([state.live.area, state.live.id, Object.keys(state.live)]).toEqual([
    9,
    7,
    ['side', 'area'],
  ])
})

test('a change behind the proxy can be undone once it is announced', () => {
  const row = { n: 0 }
  const { state, history } = start([row])
  row.n = 1
  state.notify()
  expect([history.undo(), state.snapshot]).toEqual([true, [{ n: 0 }]])
})

test('editing a removed row is no step, and the row comes back as it left', () => {
  const { state, history } = start([{ n: 0 }])
  const row = state.live.pop()
  row.n = 1
  expect([history.undo(), history.canUndo, state.snapshot, row.n]).toEqual([
    true,
    false,
    [{ n: 0 }],
    1,
  ])
})

test('a row that has moved to another telescope comes back as a copy', () => {
  const { state, history } = start([{ n: 0 }])
  const other = telescope([])
  other.live.push(state.live.pop())
  history.undo()
  state.live[0].n = 1
  expect(other.snapshot).toEqual([{ n: 0 }])
})

test('a batch that ends where it began is no step', () => {
  const { state, history } = start({ list: [1, 2], last: 0 })
  batch(() => {
    state.live.list.reverse().sort()
    delete state.live.last
    state.live.last = 0
  })
  expect(history.canUndo).toBe(false)
})

test('the history of a part leaves the rest alone, and follows its path', () => {
  const state = telescope({ form: { tags: [] }, other: 0 })
  const history = undoable(state.at('form', 'tags'))
  state.live.form.tags.push('a')
  state.live.other++
  state.live.form = { tags: ['b'] }
  const seen = []
  while (history.undo()) seen.push(state.snapshot.form.tags)
  expect([seen, state.live.other]).toEqual([[['a'], []], 1])
})

test('two histories of one telescope see each other as edits', () => {
  const { state, history } = start({ n: 0 })
  const second = undoable(state)
  state.live.n = 1
  history.undo()
  second.undo()
  expect([state.live.n, history.canRedo]).toEqual([1, false])
})

test('it lets go of steps past the limit, and of a disposed telescope', async () => {
  const shared = {}
  const { state, history } = start({ rows: [] }, { limit: 1 })
  const references = Array.from({ length: 5 }, () => {
    const row = { shared }
    row.self = row
    state.live.rows = [row]
    return new WeakRef(row)
  })
  const draft = (() => {
    const draft = {}
    start({ shared, draft }).state.dispose()
    return new WeakRef(draft)
  })()
  await collectGarbage()
  expect([references.filter((each) => each.deref()).length, draft.deref()]).toEqual([2, undefined])
  state.dispose()
  expect(history.undo).toThrow(DisposedError)
})

test('a row that is in two places is recorded until it has left both', () => {
  const row = { 2: 'b', title: 'Tea', done: false }
  const state = telescope([row, row])
  const history = undoable(state)
  state.live.pop()
  delete state.live[0].title
  state.live.pop()
  history.undo()
  history.undo()
  expect(JSON.stringify(state.snapshot)).toBe('[{"2":"b","title":"Tea","done":false}]')
  history.undo()
  expect(state.live[1]).toBe(state.live[0])
})
