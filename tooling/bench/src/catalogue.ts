import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'

/** Each file in `suites/` is one suite. */
export const suiteNames = readdirSync(join(import.meta.dirname, 'suites'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => basename(file, '.ts'))

/** Where the rows of a suite's last whole run are kept. */
export function resultsFile(suite: string): string {
  return join(import.meta.dirname, `../../../.reports/bench/${suite}.json`)
}
