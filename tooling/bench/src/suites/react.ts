import type { ReactNode } from 'react'
import type { Benchmark, Contender, Suite, Trial } from '../suite.ts'
import { createContainer, type PageNode } from './react/page.ts'
import { queryPerRow, storePerRow, withSelectors, type Rows, type Stores } from './react/stores.ts'

const ROWS = 1000
const CHANGES = 1000
/** Enough for V8 to optimise what a mount runs, which the few mounts that are timed would not be. */
const WARM_UP_MOUNTS = 100
const CHANGED = ROWS >> 1

interface List {
  mount: () => void
  unmount: () => void
  /** Changes one row, and waits for its commit. */
  change: (value: number) => void
  /** How often a row has rendered, and what the changed one shows. */
  report: () => { renders: number; text: string | undefined }
}

async function createList({ useRow, set, provide, dispose }: Rows): Promise<List> {
  const { createElement } = await import('react')
  const { flushSync } = await import('react-dom')
  const { createRoot } = await import('react-dom/client')

  let renders = 0
  function Row({ index }: { index: number }): ReactNode {
    renders++
    return useRow(index)
  }
  const rows = Array.from({ length: ROWS }, (_, index) => createElement(Row, { key: index, index }))
  const list = createElement('p', null, rows)
  const container = createContainer()
  const root = createRoot(container)
  return {
    mount: () => flushSync(() => root.render(provide?.(list) ?? list)),
    unmount() {
      flushSync(() => root.render(null))
      dispose?.()
    },
    change: (value) => flushSync(() => set(CHANGED, value)),
    report: () => ({
      renders,
      text: (container as PageNode).childNodes[0]?.childNodes[CHANGED]?.nodeValue,
    }),
  }
}

/**
 * For each kind of store, a list that stays mounted, as some part of an application always does.
 * Without one, the forced collection between trials also discards the optimised code of every library
 * that uses classes.
 */
const standing = new Map<Stores, List>()
/** The list of the last trial, which is unmounted while the next is prepared. */
let last: List | undefined

function contenders(stores: Stores, prepare: (list: List) => Trial): Benchmark['contenders'] {
  const numbers = (): number[] => Array.from({ length: ROWS }, (_, index) => index)
  return Object.fromEntries(
    Object.entries(stores).map(([name, create]): [string, Contender] => [
      name,
      async () => {
        const list = async (): Promise<List> => createList(await create(numbers()))
        if (!standing.has(stores)) {
          const kept = await list()
          standing.set(stores, kept)
          kept.mount()
          for (let count = 0; count < WARM_UP_MOUNTS; count++) {
            const { mount, unmount } = await list()
            mount()
            unmount()
          }
        }
        last?.unmount()
        return prepare((last = await list()))
      },
    ]),
  )
}

function mounting(way: string, stores: Stores): Benchmark {
  return {
    name: `Mounting 1,000 rows, ${way}`,
    // One mount takes about a millisecond, so a steady median takes many.
    rounds: 101,
    expected: { renders: ROWS, text: `${CHANGED}` },
    contenders: contenders(stores, ({ mount, report }) => () => {
      mount()
      return report()
    }),
    targets: [{ to: Object.keys(stores).slice(1), atMost: 1 }],
  }
}

function changing(way: string, stores: Stores): Benchmark {
  return {
    name: `Changing one of 1,000 rows 1,000 times, ${way}`,
    expected: { renders: CHANGES, text: `${CHANGES}` },
    contenders: contenders(stores, ({ mount, change, report }) => {
      mount()
      const before = report().renders
      return () => {
        for (let value = 1; value <= CHANGES; value++) change(value)
        const { renders, text } = report()
        return { renders: renders - before, text }
      }
    }),
    targets: [{ to: Object.keys(stores).slice(1), atMost: 1 }],
  }
}

export default {
  benchmarks: [
    mounting('with selectors', withSelectors),
    changing('with selectors', withSelectors),
    mounting('with a store for each', storePerRow),
    changing('with a store for each', storePerRow),
    mounting('with a query for each', queryPerRow),
    changing('with a query for each', queryPerRow),
  ],
} satisfies Suite
