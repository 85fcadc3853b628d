import { preview } from '../data/preview.ts'
import { describeAge } from '../data/time.ts'
import { element, setText, type Tone, type View } from '../panel/dom.ts'
import { itemsOf, list } from '../panel/list.ts'
import type { Tab } from '../panel/panel.ts'
import { row, type RowLayout } from '../panel/row.ts'
import type { InspectedClient, InspectedOutbox, InspectedWrite } from '../types.ts'
import { notice } from './notice.ts'
import { pendingMutationsOf, type PendingMutation } from './pending-mutations.ts'

const mutationLayout: RowLayout<PendingMutation> = {
  headline: ({ input, isSending, startedAt }) => ({
    status: isSending ? ['sending', 'busy'] : ['queued', 'warning'],
    title: preview(input),
    facts: [`started ${describeAge(startedAt)}`],
  }),
  fields: ({ id, input }) => [
    { label: 'input', value: input },
    { label: 'id', value: id },
  ],
}

export function writesTab(
  client: InspectedClient | undefined,
  outbox: InspectedOutbox | undefined,
): Tab {
  const pending = group('Pending mutations', mutationLayout)
  const waiting = group('Waiting in the outbox', writeLayout(outbox, ['waiting', 'warning']))
  const failed = group('Failed', writeLayout(outbox, ['failed', 'danger']))
  const problem = notice('problem')
  const empty = notice()
  const read = () =>
    ({
      mutations: client ? pendingMutationsOf(client) : [],
      waiting: outbox?.waiting ?? [],
      failed: outbox?.failed ?? [],
      error: outbox?.error,
    }) as const

  const parts = [problem, pending, failed, waiting, empty]
  return {
    element: element('div', {}, ...parts.map((part) => part.element)),
    track: read,
    update() {
      const now = read()
      pending.update(now.mutations)
      waiting.update(now.waiting)
      failed.update(now.failed)
      problem.update(now.error !== undefined && `The outbox’s storage: ${preview(now.error, 0)}`)
      const count = now.mutations.length + now.waiting.length + now.failed.length
      if (!client && !outbox) empty.update('Pass “queries” or “outbox” to see writes here.')
      else empty.update(count === 0 && 'No write is pending, waiting or failed.')
    },
  }
}

function writeLayout(
  outbox: InspectedOutbox | undefined,
  status: [string, Tone],
): RowLayout<InspectedWrite> {
  return {
    headline: ({ name, input, error }) => ({
      status,
      title: `${name} ${preview(input)}`,
      facts: [error !== undefined && preview(error, 0)],
    }),
    actions: [
      {
        label: 'Retry',
        run: ({ id }) => outbox?.retry(id),
        disabledReason: ({ isUnknown }) =>
          isUnknown ? 'The outbox has no mutation of this name' : undefined,
      },
      { label: 'Discard', run: ({ id }) => outbox?.discard(id) },
    ],
    fields: ({ id, input, error }) => [
      { label: 'input', value: input },
      ...(error === undefined ? [] : [{ label: 'error', value: error }]),
      { label: 'id', value: id },
    ],
  }
}

/** A list under a heading, hidden while it is empty. */
function group<T extends { id: string }>(title: string, layout: RowLayout<T>): View<readonly T[]> {
  const heading = element('h2')
  const rows = list<T>(
    ({ id }) => id,
    () => row(layout),
  )
  const section = element('div', { role: 'group', 'aria-label': title }, heading, rows.element)
  return {
    element: section,
    update(items) {
      section.hidden = items.length === 0
      setText(heading, `${title} (${items.length.toLocaleString('en')})`)
      rows.update(itemsOf(items))
    },
  }
}
