import { ApiClient } from '@x/http'
import { CacheLink } from '@x/http/cache'
import { serve } from '@x/testing'
import { getResults, runTests } from 'http-cache-tests/client/runner.mjs'
import handleConfig from 'http-cache-tests/server/handle-config.mjs'
import handleState from 'http-cache-tests/server/handle-state.mjs'
import handleTest from 'http-cache-tests/server/handle-test.mjs'
import suites from 'http-cache-tests/tests/index.mjs'

const handlers = { config: handleConfig, state: handleState, test: handleTest }

/** Runs `http-cache-tests` over a `CacheLink`, and sorts the required tests by their result. */
export async function runCacheSuite() {
  // The suite's own server would listen on every interface.
  const server = await serve((request, response) => {
    const [, kind, ...segments] = request.url.split('?')[0].split('/')
    handlers[kind](segments, request, response)
  })
  const all = new Map(suites.flatMap((suite) => suite.tests).map((test) => [test.id, test]))
  const required = [...all.values()].filter(
    (test) => !test.browser_skip && (test.kind ?? 'required') === 'required',
  )
  // Only these and what they depend on count, and each further hundred would add its pauses.
  const needed = new Set(required)
  for (const test of needed) for (const id of test.depends_on ?? []) needed.add(all.get(id))

  const api = new ApiClient({ baseUrl: server.url, links: [new CacheLink()] })
  try {
    const send = (url, init) => api.send(url, init)
    await runTests([{ tests: [...needed] }], send, true, server.url, 100)
  } finally {
    await server.close()
  }

  const results = getResults()
  const passes = (id) => results[id] === true && (all.get(id).depends_on ?? []).every(passes)
  const ids = required.map((test) => test.id)
  return { passed: ids.filter(passes), failed: ids.filter((id) => !passes(id)) }
}
