// Writes the results of the last `pnpm bench` into docs/benchmarks.md and its chart.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { resultsFile, suiteNames } from './catalogue.ts'
import { drawChart } from './chart.ts'
import { describeFigures, round, type Row, type Verdict } from './row.ts'

const root = join(import.meta.dirname, '../../..')
const suites = suiteNames.map((name) => ({
  name,
  rows: JSON.parse(readFileSync(resultsFile(name), 'utf8')) as Row[],
}))

function describeTarget({ of, to, ratio, atMost }: Verdict): string {
  const text = `${of} ÷ ${to} = ${round(ratio)}, at most ${round(atMost)}`
  return ratio <= atMost ? text : `**Missed:** ${text}`
}

const tables = suites.flatMap(({ name, rows }) => [
  `### ${name}\n`,
  '| Work | Figures | Target |',
  '| --- | --- | --- |',
  ...rows.map((row) => {
    const cells = [[row.name], describeFigures(row), row.verdicts.map(describeTarget)]
    return `| ${cells.map((lines) => lines.join('<br>')).join(' | ')} |`
  }),
  '',
])
const page = join(root, 'docs/benchmarks.md')
const generated = /(?<=<!-- results -->\n).*(?=<!-- end of results -->)/s
writeFileSync(
  page,
  readFileSync(page, 'utf8').replace(generated, () => `\n${tables.join('\n')}\n`),
)

// Other targets compare one of our sizes with another, and say nothing of a peer.
const { devDependencies } = JSON.parse(
  readFileSync(join(import.meta.dirname, '../package.json'), 'utf8'),
) as { devDependencies: Record<string, string> }
const isPeer = (name: string): boolean =>
  name === 'readline' || (name in devDependencies && !name.startsWith('@x/'))

const bars = suites.flatMap(({ rows }) =>
  rows.flatMap(({ name, verdicts }) =>
    verdicts
      .filter(({ to }) => isPeer(to))
      .map(({ of, to, ratio }) => ({
        label: [name, of.startsWith('@x/') ? [] : of, to].flat().join(' · '),
        ratio,
      })),
  ),
)
writeFileSync(join(root, 'docs/benchmarks.svg'), drawChart(bars))
