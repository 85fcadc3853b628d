import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { runCacheSuite } from '../../test/cache-suite.ts'

test('passes 125 or more of http-cache-tests, and the docs list exactly the rest', async () => {
  const { passed, failed } = await runCacheSuite()
  expect(passed.length + failed.length).toBe(147)
  expect(passed.length).toBeGreaterThanOrEqual(125)

  const page = readFileSync(new URL('../../docs/cache.md', import.meta.url), 'utf8')
  const section = page.slice(page.indexOf('## Conformance'))
  const listed = [...section.matchAll(/^\| `(.+?)` +\| \S/gm)].map(([, id]) => id)
  expect(listed.sort()).toEqual(failed.sort())
  expect(section).toContain(`passes ${passed.length} of the 147`)
}, 120_000)
