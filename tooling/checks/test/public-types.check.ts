import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'
import { temporaryFolder } from '@x/testing'
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, test } from 'vitest'
import { packages, specifierOf } from '../src/workspace.ts'

function reportOf(subject, entry) {
  const folder = temporaryFolder()
  const declarations = join(subject.folder, `dist/${entry}.d.ts`)
  const compilerOptions = { module: 'nodenext', lib: ['es2023', 'dom'], types: [], strict: true }
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(subject.folder, 'package.json'),
    configObject: {
      projectFolder: subject.folder,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [declarations] } },
      apiReport: {
        enabled: true,
        reportFileName: 'report',
        reportFolder: folder,
        reportTempFolder: folder,
        // A type that an export mentions is part of the promise, exported or not.
        includeForgottenExports: true,
      },
    },
  })
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = true),
  })
  return readFileSync(join(folder, 'report.api.md'), 'utf8')
}

const entries = packages.flatMap((subject) =>
  subject.entries.map((entry) => [specifierOf(subject, entry), subject, entry]),
)

test.each(entries)('%s has the types on record, documented', async (_name, subject, entry) => {
  const report = reportOf(subject, entry)
  // After a change that is meant, `pnpm api:update` writes the report again.
  await expect(report).toMatchFileSnapshot(`../api/${basename(subject.folder)}.${entry}.api.md`)
  // Of a function's overloads, or a type and a value with one name, each needs its comment.
  expect(report.match(/(?<=@public \(undocumented\)\n)export .*/g) ?? []).toEqual([])
  expect(report.match(/.*\bany\b.*/g) ?? []).toEqual([])
})
