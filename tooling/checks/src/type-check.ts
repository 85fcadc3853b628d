import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { run } from './run.ts'

/** Type-checks files as a user's strict project would. Rejects with the compiler's errors. */
export function typeCheck(
  folder: string,
  files: string[],
  options: Record<string, unknown>,
  compiler: 'typescript' | 'typescript-5.9' = 'typescript',
): Promise<string> {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    jsx: 'react-jsx',
    moduleDetection: 'force',
    // The compiler's own files; the packages' declarations are checked.
    skipDefaultLibCheck: true,
    ...options,
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }))
  return run(folder, 'node', createRequire(import.meta.url).resolve(`${compiler}/bin/tsc`))
}
