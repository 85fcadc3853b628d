import { chromium, type Browser } from '@playwright/test'
import { build } from 'esbuild'
import type { RequestListener } from 'node:http'
import { findChromium } from './find-chromium.ts'
import { serve, type LocalServer } from './serve.ts'

export { findChromium }
export type { Browser, BrowserContext, Page } from '@playwright/test'

/** Starts a real, headless Chromium. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch(findChromium())
}

/**
 * Serves a page at `/` that runs the module `entry`, bundled from source. The module's exports are
 * the page's `globalThis.app`. Other paths go to `handle`.
 */
export async function servePage(
  entry: string,
  handle: RequestListener = (_request, response) => response.writeHead(404).end(),
): Promise<LocalServer> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    globalName: 'app',
    target: 'es2022',
    jsx: 'automatic',
    conditions: ['@x/source'],
  })
  const page = '<!doctype html><link rel="icon" href="data:,"><div id="root"></div>'
  return serve((request, response) => {
    if (request.url === '/') {
      response.setHeader('Content-Type', 'text/html; charset=utf-8')
      response.end(`${page}<script src="/app.js"></script>`)
    } else if (request.url === '/app.js') {
      response.setHeader('Content-Type', 'text/javascript; charset=utf-8')
      response.end(outputFiles[0]?.contents)
    } else {
      handle(request, response)
    }
  })
}
