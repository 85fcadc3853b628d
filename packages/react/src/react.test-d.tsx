import type { Ephemeral } from '@x/ephemeral'
import { ChangeNotifier, listenables, PropertyChangeNotifier, Services } from '@x/listenables'
import { queryOptions } from '@x/query'
import {
  Provider,
  Switch,
  useEvents,
  useListenable,
  useOwned,
  useProvided,
  useWatch,
  Watch,
} from '@x/react'
import {
  Query,
  useMutation,
  usePagedQuery,
  useQueries,
  useQuery,
  useQueryClient,
  useSuspensePagedQuery,
  useSuspenseQueries,
  useSuspenseQuery,
} from '@x/react/query'
import { TaskView, useTask } from '@x/react/task'
import type { Task } from '@x/task'
import { telescope, type Snapshot } from '@x/telescope'
import { events, watchable, type MutableWatchable } from '@x/watchable'
import { expectTypeOf, test } from 'vitest'

const count = watchable(0)

test('useWatch and Watch give the type of their source', () => {
  expectTypeOf(useWatch(count)).toEqualTypeOf<number>()
  expectTypeOf(useWatch(() => count.value > 1)).toEqualTypeOf<boolean>()
  expectTypeOf(useWatch(count, { shouldUpdate: (a, b) => a < b })).toEqualTypeOf<number>()
  // @ts-expect-error -- the server's value must be one that the source could have
  useWatch(count, { serverValue: 'many' })
  // @ts-expect-error -- the value, not its watchable
  useWatch(count.value)
  ;<Watch of={count}>{(value) => expectTypeOf(value).toEqualTypeOf<number>()}</Watch>
})

test('useWatch of a telescope gives a snapshot', () => {
  const state = useWatch(telescope({ tags: ['a'] }))
  expectTypeOf(state).toEqualTypeOf<Snapshot<{ tags: string[] }>>()
})

test('Switch needs every case, or otherwise', () => {
  const parity = (): 'even' | 'odd' => 'even'
  const view = (): null => null
  ;<Switch on={parity} cases={{ even: view, odd: view }} />
  ;<Switch on={() => (count.value ? 'on' : 'off')} cases={{ on: view, off: view }} />
  ;<Switch on={watchable(true)} cases={{ true: view, false: view }} />
  ;<Switch on={parity} cases={{ even: view }} otherwise={(name) => name.toUpperCase()} />
  // @ts-expect-error -- odd is missing
  ;<Switch on={parity} cases={{ even: view }} />
  // @ts-expect-error -- there is no such state
  ;<Switch on={parity} cases={{ evn: view }} otherwise={view} />
})

test('useEvents, useListenable, useOwned and useProvided keep the types that they are given', () => {
  class Point extends PropertyChangeNotifier<'x' | 'y'> {
    x = 0
  }
  abstract class Api {
    constructor(readonly url: string) {}
  }
  const form = listenables({ name: watchable('') })
  useEvents(events<string>(), (name) => expectTypeOf(name).toEqualTypeOf<string>())
  useEvents(count, (value) => expectTypeOf(value).toEqualTypeOf<number>())
  expectTypeOf(useListenable(new Point(), ['x'])).toEqualTypeOf<Point>()
  expectTypeOf(useListenable(form, ['name']).name.value).toEqualTypeOf<string>()
  // @ts-expect-error -- there is no such property
  useListenable(new Point(), ['z'])
  // @ts-expect-error -- it has no properties
  useListenable(new ChangeNotifier(), ['x'])
  expectTypeOf(useOwned(() => watchable(''))).toEqualTypeOf<MutableWatchable<string>>()
  expectTypeOf(useProvided(Api)).toEqualTypeOf<Api>()
  expectTypeOf(useProvided(Services)).toEqualTypeOf<Services>()
  // @ts-expect-error -- create must return what it provides
  ;<Provider create={() => {}} />
})

test('useTask infers its input and data, and TaskView passes them on', () => {
  const { state, run } = useTask(async (id: number, { signal }) => `${id} ${signal.aborted}`)
  expectTypeOf(state).toEqualTypeOf<Task<string>>()
  // @ts-expect-error -- the input is a number
  void run('1')
  void useTask(() => 1).run()
  const counter = useTask((step: number, { previous }) => previous + step, { initial: 0 })
  expectTypeOf(counter.state.effectiveData).toEqualTypeOf<number>()
  ;<TaskView state={state} success={(data) => expectTypeOf(data).toEqualTypeOf<string>()} />
})

test('the query hooks infer their data from fetch', () => {
  const options = { key: ['a'], fetch: async () => 1 }
  expectTypeOf(useQuery(options).state).toEqualTypeOf<Ephemeral<number>>()
  expectTypeOf(useSuspenseQuery(options)).toEqualTypeOf<number>()
  // @ts-expect-error -- it would suspend for ever
  useSuspenseQuery({ ...options, enabled: false })
  const { state } = usePagedQuery({
    key: ['pages'],
    firstPage: 0,
    fetch: async ({ page }) => ({ next: page + 1 }),
    nextPage: (last) => last.next,
  })
  expectTypeOf(state).toEqualTypeOf<Ephemeral<{ next: number }[]>>()
  ;<Query options={{ key: ['a'], fetch: async ({ signal }) => signal.aborted }}>
    {({ value }) => expectTypeOf(value).toEqualTypeOf<boolean | undefined>()}
  </Query>
  ;<Query options={{ key: ['a'], fetch: async () => 1, select: (count) => ({ count }) }}>
    {({ value }) => expectTypeOf(value).toEqualTypeOf<{ count: number } | undefined>()}
  </Query>
})

const age = queryOptions({ key: ['age'], fetch: async () => 1 })
const name = queryOptions({ key: ['name'], fetch: async () => 'Ann' })

test('queryOptions and select carry their types through the hooks', () => {
  expectTypeOf(useQuery(age).state).toEqualTypeOf<Ephemeral<number>>()
  const selected = useQuery({ ...name, select: (text) => text.length > 0 })
  expectTypeOf(selected.state).toEqualTypeOf<Ephemeral<boolean>>()
  expectTypeOf(selected.refetch).returns.resolves.toEqualTypeOf<Ephemeral<string>>()
  expectTypeOf(useSuspenseQuery(name)).toEqualTypeOf<string>()
  expectTypeOf(useSuspenseQuery({ ...age, select: (years) => [years] })).toEqualTypeOf<number[]>()
  expectTypeOf(useQueryClient().getData(age.key)).toEqualTypeOf<number | undefined>()
  // @ts-expect-error -- the data is a number
  useQuery({ ...age, select: (text: string) => text })
  const feed = usePagedQuery({
    key: ['feed'],
    firstPage: 0,
    fetch: async ({ page }) => ({ items: ['a'], next: page + 1 }),
    next: ({ last }) => last.next,
    select: (pages) => pages.flatMap(({ items }) => items),
  })
  expectTypeOf(feed.state).toEqualTypeOf<Ephemeral<string[]>>()
  expectTypeOf(feed.isLoadingMore).toEqualTypeOf<boolean>()
})

test('without select, the place where a result goes cannot change its type', () => {
  const show = (state: Ephemeral<string>) => state.value
  // @ts-expect-error -- the data is a number
  useSuspenseQuery(age) satisfies string
  // @ts-expect-error -- the data is a number
  useQuery(age) satisfies { state: Ephemeral<string> }
  // @ts-expect-error -- the data is a number
  useSuspenseQueries([age, name]) satisfies [string, string]
  // @ts-expect-error -- the data is a number
  useSuspenseQueries([1, 2].map(() => age)) satisfies string[]
  // @ts-expect-error -- the data is a number
  useQueries([age]) satisfies [{ state: Ephemeral<string> }]
  const pages = { key: ['ages'], fetch: async () => 1, firstPage: 0, next: () => 1 }
  expectTypeOf(usePagedQuery(pages).state).toEqualTypeOf<Ephemeral<number[]>>()
  // @ts-expect-error -- the pages are numbers
  usePagedQuery(pages) satisfies { state: Ephemeral<string[]> }
  // @ts-expect-error -- the pages are numbers
  useSuspensePagedQuery(pages) satisfies { data: string[] }
  // @ts-expect-error -- the data is a number
  void (<Query options={age}>{show}</Query>)
})

test('the place where a result goes gives its type to a generic fetch', () => {
  const get = <T,>() => Promise.resolve(null as T)
  const names: string[] = useSuspenseQuery({ key: ['names'], fetch: () => get() })
  expectTypeOf(names).toEqualTypeOf<string[]>()
})

test('a union that a list hook returns can be narrowed', () => {
  type Shape = { kind: 'circle'; radius: number } | { kind: 'square' }
  const [shape] = useSuspenseQueries([{ key: [], fetch: (): Shape => ({ kind: 'square' }) }])
  if (shape.kind === 'circle') expectTypeOf(shape.radius).toBeNumber()
  const [{ state }] = useQueries([{ key: [], fetch: (): Shape => ({ kind: 'square' }) }])
  if (state.value?.kind === 'circle') expectTypeOf(state.value.radius).toBeNumber()
})

test('useSuspensePagedQuery always has data', () => {
  const feed = queryOptions({
    key: ['feed'],
    firstPage: 0,
    fetch: async ({ page }) => ({ next: page + 1 }),
    next: ({ last }) => last.next,
  })
  expectTypeOf(useSuspensePagedQuery(feed).data).toEqualTypeOf<{ next: number }[]>()
  const { data } = useSuspensePagedQuery({
    key: ['feed'],
    firstPage: 0,
    fetch: async ({ page }) => ({ items: ['a'], next: page + 1 }),
    next: ({ last }) => last.next,
    select: (pages) => pages.flatMap(({ items }) => items),
  })
  expectTypeOf(data).toEqualTypeOf<string[]>()
})

test('the hooks for lists give a tuple, or an array for an array', () => {
  const [first, second] = useQueries([age, { ...name, select: (text) => text.length > 0 }])
  expectTypeOf(first.state).toEqualTypeOf<Ephemeral<number>>()
  expectTypeOf(second.state).toEqualTypeOf<Ephemeral<boolean>>()
  const mapped = useQueries(
    [1, 2].map((id) => ({ key: [id], fetch: ({ signal }) => signal.aborted })),
  )
  expectTypeOf(mapped.map(({ state }) => state)).toEqualTypeOf<Ephemeral<boolean>[]>()
  expectTypeOf(useQueries([age, age, age, age, name])[4].state).toEqualTypeOf<Ephemeral<string>>()

  expectTypeOf(useSuspenseQueries([age, name])).toEqualTypeOf<[number, string]>()
  expectTypeOf(useSuspenseQueries([1, 2].map(() => name))).toEqualTypeOf<string[]>()
  const five = useSuspenseQueries([
    age,
    name,
    age,
    name,
    { ...age, select: (years: number) => years > 1 },
  ])
  expectTypeOf(five).toEqualTypeOf<[number, string, number, string, boolean]>()
  // @ts-expect-error -- it has no fetch
  useQueries([{ key: ['a'] }])
})

test('useMutation infers its input and its result', () => {
  const { run, state, pending } = useMutation({
    send: async (id: number) => `${id}`,
    optimistic: (id, change) => change(age.key, (years) => years + id),
  })
  expectTypeOf(state).toEqualTypeOf<Ephemeral<string>>()
  expectTypeOf(pending).toEqualTypeOf<readonly number[]>()
  // @ts-expect-error -- the input is a number
  void run('1')
  void useMutation({ send: () => 1 }).run()
})
