import { ESLint } from 'eslint'
import { expect, test } from 'vitest'
import { root } from './workspace.ts'

// The files are imaginary, so no TypeScript project knows them, and these rules need none.
const eslint = new ESLint({
  cwd: root,
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
  ruleFilter: ({ ruleId }) => ruleId.startsWith('no-restricted-'),
})

async function complaints(filePath, specifier) {
  const [result] = await eslint.lintText(`import '${specifier}'`, { filePath })
  return result.messages.map(({ ruleId }) => ruleId)
}

test.each([
  ['packages/core/src/a.ts', '@x/watchable'],
  ['packages/query/src/a.ts', '@x/http'],
  ['packages/task/src/a.ts', 'node:fs'],
  ['packages/task/src/a.ts', 'fs'],
  ['packages/retry/src/a.ts', '../../task/src/index.ts'],
  ['packages/react/src/a.ts', '@x/task'],
  ['packages/react/src/a.ts', './query/use-query.ts'],
  ['packages/react/src/task/a.ts', '@x/query'],
  ['packages/telescope/src/a.ts', 'idb-keyval'],
  ['packages/unlisted/src/a.ts', '@x/core'],
  ['apps/demo/src/a.ts', '@x/core/internal'],
])('%s may not import %s', async (file, specifier) => {
  expect(await complaints(file, specifier)).toEqual(['no-restricted-imports'])
})

test.each([
  ['packages/task/src/a.ts', '@x/retry'],
  ['packages/task/src/a.ts', '@x/core/internal'],
  ['packages/react/src/query/a.ts', '@x/ephemeral'],
  ['packages/telescope/src/node/a.ts', 'node:fs'],
  ['packages/core/src/a.test.ts', 'node:fs'],
])('%s may import %s', async (file, specifier) => {
  expect(await complaints(file, specifier)).toEqual([])
})
