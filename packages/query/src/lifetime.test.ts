import { QueryClient } from '@x/query'
import { collectGarbage } from '@x/testing'
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

test('a query that is made, read and dropped is collected, options and all', async () => {
  const client = new QueryClient()
  client.setData(['held'], 1)
  const references = [['held'], ['unknown']].map((key) => {
    const fetch = async () => 1
    client.query({ key, fetch }).state
    return new WeakRef(fetch)
  })
  await collectGarbage()
  expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined])
  client.dispose()
})

test('the cache keeps the data of a query that has left, and not its functions', async () => {
  const client = new QueryClient()
  const use = async () => {
    const fetch = async () => 1
    const query = client.query({ key: ['key'], fetch, interval: 1000 })
    const stop = query.watch(() => {})
    await query.refetch()
    stop()
    return new WeakRef(fetch)
  }
  const reference = await use()
  await collectGarbage()
  expect(reference.deref()).toBeUndefined()
  expect(client.getData(['key'])).toBe(1)
  client.dispose()
})

test('evicted data is collected', async () => {
  const client = new QueryClient({ maxEntries: 1 })
  const reference = new WeakRef(await client.fetch({ key: [1], fetch: async () => ({}) }))
  client.setData([2], 2)
  await collectGarbage()
  expect(reference.deref()).toBeUndefined()
  client.dispose()
})

test('a script that fetches once exits without disposing', () => {
  const script = fileURLToPath(new URL('../test/fetch-once.ts', import.meta.url))
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--conditions=@x/source', '--import=tsx', script],
    { encoding: 'utf8', timeout: 50_000 },
  )
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: 'fetched\n' })
}, 60_000)
