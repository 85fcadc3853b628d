import { once } from 'node:events'
import { get } from 'node:http'
import { expect, test } from 'vitest'
import { startServer } from '../../test/start-server.ts'

test.each(['https://example.com', 'http://127.0.0.1:1', 'null'])(
  'a write from the origin %s is refused',
  async (Origin) => {
    const { book, cancel, stored } = await startServer()
    const { id } = await (await book()).json()

    expect((await book({ roomId: 'nook' }, { Origin })).status).toBe(403)
    expect((await cancel(id, { Origin })).status).toBe(403)
    expect(await stored()).toMatchObject([{ id }])
  },
)

test('a write from its own origin is let in', async () => {
  const { book, url } = await startServer()
  expect((await book({}, { Origin: url })).status).toBe(201)
})

test.each([
  ['example.com', '/api/rooms', 403],
  ['example.com', '/', 403],
  ['localhost.example.com', '/api/rooms', 403],
  ['127.0.0.1.example.com:4173', '/api/rooms', 403],
  ['localhost:4173', '/api/rooms', 200],
])('Host: %s at %s gets %i', async (Host, path, status) => {
  const { url } = await startServer()
  // fetch does not let its caller set Host.
  const [response] = await once(get(url + path, { headers: { Host } }), 'response')
  response.resume()
  expect(response.statusCode).toBe(status)
})
