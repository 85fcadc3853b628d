import { TimeoutError } from '@x/core'
import { deferred } from '@x/core/internal'
import { ApiClient, DebugLink, HttpError, NetworkError, RetryLink } from '@x/http'
import { CacheLink } from '@x/http/cache'
import { collectGarbage } from '@x/testing'
import jsonServer from 'json-server'
import { getEventListeners } from 'node:events'
import { Readable } from 'node:stream'
import { describe, expect, test, vi } from 'vitest'
import {
  cutBeforeBody,
  failureOf,
  fakeFetch,
  json,
  reply,
  scriptedServer,
  serveForTest,
  silence,
  stalledBody,
  streamOf,
} from '../test/servers.ts'

const baseUrl = 'https://api.test'
const never = () => new Promise<never>(() => {})

describe('requests', () => {
  test('a subclass creates, reads, changes and deletes on json-server', async () => {
    const { url } = await serveForTest(jsonServer.create().use(jsonServer.router({ posts: [] })))
    class Blog extends ApiClient {
      constructor() {
        super({ baseUrl: url })
      }
      write = (title) => this.post('/posts', { json: { title } })
    }
    const blog = new Blog()
    const params = { id: 1 }

    expect(await blog.write('a & b')).toEqual({ id: 1, title: 'a & b' })
    await blog.write('c')
    expect(await blog.get('/posts', { query: { title: 'a & b' } })).toHaveLength(1)
    expect(await blog.get('/posts', { query: { id: [1, 2] } })).toHaveLength(2)
    expect(await blog.put('/posts/:id', { params, json: { a: 1 } })).toEqual({ id: 1, a: 1 })
    expect(await blog.patch('/posts/:id', { params, json: { b: 2 } })).toEqual({
      id: 1,
      a: 1,
      b: 2,
    })
    await blog.delete('/posts/:id', { params })
    await expect(blog.get('/posts/:id', { params })).rejects.toMatchObject({ status: 404 })
  })

  test('headers of a request replace the defaults, for that request alone', async () => {
    const { url, seen } = await scriptedServer(reply(204))
    const api = new ApiClient({ baseUrl: url, headers: { 'X-A': '1', 'X-B': '1' } })
    await api.get('/', { headers: [['x-b', '2']] })
    await api.get('/')
    expect(seen.map(({ headers }) => headers['x-a'] + headers['x-b'])).toEqual(['12', '11'])
  })

  test.each([null, 0, '', false])('sends %j as JSON', async (value) => {
    const { url, seen } = await scriptedServer(reply(204))
    await new ApiClient().post(url, { json: value })
    expect(String(seen[0].body)).toBe(JSON.stringify(value))
    expect(seen[0].headers['content-type']).toBe('application/json')
  })

  test('keeps a chosen Content-Type for JSON, and writes the method in capitals', async () => {
    const { url, seen } = await scriptedServer(reply(204))
    const headers = { 'content-type': 'application/merge-patch+json' }
    await new ApiClient().send(url, { method: 'patch', json: {}, headers })
    expect(seen[0]).toMatchObject({ method: 'PATCH', headers })
  })

  test.each([
    ['a Blob', () => new Blob(['ab', 'c'])],
    ['a web stream', () => streamOf('ab', 'c')],
    [
      'an async iterable',
      () => ({
        async *[Symbol.asyncIterator]() {
          yield Buffer.from('abc')
        },
      }),
    ],
    ['a Node stream', () => Readable.from([Buffer.from('ab'), Buffer.from('c')])],
  ])('uploads %s', async (_name, makeBody) => {
    const { url, seen } = await scriptedServer(reply(500))
    const error = await failureOf(new ApiClient().post(url, { body: makeBody() }))
    expect(error).toBeInstanceOf(HttpError)
    expect(String(seen[0].body)).toBe('abc')
  })

  test('uploads FormData, even if the default Content-Type is JSON', async () => {
    const { url, seen } = await scriptedServer(reply(204))
    const body = new FormData()
    body.set('file', new Blob(['abc']), 'a.txt')
    await new ApiClient({ headers: { 'Content-Type': 'application/json' } }).post(url, { body })
    const form = await new Response(seen[0].body, { headers: seen[0].headers }).formData()
    expect(await form.get('file').text()).toBe('abc')
  })

  test.each([
    ['application/json', { body: new URLSearchParams('a=1') }, 'application/x-www-form-urlencoded'],
    ['application/x-www-form-urlencoded', { json: 1 }, 'application/json'],
    ['application/vnd.api+json', { json: 1 }, 'application/vnd.api+json'],
    ['application/json', { body: '1' }, 'application/json'],
  ])('a default Content-Type of %s labels only what it can: %j', async (type, options, sent) => {
    const { url, seen } = await scriptedServer(reply(204))
    await new ApiClient({ headers: { 'Content-Type': type } }).post(url, options)
    expect(seen[0].headers['content-type'].split(';')[0]).toBe(sent)
  })

  test('follows a redirect, unless told otherwise', async () => {
    const target = await scriptedServer(json('moved'))
    const { url } = await scriptedServer(reply(307, { Location: target.url }))
    const api = new ApiClient({ headers: { Authorization: 'a', 'X-Api-Key': 'b' } })
    expect(await api.post(url, { json: 1 })).toBe('moved')
    expect(String(target.seen[0].body)).toBe('1')
    // What the README warns of.
    expect(target.seen[0].headers).toMatchObject({ 'x-api-key': 'b' })
    expect(target.seen[0].headers).not.toHaveProperty('authorization')
    expect((await api.send(url, { redirect: 'manual' })).status).toBe(307)
    await expect(api.get(url, { redirect: 'error' })).rejects.toThrow(NetworkError)
  })

  test('send resolves with the response whatever its status', async () => {
    const { url } = await scriptedServer(json('no', 500))
    const response = await new ApiClient().send(url, { signal: new AbortController().signal })
    expect(response).toMatchObject({ status: 500, url: `${url}/`, redirected: false })
    expect(await response.json()).toBe('no')
  })

  test('looks the global fetch up when it is used', async () => {
    const api = new ApiClient({ baseUrl })
    vi.stubGlobal('fetch', async () => Response.json(1))
    expect(await api.get('/')).toBe(1)
  })
})

describe('links', () => {
  test('run in order on the way out and in reverse on the way back', async () => {
    const order = []
    const step = (name) => async (request, next) => {
      order.push(`${name} out`)
      const response = await next(request)
      order.push(`${name} back`)
      return response
    }
    const fetch = fakeFetch(() => Response.json(order.push('fetch')))
    await new ApiClient({ baseUrl, fetch, links: [step('a'), { handle: step('b') }] }).get('/')
    expect(order).toEqual(['a out', 'b out', 'fetch', 'b back', 'a back'])
  })

  test('may answer by themselves, and what they throw is untouched', async () => {
    const answering = new ApiClient({ baseUrl, links: [async () => Response.json(1)] })
    expect(await answering.get('/')).toBe(1)
    const throwing = new ApiClient({ baseUrl, links: [() => Promise.reject(0)] })
    await expect(throwing.get('/')).rejects.toBe(0)
  })

  test('pass on a reason phrase that is not ASCII', async () => {
    const { url } = await serveForTest(({ socket }) =>
      socket.end('HTTP/1.1 200 Успех\r\nCache-Control: max-age=99\r\nConnection: close\r\n\r\nok'),
    )
    const { statusText } = await fetch(url)
    const links = [new CacheLink(), new RetryLink(), new DebugLink({ log() {}, bodies: true })]
    const api = new ApiClient({ links })
    expect(await (await api.get(url)).text()).toBe('ok')
    const response = await api.send(url, { signal: new AbortController().signal })
    expect([response.statusText, await response.text()]).toEqual([statusText, 'ok'])
  })

  test('findLink finds the first link of a type', () => {
    class QuietLink extends DebugLink {}
    const link = new QuietLink()
    const api = new ApiClient({ links: [never, link, new DebugLink()] })
    expect(api.findLink(DebugLink)).toBe(link)
    expect(api.findLink(RetryLink)).toBeUndefined()
  })
})

describe('timeouts', () => {
  test('covers a stalled body, alongside a signal, and closes the connection', async () => {
    const { url, seen } = await scriptedServer(stalledBody())
    const { signal } = new AbortController()
    const { promise: headers, resolve } = deferred()
    const fetch = (...input) => globalThis.fetch(...input).finally(resolve)
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const failure = failureOf(new ApiClient({ fetch, timeout: 50 }).get(url, { signal }))
    await headers
    await vi.advanceTimersByTimeAsync(50)
    expect(await failure).toBeInstanceOf(TimeoutError)
    expect(getEventListeners(signal, 'abort')).toEqual([])
    await seen[0].closed
  })
})

describe('aborting', () => {
  test('rejects with the reason and closes the connection', async () => {
    const controller = new AbortController()
    const { url, seen } = await scriptedServer(() => controller.abort('enough'))
    await expect(new ApiClient().get(url, { signal: controller.signal })).rejects.toBe('enough')
    await seen[0].closed
  })

  test.each(['get', 'send'])('%s releases a response that comes too late', async (method) => {
    const controller = new AbortController()
    const cancel = vi.fn()
    const fetch = async () => {
      controller.abort('enough')
      return new Response(new ReadableStream({ cancel }))
    }
    const result = new ApiClient({ baseUrl, fetch })[method]('/', { signal: controller.signal })
    await expect(result).rejects.toBe('enough')
    await vi.waitFor(() => expect(cancel).toHaveBeenCalled())
  })

  test('cancels a body that knows nothing of the signal', async () => {
    const controller = new AbortController()
    const cancel = vi.fn()
    const source = { cancel, pull: () => controller.abort('enough') }
    const fetch = async () => new Response(new ReadableStream(source, { highWaterMark: 0 }))
    const result = new ApiClient({ baseUrl, fetch }).get('/', { signal: controller.signal })
    await expect(result).rejects.toBe('enough')
    expect(cancel).toHaveBeenCalled()
  })

  const copying = (request, next) => next(new Request(request))

  test('reaches fetch through copies of the request, after a collection', async () => {
    const controller = new AbortController()
    const { url, seen } = await scriptedServer(silence)
    const api = new ApiClient({ links: [copying, copying, new RetryLink(), copying, copying] })
    const failure = failureOf(api.get(url, { signal: controller.signal }))
    await vi.waitFor(() => expect(seen).toHaveLength(1))
    await collectGarbage()
    controller.abort('enough')
    expect(await failure).toBe('enough')
    await seen[0].closed
  })

  test.each([[[]], [[copying, new RetryLink()]]])('ends the open body of send', async (links) => {
    const controller = new AbortController()
    const { url, seen } = await scriptedServer(stalledBody())
    const api = new ApiClient({ links })
    const reader = (await api.send(url, { signal: controller.signal })).body.getReader()
    await reader.read()
    await collectGarbage()
    controller.abort('enough')
    await expect(reader.read()).rejects.toBe('enough')
    await seen[0].closed
  })

  test('send stops listening when the body is read, cancelled, or short and unread', async () => {
    const { signal } = new AbortController()
    const { url, seen } = await scriptedServer(json(1), json(2), stalledBody())
    const api = new ApiClient()
    await (await api.send(url, { signal })).json()
    await api.send(url, { signal })
    await (await api.send(url, { signal })).body.cancel()
    await seen[2].closed
    await vi.waitFor(() => expect(getEventListeners(signal, 'abort')).toEqual([]))
  })
})

describe('bad arguments', () => {
  test.each([
    [{ timeout: -1 }, 'timeout must be a number of at least 0, got -1'],
    [{ maxBodySize: 1.5 }, 'maxBodySize must be a whole number of at least 0, got 1.5'],
    [{ fetch: 1 }, 'fetch must be a function, got 1'],
    [{ links: [undefined] }, 'links[0] or its handle must be a function, got undefined'],
    [{ headers: { Authorization: 'hunter2\nx' } }, /^headers must be valid(?!.*hunter2)/s],
  ])('the constructor refuses %j', (options, message) => {
    expect(() => new ApiClient(options)).toThrow(message)
  })

  test.each([
    [{ timeout: NaN }, 'timeout must be'],
    [{ maxBodySize: -1 }, 'maxBodySize must be'],
    [{ schema: {} }, 'schema'],
    [{ signal: new AbortController() }, 'signal must be an AbortSignal'],
    [{ json: 1, body: '1' }, 'json must'],
    [{ body: { a: 1 } }, 'body must be given as json'],
    [{ body: [1] }, 'body must be given as json'],
    [{ json: () => 1 }, 'json must be serializable'],
  ])('a call refuses %j at once', (options, message) => {
    expect(() => new ApiClient({ baseUrl }).post('/', options)).toThrow(message)
  })

  test('options that fetch refuses are no network error', async () => {
    const { url } = await scriptedServer(cutBeforeBody)
    await expect(new ApiClient().get(url, { body: 'a' })).rejects.toThrow(TypeError)
  })
})
