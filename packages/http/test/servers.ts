import { serve } from '@x/testing'
import { buffer } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

/** Starts a server for the current test. */
export async function serveForTest(handle) {
  const server = await serve(handle)
  onTestFinished(server.close)
  return server
}

/**
 * `handle` gives each request to the next of `answers`, and to the last from then on. It records
 * the requests in `seen`, where `closed` resolves when the response has ended or been cut.
 */
export function scripted(...answers) {
  const seen = []
  const handle = async (request, response) => {
    const closed = new Promise((resolve) => response.on('close', resolve))
    const body = await buffer(request).catch(() => undefined)
    const { method, url, headers } = request
    seen.push({ method, url, headers, body, closed })
    answers[Math.min(seen.length, answers.length) - 1](response, seen.at(-1))
  }
  return { handle, seen }
}

/** Starts a `scripted` server for the current test. */
export async function scriptedServer(...answers) {
  const { handle, seen } = scripted(...answers)
  return { ...(await serveForTest(handle)), seen }
}

const JSON_TYPE = { 'Content-Type': 'application/json' }

export const reply =
  (status, headers = {}, body = undefined) =>
  (response) =>
    response.writeHead(status, headers).end(body)

export const json = (value, status = 200, headers = {}) =>
  reply(status, { ...JSON_TYPE, ...headers }, JSON.stringify(value))

export const silence = () => {}

export const cutBeforeBody = (response) => response.destroy()

export const cutDuringBody =
  (status = 200, headers = {}) =>
  (response) =>
    response
      .writeHead(status, { ...JSON_TYPE, ...headers })
      .write('{"a":', () => response.destroy())

export const stalledBody =
  (status = 200, headers = {}) =>
  (response) =>
    response.writeHead(status, { ...JSON_TYPE, ...headers }).write('{"a":')

export const endlessBody =
  (status = 200, headers = {}) =>
  (response) => {
    const pump = () =>
      response.write(Buffer.alloc(16_384, ' '), (error) => error || setImmediate(pump))
    response.writeHead(status, { ...JSON_TYPE, ...headers })
    pump()
  }

/** A `fetch` that hands `answer` each request and its number, from 1. For tests on fake timers. */
export function fakeFetch(answer) {
  const requests = []
  const fetch = async (input, init) => {
    const request = input instanceof Request ? input : new Request(input, init)
    return answer(request, requests.push(request))
  }
  return Object.assign(fetch, { requests })
}

/** What `promise` rejects with. */
export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  )
}

export function streamOf(...texts) {
  return new Blob(texts).stream()
}
