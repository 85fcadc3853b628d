import type { Ephemeral } from '@x/ephemeral'
import { ChangeNotifier, listenables, PropertyChangeNotifier, Services } from '@x/listenables'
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
import { Query, usePagedQuery, useQuery, useSuspenseQuery } from '@x/react/query'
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
})
