import { changedPaths } from '../data/changed-paths.ts'
import { preview } from '../data/preview.ts'
import { describeAge, describeClock } from '../data/time.ts'
import { counted, element, type View } from '../panel/dom.ts'
import { itemsOf, list } from '../panel/list.ts'
import type { Tab } from '../panel/panel.ts'
import { row, type RowLayout } from '../panel/row.ts'
import type { Change, ValueHistory } from '../recording/value-history.ts'
import { notice } from './notice.ts'

/** One change, with the history that can put it back. */
interface ChangeItem {
  readonly change: Change
  readonly history: ValueHistory
}

/** A comparison may read many rows, and a change is drawn many times. */
const descriptions = new WeakMap<Change, string>()

const valueLayout: RowLayout<ValueHistory> = {
  headline({ name, canRestore, latest }) {
    return {
      status: latest.threw
        ? ['throws', 'danger']
        : [canRestore ? 'writable' : 'read-only', 'plain'],
      title: `${name} = ${preview(latest.value)}`,
      facts: [counted(latest.id, 'change'), latest.before && describeAge(latest.at)],
    }
  },
  fields: ({ latest }) => [fieldOf(latest)],
  afterFields: changeList,
}

const changeLayout: RowLayout<ChangeItem> = {
  headline: ({ change }) => ({
    status: [describeClock(change.at), change.threw ? 'danger' : 'plain'],
    title: describeChange(change),
    facts: [],
  }),
  actions: [
    {
      label: 'Put this value back',
      run: ({ change, history }) => history.restore(change),
      disabledReason({ change, history }) {
        if (!history.canRestore) return 'This value cannot be written'
        return Object.is(change.value, history.latest.value)
          ? 'This is the current value'
          : undefined
      },
    },
  ],
  fields: ({ change }) => [fieldOf(change)],
}

export function valuesTab(histories: readonly ValueHistory[]): Tab {
  const rows = list<ValueHistory>(
    ({ name }) => name,
    () => row(valueLayout),
  )
  const empty = notice()
  empty.update(histories.length === 0 && 'Pass watchables, telescopes or runners as “values”.')
  return {
    element: element('div', {}, rows.element, empty.element),
    track: () => histories.map((history) => history.changes),
    update() {
      for (const history of histories) history.sample()
      rows.update(itemsOf(histories))
    },
  }
}

function changeList(): View<ValueHistory> {
  const rows = list<ChangeItem>(
    ({ change }) => change.id,
    () => row(changeLayout),
  )
  const heading = element('h2', {}, 'Changes, newest first')
  return {
    element: element('div', { role: 'group', 'aria-label': 'Changes' }, heading, rows.element),
    update(history) {
      rows.update(itemsOf(history.changes.map((change) => ({ change, history })).reverse()))
    },
  }
}

function fieldOf({ value, threw }: Change): { label: string; value: unknown } {
  return { label: threw ? 'error' : 'value', value }
}

function describeChange(change: Change): string {
  const description = descriptions.get(change) ?? compareWithBefore(change)
  descriptions.set(change, description)
  return description
}

function compareWithBefore({ before, value, threw }: Change): string {
  if (threw) return `threw ${preview(value, 0)}`
  if (!before) return `at first ${preview(value)}`
  if (Object.is(before.value, value)) return 'notified, with the same value'
  const { paths, isPartial } = changedPaths(before.value, value)
  if (paths.includes('')) return `${preview(before.value, 1)} → ${preview(value, 1)}`
  if (paths.length === 0) return isPartial ? 'replaced' : 'replaced by an equal value'
  return paths.join(', ') + (isPartial ? ', …' : '')
}
