import { describe, expect, test } from 'vitest'
import { at, standUp, startServer } from '../../test/start-server.ts'

const key = (value) => ({ 'Idempotency-Key': value })

describe('booking', () => {
  test('of 50 requests at once for one slot, one is booked and the rest get the clash', async () => {
    const { book, stored } = await startServer()
    const responses = await Promise.all(
      Array.from({ length: 50 }, (_, index) => book({ title: `Team ${index}` })),
    )
    const refused = responses.filter((response) => response.status === 409)
    const [winner, ...others] = await stored()

    expect(others).toEqual([])
    expect(responses.filter((response) => response.status === 201)).toHaveLength(1)
    expect(await Promise.all(refused.map((response) => response.json()))).toEqual(
      Array(49).fill({ message: `Loft is taken by “${winner.title}”.`, clash: winner }),
    )
  })

  test.each([
    ['the hour after', { start: at('10:00'), end: at('11:00') }, 201],
    ['the hour before', { start: at('08:00'), end: at('09:00') }, 201],
    ['another room', { roomId: 'nook' }, 201],
    ['its last minute', { start: at('09:59'), end: at('11:00') }, 409],
    ['a part of it', { start: at('09:15'), end: at('09:30') }, 409],
    ['more than all of it', { start: at('08:00'), end: at('11:00') }, 409],
    ['that hour, by another offset', { start: '2020-03-02T14:30:00+05:30' }, 409],
  ])('beside 9:00–10:00, asking for %s', async (_name, changes, status) => {
    const { book, stored } = await startServer()
    await book()
    expect((await book(changes)).status).toBe(status)
    expect(await stored()).toHaveLength(status === 201 ? 2 : 1)
  })

  test.each([
    '<img src=x onerror=alert(1)>',
    "Zoë's 会議 🎉",
    "'); DROP TABLE bookings; --",
    '007',
  ])('the title %s is stored as it is', async (title) => {
    const { book, stored } = await startServer()
    await book({ title })
    expect(await stored()).toMatchObject([{ title }])
  })

  test('a booking over midnight is listed on both days', async () => {
    const { book, stored } = await startServer()
    await book({ start: at('23:00'), end: '2020-03-03T01:00:00Z' })
    expect(await stored()).toHaveLength(1)
    expect(await stored('2020-03-03T00:00:00Z', '2020-03-04T00:00:00Z')).toHaveLength(1)
  })

  test('cancelling frees the slot, and can be repeated', async () => {
    const { book, cancel, store } = await startServer()
    await book({}, key('a'))
    expect([(await cancel('a')).status, (await cancel('a')).status]).toEqual([204, 204])
    expect((await book()).status).toBe(201)
    expect(store.changesAfter(0).map(({ type }) => type)).toEqual(['booked', 'cancelled', 'booked'])
    expect((await cancel('b')).status).toBe(404)
  })
})

describe('Idempotency-Key', () => {
  test('a retry after a cut connection leaves one booking', async () => {
    const { book, stored } = await startServer()
    await expect(book({}, { ...key('a'), Trouble: 'cut' })).rejects.toThrow('fetch failed')
    expect(await stored()).toHaveLength(1)

    const retried = await book({}, key('a'))
    expect(retried.status).toBe(201)
    expect(await stored()).toEqual([await retried.json()])
  })

  test('a late repeat does not bring a cancelled booking back', async () => {
    const { book, cancel, stored } = await startServer()
    await book({}, key('a'))
    await cancel('a')
    await book({}, key('a'))
    expect(await stored()).toEqual([])
  })

  test('cannot be used for another booking', async () => {
    const { book, stored } = await startServer()
    await book({}, key('a'))
    expect((await book({ roomId: 'nook' }, key('a'))).status).toBe(422)
    expect(await stored()).toEqual([{ id: 'a', ...standUp }])
  })

  test('can be tried again after a clash has gone', async () => {
    const { book, cancel } = await startServer()
    await book({}, key('a'))
    expect((await book({}, key('b'))).status).toBe(409)
    await cancel('a')
    expect((await book({}, key('b'))).status).toBe(201)
  })
})

describe('bad input gets a 4xx that names the cause, and nothing is stored', () => {
  const large = JSON.stringify({ ...standUp, notes: 'x'.repeat(64_000) })
  const chunked = {
    method: 'POST',
    duplex: 'half',
    headers: { 'Content-Type': 'application/json' },
  }

  test.each([
    ['broken JSON', (s) => s.post('bookings', '{"title":'), 400, 'not valid JSON'],
    ['no body', (s) => s.post('bookings', ''), 400, 'not valid JSON'],
    ['Latin-1', (s) => s.post('bookings', Buffer.from('{"title":"ë"}', 'latin1')), 400, 'UTF-8'],
    ['a list', (s) => s.post('bookings', '[]'), 400, 'must be a JSON object'],
    ['a form', (s) => s.book({}, { 'Content-Type': 'text/plain' }), 415, 'application/json'],
    ['a body over 64 kB', (s) => s.post('bookings', large), 413, '64 kB'],
    [
      'a chunked body over 64 kB',
      (s) => s.send('bookings', { ...chunked, body: new Blob([large]).stream() }),
      413,
      '64 kB',
    ],
    ['an end before its start', (s) => s.book({ end: at('08:00') }), 422, 'end must be after'],
    ['no length', (s) => s.book({ end: at('09:00') }), 422, 'end must be after'],
    ['a year', (s) => s.book({ end: '2021-03-02T09:00:00Z' }), 422, '24 hours'],
    ['an unknown room', (s) => s.book({ roomId: 'attic' }), 422, 'no room “attic”'],
    ['no title', (s) => s.book({ title: undefined }), 400, 'title is required'],
    ['a blank title', (s) => s.book({ title: '  ' }), 400, 'title must not be empty'],
    ['a long title', (s) => s.book({ title: 'x'.repeat(81) }), 400, 'title must be at most 80'],
    ['a NUL in the title', (s) => s.book({ title: 'a\0b' }), 400, 'control characters'],
    ['a time with no offset', (s) => s.book({ start: '2020-03-02T09:00:00' }), 400, 'start must'],
    ['31 February', (s) => s.book({ start: '2020-02-31T09:00:00Z' }), 400, 'start must'],
    ['a word for a time', (s) => s.book({ end: 'noon' }), 400, 'end must be a time'],
    ['a key with a slash', (s) => s.book({}, key('a/b')), 400, 'Idempotency-Key must'],
    ['a list with no range', (s) => s.send('bookings'), 400, 'from is required'],
    ['a feed after a word', (s) => s.send('changes?after=x'), 400, 'after must be a whole number'],
    ['GraphQL with no query', (s) => s.post('graphql', '{}'), 400, 'query is required'],
    ['an unknown path', (s) => s.send('desks'), 404, '/api/desks'],
  ])('%s', async (_name, send, status, cause) => {
    const server = await startServer()
    const response = await send(server)
    expect(await response.json()).toEqual({ message: expect.stringContaining(cause) })
    expect(response.status).toBe(status)
    expect(server.store.changesAfter(0)).toEqual([])
    expect(await server.stored()).toEqual([])
  })
})

describe('room search', () => {
  const query = `query ($name: String, $minSeats: Int, $equipment: [Equipment!]) {
    rooms(name: $name, minSeats: $minSeats, equipment: $equipment) { id }
  }`

  test.each([
    [{ name: ' HOUSE' }, ['boathouse', 'greenhouse']],
    [{ minSeats: 12 }, ['atrium', 'boathouse']],
    [{ equipment: ['screen', 'whiteboard'] }, ['atrium', 'greenhouse']],
    [{ name: 'o', minSeats: 4, equipment: ['video'] }, ['boathouse', 'loft']],
    [{ name: '%' }, []],
  ])('%j finds %j', async (variables, ids) => {
    const { post, send } = await startServer()
    const posted = await post('graphql', JSON.stringify({ query, variables }))
    const got = await send(
      `graphql?${new URLSearchParams({ query, variables: JSON.stringify(variables) })}`,
    )
    const answer = { data: { rooms: ids.map((id) => ({ id })) } }
    expect([await posted.json(), await got.json()]).toEqual([answer, answer])
  })
})

test('a request that asks for a 503 gets one, and stores nothing', async () => {
  const { book, stored } = await startServer()
  expect((await book({}, { Trouble: 'other, unavailable' })).status).toBe(503)
  expect(await stored()).toEqual([])
})
