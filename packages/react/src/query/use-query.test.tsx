import { sleep } from '@x/core'
import { ChangeNotifier } from '@x/listenables'
import { QueryClient } from '@x/query'
import { Provider, useWatch } from '@x/react'
import { Query, usePagedQuery, useQuery, useSuspenseQuery } from '@x/react/query'
import { startTransition, Suspense, useState } from 'react'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { Boundary, failureOf, pass, settle, show } from '../../test/render.tsx'

const once = { maxAttempts: 1 }
let client: QueryClient
let calls: unknown[]
/** Every text that a component has rendered, without repeats. */
let rendered: string[]

beforeEach(() => {
  vi.useFakeTimers()
  client = new QueryClient({ retry: once })
  calls = []
  rendered = []
})

function note(text: string) {
  if (rendered.at(-1) !== text) rendered.push(text)
  return text
}

/** Answers after `ms`. A name that starts with "bad" fails. */
function userOptions(id: string, ms = 10) {
  const fetch = async () => {
    calls.push(id)
    await sleep(ms)
    if (id.startsWith('bad')) throw new Error(`no ${id}`)
    return id.toUpperCase()
  }
  return { key: ['user', id], fetch }
}

function User({ id, ms = 10, ...options }) {
  const { state, refetch } = useQuery({ ...userOptions(id, ms), ...options })
  return <button onClick={refetch}>{note(`${id} ${state.status} ${state.value ?? '-'}`)}</button>
}

function provided(element) {
  const page = (children) => <Provider create={() => client}>{children}</Provider>
  const view = show(page(element))
  return { ...view, rerender: (next) => settle(() => view.rerender(page(next))) }
}

describe('useQuery', () => {
  test('is loading from its first render, and makes one request under StrictMode', async () => {
    provided([<User key="1" id="a" />, <User key="2" id="a" />])
    await pass(100)
    expect(rendered).toEqual(['a loading -', 'a success A'])
    expect(calls).toEqual(['a'])
  })

  test('starts no request for a render with new inline options', async () => {
    const user = () => <User id="a" retry={{ maxAttempts: 2 }} initial={[]} onError={() => {}} />
    const view = provided(user())
    await pass(10)
    await view.rerender(user())
    expect([view.text(), calls]).toEqual(['a success A', ['a']])
  })

  test('never shows the answer for an old key as that of the new one', async () => {
    const view = provided(<User id="a" ms={20} />)
    await pass(5)
    await view.rerender(<User id="b" ms={50} />)
    await pass(100)
    expect(rendered).toEqual(['a loading -', 'b loading -', 'b success B'])
  })

  test('retries an old key with the fetch that came with it', async () => {
    let failures = 1
    const flaky = (id) => () => (id === 'a' && failures-- ? Promise.reject(new Error()) : id)
    const retry = { maxAttempts: 2, backoff: () => 50 }
    const view = provided(<User id="a" fetch={flaky('a')} retry={retry} />)
    const waiting = client.fetch({ key: ['user', 'a'], fetch: flaky('a') })
    await view.rerender(<User id="b" fetch={flaky('b')} retry={retry} />)
    await pass(50)
    expect(await waiting).toBe('a')
  })

  test('refetches with the latest fetch, and calls the latest hooks', async () => {
    const [onSuccess, onError] = [vi.fn(), vi.fn()]
    const view = provided(<User id="a" />)
    await view.rerender(<User id="a" onSuccess={onSuccess} />)
    await pass(10)
    await view.rerender(<User id="a" fetch={() => Promise.reject('down')} onError={onError} />)
    await settle(() => view.getByRole('button').click())
    expect([view.text(), onSuccess.mock.calls, onError.mock.calls]).toEqual([
      'a error A',
      [['A']],
      [['down']],
    ])
  })

  test('waits while it is not enabled, then polls, and stops when the interval goes', async () => {
    const view = provided(<User id="a" enabled={false} initial="?" />)
    await pass(100)
    expect([view.text(), calls]).toEqual(['a initial ?', []])
    await view.rerender(<User id="a" initial="?" interval={1000} staleTime={Infinity} />)
    expect(view.text()).toBe('a loading ?')
    await pass(2500)
    await view.rerender(<User id="a" staleTime={Infinity} />)
    await pass(5000)
    expect(calls).toHaveLength(3)
  })

  test('aborts its request on unmount', async () => {
    let signal
    const view = provided(<User id="a" fetch={(context) => sleep(10, ({ signal } = context))} />)
    await pass(1)
    expect(signal.aborted).toBe(false)
    await view.rerender(null)
    expect(signal.aborted).toBe(true)
  })

  test('keepPrevious shows the last data as refreshing, across several keys', async () => {
    const view = provided(<User id="a" keepPrevious />)
    await pass(10)
    await view.rerender(<User id="b" keepPrevious />)
    await view.rerender(<User id="c" keepPrevious />)
    await pass(10)
    expect(rendered.slice(1)).toEqual([
      'a success A',
      'b refreshing A',
      'c refreshing A',
      'c success C',
    ])
  })

  test('keepPrevious keeps nothing through a failure of the new key, or a clear', async () => {
    const view = provided(<User id="a" keepPrevious />)
    await pass(10)
    await settle(() => client.clear())
    expect(view.text()).toBe('a loading -')
    await pass(10)
    await view.rerender(<User id="bad" keepPrevious />)
    await pass(10)
    await settle(() => view.getByRole('button').click())
    expect(rendered.slice(-3)).toEqual(['bad refreshing A', 'bad error -', 'bad loading -'])
  })

  test('names what is missing or wrong', () => {
    const wrong = (options) =>
      failureOf(
        <Provider create={() => new QueryClient()}>
          <User id="a" {...options} />
        </Provider>,
      )
    expect(failureOf(<User id="a" />)).toBe(
      'Error: No Provider above this component has a QueryClient',
    )
    expect(wrong({ fetch: undefined })).toBe('TypeError: fetch must be a function, got undefined')
    expect(wrong({ staleTime: -1 })).toMatch(/^RangeError: staleTime must be/)
  })
})

test('useWatch of the state of a query, written inline, fetches once', async () => {
  const query = client.query(userOptions('a'))
  const Status = () => useWatch(() => query.state).status
  const view = show(<Status />)
  for (let round = 0; round < 3; round++) await pass(10)
  expect([view.text(), calls]).toEqual(['success', ['a']])
})

test('usePagedQuery adds pages until there are no more', async () => {
  function Pages() {
    const { state, hasMore, loadMore } = usePagedQuery({
      key: ['pages'],
      fetch: ({ page }) => page,
      firstPage: 0,
      nextPage: (last) => (last < 2 ? last + 1 : undefined),
    })
    return <button onClick={loadMore}>{`${state.value} ${hasMore}`}</button>
  }
  const view = provided(<Pages />)
  await pass()
  const texts = [view.text()]
  for (let round = 0; round < 2; round++) {
    await settle(() => view.getByRole('button').click())
    texts.push(view.text())
  }
  expect(texts).toEqual(['0 true', '0,1 true', '0,1,2 false'])
})

describe('Query', () => {
  test('renders again for its updater, without a fetch', async () => {
    const updater = new ChangeNotifier()
    let greeting = 'Hello'
    const view = provided(
      <Query options={userOptions('a')} updater={updater}>
        {(state) => `${greeting} ${state.value}`}
      </Query>,
    )
    await pass(10)
    greeting = 'Bye'
    await settle(() => updater.notifyListeners())
    expect([view.text(), calls]).toEqual(['Bye A', ['a']])
  })

  test('shows the states that shouldUpdate lets through, and always a new key', async () => {
    const user = (id) => (
      <Query options={userOptions(id)} shouldUpdate={(_, next) => next.isSettled}>
        {(state, refetch) => <button onClick={refetch}>{note(`${id} ${state.status}`)}</button>}
      </Query>
    )
    const view = provided(user('a'))
    await pass(10)
    await settle(() => view.getByRole('button').click())
    await pass(10)
    await view.rerender(user('b'))
    expect(rendered).toEqual(['a loading', 'a success', 'b loading'])
    expect(calls).toEqual(['a', 'a', 'b'])
  })

  test('says where its options go', () => {
    expect(failureOf(<Query fetch={() => 1}>{() => null}</Query>)).toBe(
      'TypeError: options must be an object with key and fetch, got undefined',
    )
  })
})

describe('useSuspenseQuery', () => {
  const Name = ({ id, ...options }) => `${useSuspenseQuery({ ...userOptions(id), ...options })}`
  const page = (props, attempt = 0) => (
    <Boundary key={attempt}>
      <Suspense fallback="waiting">
        <Name {...props} />
      </Suspense>
    </Boundary>
  )

  test('suspends, and does not fetch again what it has just waited for', async () => {
    const onSuccess = vi.fn()
    const view = provided(page({ id: 'a', onSuccess }))
    expect(view.text()).toBe('waiting')
    await pass(10)
    await pass(5000)
    expect([view.text(), calls, onSuccess.mock.calls]).toEqual(['A', ['a'], [['A']]])
  })

  test("keeps the client's longer staleTime", async () => {
    client = new QueryClient({ staleTime: 60_000 })
    client.setData(['user', 'a'], 'cached')
    await pass(5000)
    expect([provided(page({ id: 'a' })).text(), calls]).toEqual(['cached', []])
  })

  test('keeps data of a short gcTime until the boundary can show it, and no longer', async () => {
    client = new QueryClient({ gcTime: 0 })
    function Pair() {
      const first = useSuspenseQuery(userOptions('a'))
      return first + useSuspenseQuery(userOptions('b'))
    }
    const view = provided(
      <Suspense fallback="waiting">
        <Pair />
      </Suspense>,
    )
    for (let step = 0; step < 5; step++) await pass(10)
    expect([view.text(), calls]).toEqual(['AB', ['a', 'b']])
    await view.rerender(null)
    await pass(1)
    expect([client.getData(['user', 'a']), vi.getTimerCount()]).toEqual([undefined, 0])
  })

  test('gives a failure to the boundary under a short gcTime too', async () => {
    const view = provided(page({ id: 'bad', gcTime: 0 }))
    for (let step = 0; step < 5; step++) await pass(10)
    expect([view.text(), calls]).toEqual(['Error: no bad', ['bad']])
  })

  test('lets go of the data of a component that never mounts', async () => {
    const view = provided(page({ id: 'a', gcTime: 0 }))
    await view.rerender(null)
    await pass(29_000)
    expect(client.getData(['user', 'a'])).toBe('A')
    await pass(2000)
    expect([client.getData(['user', 'a']), vi.getTimerCount()]).toEqual([undefined, 0])
  })

  test('reports nothing when its client is disposed while it waits', async () => {
    const view = provided(page({ id: 'a' }))
    await settle(view.unmount)
    await pass(60_000)
    expect([calls, vi.getTimerCount()]).toEqual([['a'], 0])
  })

  test('takes undefined for data', async () => {
    const view = provided(page({ id: 'a', fetch: () => undefined }))
    await pass()
    expect(view.text()).toBe('undefined')
  })

  test('gives a failure to the boundary after one request, and tries again when that is reset', async () => {
    const view = provided(page({ id: 'bad' }))
    await pass(10)
    await pass(1000)
    expect([view.text(), calls]).toEqual(['Error: no bad', ['bad']])
    await view.rerender(page({ id: 'bad', fetch: () => 'mended' }, 1))
    await pass()
    expect(view.text()).toBe('mended')
  })

  test('fetches a key that failed for somebody else', async () => {
    await client.fetch({ key: ['user', 'a'], fetch: () => Promise.reject('down') }).catch(() => {})
    const view = provided(page({ id: 'a' }))
    await pass(10)
    expect(view.text()).toBe('A')
  })

  test('follows the cache, and keeps its data through a refresh that fails', async () => {
    const view = provided(page({ id: 'a' }))
    await pass(10)
    await settle(() => client.setData(['user', 'a'], 'changed'))
    await view.rerender(page({ id: 'a', fetch: () => Promise.reject('down') }))
    await settle(() => client.invalidate())
    expect(view.text()).toBe('changed')
  })

  test('leaves the old key on screen during a transition', async () => {
    function Profile() {
      const [id, setId] = useState('a')
      return <button onClick={() => startTransition(() => setId('b'))}>{page({ id })}</button>
    }
    const view = provided(<Profile />)
    await pass(10)
    await settle(() => view.getByRole('button').click())
    expect(view.text()).toBe('A')
    await pass(10)
    expect([view.text(), calls]).toEqual(['B', ['a', 'b']])
  })
})
