import { execFile } from 'node:child_process'

/** A user's shell has none of what package managers and the test runner set for their children. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|command|execpath)|NODE_(PATH|ENV)$|VITEST|FORCE_COLOR)/.test(name),
  ),
)

/** Runs a command to its end and returns what it printed. If it fails, the error has all output. */
export function run(folder: string, command: string, ...parameters: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd: folder, env, timeout: 600_000, maxBuffer: 2 ** 26 }
    execFile(command, parameters, options, (error, output) => {
      if (error) reject(new Error(`${error.message}\n${output}`))
      else resolve(output)
    })
  })
}
