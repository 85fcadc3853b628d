import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from './fixtures.ts'
import { serverEntry, serverEnv } from './rooms-server.ts'

function start(settings) {
  const env = { ...serverEnv, ...settings }
  const { status, stdout, stderr } = spawnSync(process.execPath, [serverEntry], {
    env,
    timeout: 60_000,
  })
  return { status, output: `${stdout}${stderr}` }
}

test('a busy port or a bad one gets one line that names PORT', ({ server }) => {
  const { port } = new URL(server.url)
  expect(start({ PORT: port, ROOMS_DB: server.file })).toEqual({
    status: 1,
    output: `Port ${port} is in use. Set PORT to another one.\n`,
  })
  expect(start({ PORT: 'http', ROOMS_DB: server.file })).toEqual({
    status: 1,
    output: 'PORT must be a whole number from 0 to 65535, got "http".\n',
  })
})

test('a file that is no database gets one line that names ROOMS_DB', ({ server }) => {
  const file = `${server.file}.txt`
  writeFileSync(file, 'Milk, eggs')
  expect(start({ PORT: '0', ROOMS_DB: file })).toEqual({
    status: 1,
    output: `Cannot use ${file}: file is not a database. Set ROOMS_DB to another file.\n`,
  })
  expect(readFileSync(file, 'utf8')).toBe('Milk, eggs')
})

test('Ctrl-C ends the server cleanly while a feed is open', async ({ server }) => {
  const feed = await fetch(`${server.url}/api/changes`)
  expect(feed.status).toBe(200)
  expect(await server.stop('SIGINT')).toBe(0)
})

test('pages are served by their folder, and only assets that exist are cached', async ({
  request,
}) => {
  const page = await request.get('/')
  const [asset] = /\/assets\/[\w-]+\.js/.exec(await page.text())
  const caching = async (path) => (await request.get(path)).headers()['cache-control']

  expect(await caching('/')).toBe('no-store')
  expect(await caching(asset)).toContain('immutable')
  expect(await caching('/assets/missing.js')).toBe('no-store')
  expect((await request.get('/gallery')).status()).toBe(200)
})
