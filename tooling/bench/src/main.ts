// Usage: pnpm bench [suite] [part of a benchmark's name]
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { SuiteRun } from './measure.ts'
import { describeFigures, describeVerdict, geometricMeans, judge, type Row } from './row.ts'

const available = readdirSync(join(import.meta.dirname, 'suites'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length))
const [chosen, filter = ''] = process.argv.slice(2)

if (chosen !== undefined && !available.includes(chosen)) {
  console.error(`There is no benchmark suite "${chosen}". Choose from: ${available.join(', ')}`)
  process.exit(1)
}

async function runSuite(name: string): Promise<Row[]> {
  const rows: Row[] = []
  const add = (row: Row): void => {
    rows.push(row)
    const lines = [...describeFigures(row), ...row.verdicts.map(describeVerdict)]
    console.log([`${name}: ${row.name}`, ...lines].join('\n  '))
  }

  const run = await SuiteRun.load(name)
  try {
    for (const benchmark of run.suite.benchmarks.filter((each) => each.name.includes(filter))) {
      const figures = await run.measure(benchmark)
      const verdicts = judge(figures, benchmark.targets)
      add({ name: benchmark.name, measure: benchmark.measure ?? 'time', figures, verdicts })
    }
  } finally {
    run.dispose()
  }

  for (const mean of run.suite.means ?? []) {
    const members = rows.filter((row) => mean.of.includes(row.name))
    if (members.length < mean.of.length) continue
    const figures = geometricMeans(members)
    add({ name: mean.name, measure: 'time', figures, verdicts: judge(figures, mean.targets) })
  }
  return rows
}

const results = join(import.meta.dirname, '../../../.reports/bench')
mkdirSync(results, { recursive: true })
for (const name of chosen === undefined ? available : [chosen]) {
  const rows = await runSuite(name)
  if (!filter) writeFileSync(join(results, `${name}.json`), JSON.stringify(rows))
}
