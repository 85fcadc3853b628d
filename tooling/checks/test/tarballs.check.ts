import { temporaryFolder } from '@x/testing'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { tarballOf } from '../src/pack.ts'
import { run } from '../src/run.ts'
import { packages } from '../src/workspace.ts'

async function unpack(subject) {
  const folder = temporaryFolder()
  await run(folder, 'tar', '-xzf', tarballOf(subject), '--strip-components=1')
  const read = (file) => readFileSync(join(folder, file), 'utf8')
  return { folder, read, files: readdirSync(folder, { recursive: true }) }
}

const tool = (...command) => run(join(import.meta.dirname, '..'), 'pnpm', 'exec', ...command)

describe.each(packages)('the tarball of $name', (subject) => {
  test('holds the build, types, README and licence, and no tests', async () => {
    const { files } = await unpack(subject)
    const built = subject.entries.flatMap((entry) => [`dist/${entry}.js`, `dist/${entry}.d.ts`])
    expect(files).toEqual(expect.arrayContaining(['README.md', 'LICENSE', ...built]))
    expect(files.filter((file) => /\.test|(^|\/)(test|fixtures)\b/.test(file))).toEqual([])
  })

  test('has source maps that resolve', async () => {
    const { folder, files, read } = await unpack(subject)
    const sources = files
      .filter((file) => file.endsWith('.js'))
      .flatMap((file) => {
        const map = join(dirname(file), /sourceMappingURL=(.+)/.exec(read(file))[1])
        return JSON.parse(read(map)).sources.map((source) => join(folder, dirname(map), source))
      })
    expect(sources).not.toEqual([])
    expect(sources.filter((source) => !existsSync(source))).toEqual([])
  })

  test('passes publint', async () => {
    expect(await tool('publint', '--strict', tarballOf(subject))).toContain('All good')
  })

  test('passes attw', async () => {
    // It exits with an error on any problem.
    const report = await tool(
      'attw',
      tarballOf(subject),
      '--profile=esm-only',
      '--no-definitely-typed',
    )
    expect(report).toContain(subject.name)
  })
})

test("the built entries of @x/react start with 'use client'", async () => {
  const react = packages.find(({ name }) => name === '@x/react')
  const { read } = await unpack(react)
  for (const entry of react.entries) expect(read(`dist/${entry}.js`)).toMatch(/^['"]use client['"]/)
})
