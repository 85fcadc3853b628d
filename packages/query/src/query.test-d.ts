import type { Ephemeral } from '@x/ephemeral'
import { QueryClient, queryOptions, type PagedQuery, type Query, type QueryKey } from '@x/query'
import { expectTypeOf, test } from 'vitest'

interface Room {
  name: string
}
declare function getRooms(options: { signal: AbortSignal }): Promise<Room[]>
declare function getPage(cursor: string | null): Promise<{ rooms: Room[]; next?: string }>
const client = new QueryClient()
const key = ['rooms'] as const

test('the type of the data comes from fetch', () => {
  const query = client.query({
    key,
    fetch: ({ signal }) => getRooms({ signal }),
    initial: [],
    isEmpty: (rooms) => rooms.length === 0,
    onSuccess: (rooms) => expectTypeOf(rooms).toEqualTypeOf<Room[]>(),
  })
  expectTypeOf(query).toEqualTypeOf<Query<Room[]>>()
  expectTypeOf(query.refetch()).toEqualTypeOf<Promise<Ephemeral<Room[]>>>()
  expectTypeOf(client.fetch({ key, fetch: getRooms })).toEqualTypeOf<Promise<Room[]>>()
  if (query.state.isSuccess) expectTypeOf(query.state.value).toEqualTypeOf<Room[]>()
})

test('a paged query holds an array of pages', () => {
  const numbered = client.pagedQuery({
    key,
    firstPage: 1,
    fetch: async ({ page }) => ({ page }),
    nextPage: (last) => (last.page < 3 ? last.page + 1 : undefined),
  })
  expectTypeOf(numbered).toEqualTypeOf<PagedQuery<{ page: number }>>()
  const byCursor = client.pagedQuery({
    key,
    firstPage: null as string | null,
    fetch: ({ page }) => getPage(page),
    nextPage: (last) => last.next,
  })
  expectTypeOf(byCursor.state.value?.[0]?.rooms).toEqualTypeOf<Room[] | undefined>()
})

test('direct access is unknown until told', () => {
  expectTypeOf(client.getData(key)).toBeUnknown()
  expectTypeOf(client.getData<Room[]>(key)).toEqualTypeOf<Room[] | undefined>()
  client.setData<number>(key, (count = 0) => count + 1)
  const saved = client.optimistic(
    key,
    (rooms: Room[]) => rooms.slice(1),
    async () => 'saved',
  )
  expectTypeOf(saved).toEqualTypeOf<Promise<string>>()
})

test('wrong options do not compile', () => {
  // @ts-expect-error A key is an array.
  client.query({ key: 'rooms', fetch: getRooms })
  // @ts-expect-error The initial value has another type than the data.
  client.query({ key, fetch: getRooms, initial: 0 })
  // @ts-expect-error Only a watcher polls.
  client.fetch({ key, fetch: getRooms, interval: 1000 })
  // @ts-expect-error The limit belongs to the client.
  client.query({ key, fetch: getRooms, maxEntries: 1 })
})

test('the key of queryOptions carries the type of the data', () => {
  const rooms = queryOptions({ key, fetch: getRooms, interval: ({ value }) => value?.length ?? 1 })
  expectTypeOf(client.query(rooms)).toEqualTypeOf<Query<Room[]>>()
  expectTypeOf(client.fetch(rooms)).toEqualTypeOf<Promise<Room[]>>()
  expectTypeOf(client.getData(rooms.key)).toEqualTypeOf<Room[] | undefined>()
  client.setData(rooms.key, [])
  client.setData(rooms.key, (old) => old?.filter((room) => room.name))
  client.patch(rooms.key, (old) => old.filter((room) => room.name))
  client.patch({ key: rooms.key }, (old) => old.filter((room) => room.name))
  client.patch(key, (old: Room[]) => old)
  // @ts-expect-error The data has another type.
  client.setData(rooms.key, 1)
  // @ts-expect-error The updater returns another type.
  client.patch(rooms.key, (old) => old.length)
})

test('next and previous know the pages and the cursor', () => {
  const feed = queryOptions({
    key,
    firstPage: 1,
    fetch: async ({ page }) => ({ page }),
    next: ({ last, cursor, pages }) => (pages.length < last.page ? cursor + 1 : null),
    previous: ({ first }) => first.page - 1,
  })
  expectTypeOf(client.pagedQuery(feed)).toEqualTypeOf<PagedQuery<{ page: number }>>()
  expectTypeOf(client.fetch(feed)).toEqualTypeOf<Promise<{ page: number }[]>>()
  expectTypeOf(client.getData(feed.key)).toEqualTypeOf<{ page: number }[] | undefined>()
  const inline = client.pagedQuery({
    key,
    firstPage: null as string | null,
    fetch: ({ page }) => getPage(page),
    next: ({ last }) => last.next,
  })
  expectTypeOf(inline.state.value?.[0]?.rooms).toEqualTypeOf<Room[] | undefined>()
  expectTypeOf(client.fetch({ key, fetch: ({ signal }) => getRooms({ signal }) })).toEqualTypeOf<
    Promise<Room[]>
  >()
})

test('bound, clear can handle an event, and wrappers of the filter methods get a key', () => {
  expectTypeOf(client.clear.bind(client)).toExtend<(event: MouseEvent) => void>()
  expectTypeOf<Parameters<QueryClient['invalidate']>[0]>().toEqualTypeOf<QueryKey | undefined>()
  expectTypeOf<Parameters<QueryClient['dehydrate']>[0]>().toEqualTypeOf<QueryKey | undefined>()
  client.clear({ refetch: false })
  void client.invalidate({ key, exact: true })
})
