import { AxeBuilder } from '@axe-core/playwright'
import { test as base, expect, type Page } from '@playwright/test'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { RoomsServer } from './rooms-server.ts'

export { expect }

interface Fixtures {
  /** Already started, on a new database. `page.goto('/')` goes to it. */
  server: RoomsServer
  /** Chromium logs every failed request as an error. A test that causes some calls this first. */
  allowFailedRequests: () => void
}

/** A test fails if any of its tabs logs an error or a warning, or the server does. */
export const test = base.extend<Fixtures & { consoleRules: { allowFailedRequests: boolean } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  server: async ({}, provide) => {
    const folder = mkdtempSync(join(tmpdir(), 'rooms-'))
    const server = new RoomsServer(join(folder, 'rooms.db'))
    await server.start()
    await provide(server)
    await server.stop()
    rmSync(folder, { recursive: true })
    expect(server.errors, "the server's log").toBe('')
  },

  baseURL: ({ server }, provide) => provide(server.url),

  // eslint-disable-next-line no-empty-pattern -- as above
  consoleRules: ({}, provide) => provide({ allowFailedRequests: false }),

  allowFailedRequests: ({ consoleRules }, provide) =>
    provide(() => {
      consoleRules.allowFailedRequests = true
    }),

  context: async ({ context, consoleRules }, provide) => {
    const complaints: string[] = []
    context.on('weberror', (error) => complaints.push(String(error.error())))
    context.on('console', (message) => {
      const text = message.text()
      if (consoleRules.allowFailedRequests && text.startsWith('Failed to load resource')) return
      if (message.type() === 'error' || message.type() === 'warning') complaints.push(text)
    })
    await provide(context)
    expect(complaints, "the browser's console").toEqual([])
  },
})

/** Fails if axe finds a violation on the page as it is now. */
export async function expectAccessible(page: Page): Promise<void> {
  // The pages have no frames, and the legacy mode spares axe a second tab.
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze()
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary ?? ''}`),
  )
  expect(found).toEqual([])
}
