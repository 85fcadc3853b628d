import { getRequestListener } from '@hono/node-server'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { createApp } from './app.ts'
import { openStore } from './open-store.ts'

async function main(): Promise<void> {
  const port = readPort()
  const store = openStore()
  const listener = getRequestListener(
    createApp(store, join(import.meta.dirname, '../client')).fetch,
  )
  const server = createServer((request, response) => void listener(request, response))

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((cause: unknown) => {
    const isBusy = cause instanceof Error && 'code' in cause && cause.code === 'EADDRINUSE'
    const problem = isBusy ? 'is in use' : `cannot be opened (${String(cause)})`
    throw new Error(`Port ${port} ${problem}. Set PORT to another one.`, { cause })
  })

  server.once('close', () => store[Symbol.dispose]())
  for (const signal of ['SIGINT', 'SIGTERM']) {
    // Not `once`: the terminal and the package manager may each send Ctrl-C.
    process.on(signal, () => server.close().closeAllConnections())
  }

  // With PORT=0 the system has chosen the port.
  const address = server.address()
  const actualPort = typeof address === 'object' && address ? address.port : port
  console.log(`Rooms is at http://127.0.0.1:${actualPort}`)
}

function readPort(): number {
  const text = process.env.PORT?.trim() || '4173'
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text)
  throw new RangeError(`PORT must be a whole number from 0 to 65535, got ${JSON.stringify(text)}.`)
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error)
  process.exitCode = 1
})
