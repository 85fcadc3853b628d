import { act } from '@testing-library/react'
import { shallowEqual } from '@x/core'
import { useWatch } from '@x/react'
import { dependsOnAsync, telescope } from '@x/telescope'
import { batch, createRegistry, derive, watchable } from '@x/watchable'
import fc from 'fast-check'
import { startTransition, Suspense, useLayoutEffect, useState } from 'react'
import { describe, expect, test } from 'vitest'
import { Boundary, counted, failureOf, settle, show, spied, Suspends } from '../../test/render.tsx'

function Value({ of, ...options }) {
  return JSON.stringify(useWatch(of, options)) ?? 'undefined'
}

describe('useWatch of a watchable', () => {
  test('follows it, and leaves on unmount', () => {
    const { source, isWatched } = spied(1)
    const view = show(<Value of={source} />)
    expect(view.text()).toBe('1')
    act(() => source.emit(2))
    expect(view.text()).toBe('2')
    view.unmount()
    expect(isWatched()).toBe(false)
  })

  test.each([undefined, null, 0, '', false])('shows %j as a value', (value) => {
    const source = watchable<unknown>(1)
    const view = show(<Value of={source} />)
    act(() => source.emit(value))
    expect(view.text()).toBe(JSON.stringify(value) ?? 'undefined')
  })

  test('renders again after notify, also through a read-only view', () => {
    const list = watchable([1])
    const view = show([<Value key="a" of={list} />, <Value key="b" of={list.asReadonly()} />])
    list.value.push(2)
    act(() => list.notify())
    expect(view.text()).toBe('[1,2][1,2]')
  })

  test('sees a notify that comes between its render and its subscription', () => {
    const list = watchable<number[]>([])
    function Filler() {
      useLayoutEffect(() => {
        if (list.value.length > 0) return
        list.value.push(1)
        list.notify()
      }, [])
      return null
    }
    expect(show([<Value key="a" of={list} />, <Filler key="b" />]).text()).toBe('[1]')
  })

  test('moves to another watchable, whatever the filter says', () => {
    const [first, second] = [spied('a'), spied('b')]
    const never = () => false
    const view = show(<Value of={first.source} shouldUpdate={never} />)
    view.rerender(<Value of={second.source} shouldUpdate={never} />)
    expect([view.text(), first.isWatched(), second.isWatched()]).toEqual(['"b"', false, true])
  })

  test('shows one that is disposed', () => {
    const source = watchable(1)
    source.dispose()
    expect(show(<Value of={source} />).text()).toBe('1')
  })

  test('renders only the one row of 1,000 that changed', () => {
    const rows = Array.from({ length: 1000 }, () => watchable(0))
    const rendered = new Set()
    function Row({ index }) {
      rendered.add(index)
      return useWatch(rows[index])
    }
    const view = show(rows.map((_, index) => <Row key={index} index={index} />))
    rendered.clear()
    act(() => rows[500].emit(7))
    expect([...rendered]).toEqual([500])
    expect(view.text()[500]).toBe('7')
  })

  test.each([undefined, null, 5, { value: 1, peek: () => 1 }])('refuses %j', (source) => {
    expect(failureOf(<Value of={source} />)).toMatch(
      /^TypeError: source must be a watchable or a function, got /,
    )
  })
})

describe('useWatch of a function', () => {
  test('tracks what it reads, and renders only when the result differs', () => {
    const [email, agreed] = [watchable(''), watchable(false)]
    const view = counted(<Value of={() => email.value.includes('@') && agreed.value} />)
    act(() => email.emit('ann@'))
    expect(view.commits()).toBe(0)
    act(() => agreed.emit(true))
    expect([view.text(), view.commits()]).toEqual(['true', 1])
  })

  test('does not loop when each call makes a new object', () => {
    const store = watchable<{ items?: number[] }>({})
    const List = () => useWatch(() => store.value.items ?? []).join()
    const view = counted(<List />)
    act(() => store.emit({}))
    act(() => store.emit({ items: [1, 2] }))
    expect([view.text(), view.commits()]).toEqual(['1,2', 2])
  })

  test('gives the result for a new prop in that same render, and follows the new source', () => {
    const names = { a: spied('Ann'), b: spied('Bo') }
    const seen = new Set()
    function Name({ id }) {
      const name = useWatch(() => names[id].source.value)
      seen.add(`${id} ${name}`)
      return name
    }
    const view = show(<Name id="a" />)
    view.rerender(<Name id="b" />)
    act(() => names.b.source.emit('Bob'))
    expect([...seen]).toEqual(['a Ann', 'b Bo', 'b Bob'])
    expect(names.a.isWatched()).toBe(false)
  })

  test('keeps its source watched without a break from one render to the next', async () => {
    const { source, log } = spied(0)
    const Count = () => useWatch(() => source.value)
    const view = show(<Count />)
    log.length = 0
    await settle(() => source.emit(1))
    await settle(() => view.rerender(<Count />))
    expect(log).toEqual([])
    view.unmount()
    expect(log).toEqual(['stop'])
  })

  test('lets a parent remove a row that can no longer read its item', () => {
    const items = watchable({ a: { name: 'Ann' }, b: { name: 'Bo' } })
    const Row = ({ id }) => useWatch(() => items.value[id].name)
    const List = () => Object.keys(useWatch(items)).map((id) => <Row key={id} id={id} />)
    const view = show(<List />)
    act(() => items.emit({ b: { name: 'Bo' } }))
    expect(view.text()).toBe('Bo')
  })

  test('throws to the error boundary, and not to the writer', () => {
    const text = watchable('1')
    const parsed = derive(() => BigInt(text.value).toString())
    const view = show(
      <Boundary>
        <Value of={parsed} />
      </Boundary>,
    )
    act(() => text.emit('x'))
    expect(view.text()).toMatch(/^SyntaxError/)
  })

  test('shows what a plain computation gives, after any changes of props and sources', () => {
    const step = fc.record({ prop: fc.nat(2), writes: fc.array(fc.tuple(fc.nat(2), fc.nat(2))) })
    fc.assert(
      fc.property(fc.array(step), (steps) => {
        const cells = [spied(0), spied(1), spied(2)]
        const pointedAt = (index) => cells[cells[index].source.value].source.value
        const Cell = ({ index }) => useWatch(() => pointedAt(index))
        const view = show(<Cell index={0} />)
        for (const { prop, writes } of steps) {
          act(() => {
            if (prop > 0) view.rerender(<Cell index={prop} />)
            for (const [index, value] of writes) cells[index].source.emit(value)
          })
          if (prop > 0) expect(view.text()).toBe(`${pointedAt(prop)}`)
        }
        view.unmount()
        expect(cells.some((cell) => cell.isWatched())).toBe(false)
      }),
      { numRuns: 40 },
    )
  })
})

describe('useWatch of a telescope', () => {
  test('renders again after a change in place', () => {
    const state = telescope({ tags: ['a'] })
    const view = show(<Value of={state} />)
    act(() => void state.value.tags.push('b'))
    expect(view.text()).toBe('{"tags":["a","b"]}')
  })

  test('renders a selected part exactly when that part changed', () => {
    const state = telescope({ tags: ['a'], count: 0 })
    const view = counted(<Value of={() => state.value.tags} />)
    act(() => void state.value.count++)
    expect(view.commits()).toBe(0)
    act(() => void state.value.tags.push('b'))
    expect([view.text(), view.commits()]).toEqual(['["a","b"]', 1])
  })
})

test('useWatch shows an async value, and one that joins later disturbs no other render', async () => {
  const text = watchable('a')
  const upper = dependsOnAsync([text], async ([value]) => value.toUpperCase(), { initial: '' })
  const busy = <Value key="busy" of={() => upper.isCalculating} />
  const view = show([busy])
  await settle(() => view.rerender([busy, <Value key="value" of={upper} />]))
  expect(view.text()).toBe('false"A"')
  act(() => text.emit('b'))
  expect(view.text()).toBe('true"A"')
  await settle()
  expect(view.text()).toBe('false"B"')
})

test('a registry entry that is not kept alive lasts through StrictMode, until its reader leaves', async () => {
  const registry = createRegistry<{ count: number }>()
  const Count = () => useWatch(registry.get('count', 0, { keepAlive: false }))
  const view = show(<Count />)
  await settle()
  act(() => registry.update('count', (count) => count + 1))
  expect(view.text()).toBe('1')
  await settle(view.unmount)
  expect(registry.has('count')).toBe(false)
})

describe('filters', () => {
  test('equals keeps the identity of the result, through changes and renders', () => {
    const user = watchable({ name: 'Ann', age: 30 })
    const results = new Set()
    function Name() {
      const picked = useWatch(() => ({ name: user.value.name }), { equals: shallowEqual })
      useLayoutEffect(() => void results.add(picked))
      return picked.name
    }
    const view = show(<Name />)
    act(() => user.emit({ name: 'Ann', age: 31 }))
    view.rerender(<Name />)
    act(() => user.emit({ name: 'Bo', age: 31 }))
    expect([...results]).toEqual([{ name: 'Ann' }, { name: 'Bo' }])
  })

  test('shouldUpdate compares with the value on screen, and holds through other renders', () => {
    const count = watchable(0)
    const Steps = () => useWatch(count, { shouldUpdate: (shown, next) => next - shown >= 3 })
    const view = show(<Steps />)
    const texts = [1, 2, 3, 4].map((value) => {
      act(() => count.emit(value))
      view.rerender(<Steps />)
      return view.text()
    })
    expect(texts).toEqual(['0', '0', '3', '3'])
  })

  test('the latest filter decides', () => {
    const count = watchable(0)
    const view = show(<Value of={count} shouldUpdate={() => false} />)
    view.rerender(<Value of={count} shouldUpdate={() => true} />)
    act(() => count.emit(1))
    expect(view.text()).toBe('1')
  })

  test.each(['equals', 'shouldUpdate'])('what %s throws goes to the error boundary', (name) => {
    const count = watchable(0)
    const broken = () => {
      throw new Error('broken')
    }
    const view = show(
      <Boundary>
        <Value of={count} {...{ [name]: broken }} />
      </Boundary>,
    )
    act(() => count.emit(1))
    expect(view.text()).toBe('Error: broken')
  })

  test.each(['equals', 'shouldUpdate'])('%s must be a function', (name) => {
    expect(failureOf(<Value of={watchable(0)} {...{ [name]: false }} />)).toBe(
      `TypeError: ${name} must be a function, got false`,
    )
  })

  test('no filter holds the value of a watchable against a function that takes its place', () => {
    const never = () => false
    const view = show(<Value of={watchable('a')} shouldUpdate={never} />)
    view.rerender(<Value of={() => 'b'} shouldUpdate={never} />)
    expect(view.text()).toBe('"b"')
  })

  test('a batch that ends where it began renders nothing', () => {
    const count = watchable(0)
    const view = counted(<Value of={count} />)
    act(() => batch(() => [1, 0].forEach(count.emit)))
    expect(view.commits()).toBe(0)
  })
})

describe('renders that are never committed', () => {
  test('one that suspends leaves no subscription', async () => {
    const { source, log } = spied(1)
    const view = show(
      <Suspense fallback="waiting">
        <Value of={() => source.value} />
        <Suspends />
      </Suspense>,
    )
    await settle()
    expect([view.text(), log]).toEqual(['waiting', []])
  })

  test('a suspended transition leaves the screen following its own source', async () => {
    const [shown, pending] = [spied('a'), spied('b')]
    let go
    function Page() {
      const [isNext, setNext] = useState(false)
      go = () => startTransition(() => setNext(true))
      return (
        <Suspense>
          <Value of={() => (isNext ? pending : shown).source.value} />
          {isNext && <Suspends />}
        </Suspense>
      )
    }
    const view = show(<Page />)
    await settle(go)
    await settle(() => shown.source.emit('c'))
    expect([view.text(), pending.log]).toEqual(['"c"', []])
    await settle(view.unmount)
    expect(shown.isWatched()).toBe(false)
  })
})
