import { temporaryFolder } from '@x/testing'
import { readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { expect, test } from 'vitest'
import { run } from '../src/run.ts'
import { copyRepository } from '../src/scratch-repository.ts'
import { packages, readManifest, root } from '../src/workspace.ts'

/** The packages whose manifest changes when one changeset is released in a scratch copy. */
async function release(name, bump) {
  const copy = temporaryFolder()
  await copyRepository(copy)
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'))
  const changesets = join(copy, '.changeset')
  for (const file of readdirSync(changesets))
    if (file.endsWith('.md')) rmSync(join(changesets, file))
  writeFileSync(join(changesets, 'change.md'), `---\n'${name}': ${bump}\n---\n\nA change.\n`)
  await run(copy, join(root, 'node_modules/.bin/changeset'), 'version')
  const manifestIn = (base, folder) => readManifest(join(base, relative(root, folder)))
  return packages
    .filter(({ folder }) => !isDeepStrictEqual(manifestIn(copy, folder), manifestIn(root, folder)))
    .map((changed) => changed.name)
}

test.each([
  ['@x/task', 'patch'],
  ['@x/interval', 'major'],
  ['@x/watchable', 'minor'],
  ['@x/core', 'minor'],
])('a changeset for %s (%s) bumps that package alone', async (name, bump) => {
  expect(await release(name, bump)).toEqual([name])
})

test('a major release of core takes its dependents along', async () => {
  expect(await release('@x/core', 'major')).toEqual(packages.map(({ name }) => name))
})
