// Usage: pnpm test:node <major version> [options for vitest]
// Runs the packages' tests on that version of Node, which comes from the npm registry.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { root } from './workspace.ts'

const [major = '', ...options] = process.argv.slice(2)
if (!/^\d+$/.test(major)) throw new RangeError(`The version must be a whole number, got "${major}"`)

const node = process.version.startsWith(`v${major}.`)
  ? ['node']
  : ['npx', '--yes', `--package=node@${major}`, '--', 'node']
const runNode = (...parameters: string[]): number => {
  const [command = '', ...rest] = [...node, ...parameters]
  return spawnSync(command, rest, { cwd: root, stdio: 'inherit' }).status ?? 1
}

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config=tooling/config/vitest.config.ts']
// Absolute, because vitest matches a relative path against each project's own folder.
const folders = [join(root, 'packages'), join(root, 'tooling/integration')]
process.exitCode =
  runNode(
    '--eval',
    `assert.match(process.version, /^v${major}\\./); console.log(process.version)`,
  ) || runNode(...vitest, '--project=!types', '--reporter=dot', ...folders, ...options)
