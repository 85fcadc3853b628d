import { temporaryFolder } from '@x/testing'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { examplesIn, unprinted, writeRunnable } from '../src/examples.ts'
import { tarballOf } from '../src/pack.ts'
import { run } from '../src/run.ts'
import { copyRepository } from '../src/scratch-repository.ts'
import { typeCheck } from '../src/type-check.ts'
import { packages, peersOf, specifierOf } from '../src/workspace.ts'

const named = (name) => packages.find((candidate) => candidate.name === name)
const installCommands = {
  npm: ['install', '--no-audit', '--no-fund', '--prefer-offline'],
  pnpm: ['add', '--prefer-offline'],
}

function emptyProject() {
  const folder = temporaryFolder()
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  return folder
}

async function install(manager, names) {
  const folder = emptyProject()
  const sources = names.flatMap((name) =>
    // What any React application has.
    name === 'react'
      ? ['react@19', 'react-dom@19', '@types/react@19', '@types/react-dom@19']
      : tarballOf(named(name)),
  )
  await run(folder, manager, ...installCommands[manager], ...sources)
  return folder
}

async function expectFirstExampleToRun(subject, folder) {
  const [example] = examplesIn(join(subject.folder, 'README.md'))
  writeRunnable(example, join(folder, 'example.js'))
  const output = await run(folder, 'node', 'example.js')
  expect(output).not.toBe('')
  expect(unprinted(example, output)).toEqual([])
}

async function expectOneCopy(folder, specifier) {
  const script = `
    const required = require('${specifier}')
    import('${specifier}').then((imported) => {
      const names = Object.keys(imported)
      console.log(names.length > 0 && names.every((name) => required[name] === imported[name]))
    })`
  writeFileSync(join(folder, 'both.cjs'), script)
  expect(await run(folder, 'node', 'both.cjs')).toBe('true\n')
}

describe.each(packages)('$name', (subject) => {
  test.each(['npm', 'pnpm'])('runs with only its peers, installed by %s', async (manager) => {
    const needed = [subject.name, ...peersOf(subject.name)]
    const folder = await install(manager, needed)
    const present = packages.filter(({ name }) => existsSync(join(folder, 'node_modules', name)))
    expect(present.filter(({ name }) => !needed.includes(name))).toEqual([])
    await expectFirstExampleToRun(subject, folder)
    await expectOneCopy(folder, subject.name)
  })

  test('every entry loads both ways, and type-checks in a plain project', async () => {
    const folder = await install('npm', [
      subject.name,
      ...peersOf(subject.name, { optional: true }),
    ])
    const specifiers = subject.entries.map((entry) => specifierOf(subject, entry))
    for (const specifier of specifiers) await expectOneCopy(folder, specifier)

    const [example] = examplesIn(join(subject.folder, 'README.md'))
    const reexports = specifiers.map((from, index) => `export * as entry${index} from '${from}'`)
    const files = {
      [`example.${example.extension}`]: example.code,
      'imported.ts': reexports.join('\n'),
      'required.cts': reexports.join('\n'),
    }
    for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, name), code)
    for (const compiler of ['typescript-5.9', 'typescript']) {
      for (const [module, moduleResolution] of [
        ['nodenext', 'nodenext'],
        ['esnext', 'bundler'],
      ]) {
        const options = { module, moduleResolution, lib: ['es2022', 'dom'], types: [] }
        expect(await typeCheck(folder, Object.keys(files), options, compiler)).toBe('')
      }
    }
  })
})

test('a package installs from a git URL and runs', async () => {
  const repository = temporaryFolder()
  const commit = await copyRepository(repository)
  const url = `git+${pathToFileURL(repository).href}`
  const names = ['@x/core', '@x/retry']
  const pathOf = (name) => `path:/packages/${name.split('/')[1]}`

  const folder = emptyProject()
  const onlyBuiltDependencies = names.map((name) => `${name}@${url}#${commit}&${pathOf(name)}`)
  writeFileSync(join(folder, 'pnpm-workspace.yaml'), JSON.stringify({ onlyBuiltDependencies }))
  await run(folder, 'pnpm', 'add', ...names.map((name) => `${url}#${pathOf(name)}`))
  await expectFirstExampleToRun(named('@x/retry'), folder)
})
