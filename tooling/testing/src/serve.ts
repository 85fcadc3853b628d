import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'

export interface LocalServer {
  /** The origin, such as `http://127.0.0.1:49152`. */
  readonly url: string
  readonly server: Server
  /** Cuts open connections too. */
  readonly close: () => Promise<void>
}

/** Starts an HTTP server on a free port of 127.0.0.1. */
export async function serve(handle: RequestListener): Promise<LocalServer> {
  const server = createServer(handle).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        server.closeAllConnections()
      }),
  }
}
