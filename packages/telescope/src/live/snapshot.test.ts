import { telescope, undoable } from '@x/telescope'
import { collectGarbage } from '@x/testing'
import { expect, test } from 'vitest'
import { reactive } from 'vue'

test('a symbol that becomes a key later is listed, copied and undone like any other', () => {
  const key = Symbol('key')
  const state = telescope({ row: { n: 0 } })
  const history = undoable(state)
  const before = state.snapshot
  state.live.row[key] = { n: 1 }
  const added = state.snapshot
  state.live.row[key].n = 2
  expect(Reflect.ownKeys(state.live.row)).toEqual(['n', key])
  expect([added.row[key].n, state.snapshot.row[key].n]).toEqual([1, 2])
  while (history.undo());
  expect(state.snapshot).toBe(before)
})

test('watchers follow a value between primitives and objects, and the last object is let go', async () => {
  const state = telescope(null)
  const seen = []
  state.watch((value) => seen.push(JSON.stringify(value)))
  state.value = Object.freeze({ name: 'Ann' })
  state.live.name = 'Bea'
  const last = new WeakRef(state.snapshot)
  state.value = null
  state.value = 0
  await collectGarbage()
  expect(seen).toEqual(['{"name":"Ann"}', '{"name":"Bea"}', 'null', '0'])
  expect(last.deref()).toBeUndefined()
})

test("edits of live Maps and Sets inside Vue's reactive() reach the snapshot", () => {
  const state = telescope({ prices: new Map(), tags: new Set() })
  const kept = reactive({ live: state.live })
  kept.live.prices.set('tea', 2)
  kept.live.tags.add('new')
  expect(kept.live.prices.get('tea')).toBe(2)
  expect([[...state.snapshot.prices], [...state.snapshot.tags]]).toEqual([[['tea', 2]], ['new']])
})

test.each([3, 100])(
  'a snapshot of %i keys keeps a key named __proto__, and no prototype',
  (size) => {
    const fields = Object.fromEntries(Array.from({ length: size }, (_, n) => [`k${n}`, n]))
    const hostile = { ...fields, ...JSON.parse('{"__proto__":{"admin":true}}') }
    const bare = Object.assign(Object.create(null), fields)
    const state = telescope({ hostile, bare })
    for (const snapshot of [state.snapshot, telescope(state.snapshot).live]) {
      expect([snapshot.hostile.admin, Object.keys(snapshot.hostile)]).toEqual([
        undefined,
        Object.keys(hostile),
      ])
      expect([Object.getPrototypeOf(snapshot.bare), { ...snapshot.bare }]).toEqual([null, fields])
    }
  },
)

test('the fields that came with an array stay as they are, before its first snapshot and after', () => {
  const match = /(?<letter>b)/.exec('abc')
  const state = telescope({ match })
  expect(state.live.match.groups).toBe(match.groups)
  expect(state.snapshot.match.groups).toBe(match.groups)
  state.live.match.push('c')
  expect([state.snapshot.match.index, state.snapshot.match.at(-1)]).toEqual([1, 'c'])
})

test('a cycle has one snapshot for each part, though a getter on it takes a snapshot of its own', () => {
  const ring = { next: { n: 0 } }
  ring.next.next = ring
  const other = telescope(ring)
  const state = telescope({
    first: ring,
    inner: {
      get n() {
        return other.peek().next.n
      },
    },
    last: [ring],
  })
  state.live.first.next.n = 1
  const { first, inner, last } = state.snapshot
  expect([first.next.next === first, last[0] === first, inner.n]).toEqual([true, true, 1])
})

test('notify finds a getter and a frozen object that a row has gained behind its proxy', () => {
  const row = { n: 1 }
  const state = telescope([row])
  state.snapshot
  Object.defineProperty(row, 'double', {
    get() {
      return this.n * 2
    },
    enumerable: true,
  })
  row.style = Object.freeze({ bold: false })
  state.notify()
  state.live[0].n = 2
  state.live[0].style.bold = true
  expect(state.snapshot).toEqual([{ n: 2, double: 4, style: { bold: true } }])
})
