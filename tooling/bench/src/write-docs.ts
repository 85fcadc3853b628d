// Writes the results of the last `pnpm bench`, and today's sizes, into docs/benchmarks.md, its chart
// and the README.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { resultsFile, suiteNames } from './catalogue.ts'
import { drawChart } from './chart.ts'
import { compare, type Comparison } from './comparison.ts'
import type { Row } from './row.ts'
import { ourSizes, rivalSize, type Size } from './sizes.ts'

const root = join(import.meta.dirname, '../../..')

/** The benchmarks that the README repeats, wins and losses, by the words that it uses for them. */
const HEADLINES = {
  'Watching, loading and writing 5,000 queries': '5,000 keys watched, loaded, written and left',
  'Refetching 10,000 rows of which one has changed':
    'Refetching 10,000 rows of which one has changed',
  'Editing one of 2,000 watched rows': 'edit one of 2,000 watched rows in a list',
  'Reactive values, over many shapes of graph': 'geometric mean of the shapes',
  'Changing one of 1,000 React rows, with selectors':
    'Changing one of 1,000 rows 1,000 times, with selectors',
  'A GET with a token, a timeout and retries':
    'A JSON GET with a token, a timeout and retries, through a fetch that answers at once',
}

const comparisons = suiteNames.flatMap((suite) => {
  const rows = JSON.parse(readFileSync(resultsFile(suite), 'utf8')) as Row[]
  return rows.map((row) => compare(suite, row))
})

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')
}

/** Two significant digits, since a third would be noise. */
function times(ratio: number): string {
  return `${ratio.toLocaleString('en', { minimumSignificantDigits: 2, maximumSignificantDigits: 2 })}×`
}

function speedRow({ work, ours, other, ratio, isAgainstLibrary }: Comparison): string[] {
  if (!other) return [work, ours.figure, '', '']
  const first = isAgainstLibrary ? ours.figure : `${ours.name}: ${ours.figure}`
  return [work, first, `${other.name}: ${other.figure}`, times(ratio)]
}

function headlineRow([words, work]: [string, string]): string[] {
  const found = comparisons.find((comparison) => comparison.work === work)
  if (!found?.other) throw new Error(`There is no comparison named "${work}"`)
  return [words, times(found.ratio), found.other.name]
}

function sizeCells(size: Size | undefined): string[] {
  if (!size) return ['', '']
  return [`\`${size.names}\` from ${size.module}`, `${(size.bytes / 1000).toFixed(1)} kB`]
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->` in a Markdown file. */
function fill(file: string, name: string, text: string): void {
  const path = join(root, file)
  const page = readFileSync(path, 'utf8')
  const block = new RegExp(`(?<=<!-- ${name} -->\n).*(?=<!-- /${name} -->)`, 's')
  if (!block.test(page)) throw new Error(`${file} has no block named "${name}"`)
  writeFileSync(
    path,
    page.replace(block, () => `\n${text}\n\n`),
  )
}

const speedTables = suiteNames.map((suite) => {
  const rows = comparisons.filter((comparison) => comparison.suite === suite).map(speedRow)
  return `### ${suite}\n\n${table(['Work', 'Ours', 'Compared with', 'Ratio'], rows)}`
})
fill('docs/benchmarks.md', 'results', speedTables.join('\n\n'))

const sizeRows = ourSizes().map((size) => [size, rivalSize(size.module)].flatMap(sizeCells))
fill('docs/benchmarks.md', 'sizes', table(['Ours', 'Size', 'Nearest other', 'Size'], sizeRows))

const headlines = Object.entries(HEADLINES).map(headlineRow)
fill('README.md', 'figures', table(['Work', 'Our time ÷ theirs', 'Compared with'], headlines))

const bars = comparisons
  .filter(({ isAgainstLibrary, isInMean }) => isAgainstLibrary && !isInMean)
  .map(({ suite, work, other, ratio }) => ({ label: `${suite}: ${work} · ${other?.name}`, ratio }))
writeFileSync(join(root, 'docs/benchmarks.svg'), drawChart(bars))
