import { filter, map, pipe, split, take, toArray } from '@x/streams'
import { expect, test, vi } from 'vitest'
import { at, standUp, startServer } from '../../test/start-server.ts'

function read(response, count) {
  return toArray(
    pipe(
      response.body,
      split(),
      filter(Boolean),
      map((line) => JSON.parse(line)),
      take(count),
    ),
  )
}

function bookMinutes(store, count) {
  const minute = (index) => new Date(Date.parse(at('12:00')) + index * 60_000)
  for (let index = 0; index < count; index++) {
    store.book({ ...standUp, id: `b${index}`, start: minute(index), end: minute(index + 1) })
  }
}

const sequences = (changes) => changes.map((change) => change.sequence)
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index)

test('answers at once, and tells each change as it happens', async () => {
  const { send, book, cancel } = await startServer()
  const response = await send('changes')
  const booking = await (await book()).json()
  await cancel(booking.id)

  expect(response.headers.get('Content-Type')).toBe('application/x-ndjson')
  expect(await read(response, 2)).toMatchObject([
    { sequence: 1, type: 'booked', booking },
    { sequence: 2, type: 'cancelled', booking },
  ])
})

test('a reader that comes back gets all that it missed, then the rest, each once', async () => {
  const { send, store, book } = await startServer()
  bookMinutes(store, 30)
  const response = await send('changes?after=3')
  await book()
  expect(sequences(await read(response, 28))).toEqual(range(4, 31))
})

test.each(['changes', 'changes?after=999'])('%s starts with the last 20', async (path) => {
  const { send, store } = await startServer()
  bookMinutes(store, 25)
  expect(sequences(await read(await send(path), 20))).toEqual(range(6, 25))
})

test('nothing more is read for a reader that has left', async () => {
  const { send, store } = await startServer()
  const logged = vi.spyOn(console, 'error')
  await (await send('changes')).body.cancel()
  const reads = vi.spyOn(store, 'changesAfter')

  // The server hears of the leaving a moment later.
  await vi.waitFor(
    async () => {
      reads.mockClear()
      const id = crypto.randomUUID()
      store.book({ ...standUp, id, start: new Date(0), end: new Date(1) })
      store.cancel(id)
      await send('rooms')
      expect(reads).not.toHaveBeenCalled()
    },
    { timeout: 20_000 },
  )
  expect(logged).not.toHaveBeenCalled()
})
