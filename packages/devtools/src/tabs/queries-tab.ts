// A tab says how one kind of item reads as a row, and what can be done to it. `track` reads what tells
// of a change, and `update` reads the items and hands them to a list. The panel calls both.

import { shorten } from '@x/core/internal'
import { preview } from '../data/preview.ts'
import { describeAge } from '../data/time.ts'
import { counted, element, setText, type Tone } from '../panel/dom.ts'
import { itemsOf, list } from '../panel/list.ts'
import type { Tab } from '../panel/panel.ts'
import { row, type Headline, type RowLayout } from '../panel/row.ts'
import type { InspectedClient, InspectedQuery, KeyFilter } from '../types.ts'
import { notice } from './notice.ts'

const reasons: Record<string, string> = {
  watcher: 'first watcher',
  focus: 'focus',
  reconnect: 'reconnecting',
  poll: 'poll',
  invalidation: 'invalidation',
  error: 'invalidation in onError',
  clear: 'clear',
  refetch: 'refetch',
  fetch: 'client.fetch',
  page: 'another page',
}

const tones: Record<string, Tone> = {
  loading: 'busy',
  refreshing: 'busy',
  success: 'good',
  error: 'danger',
}

export function queriesTab(client: InspectedClient | undefined): Tab {
  const filter = element('input', {
    type: 'search',
    'aria-label': 'Filter keys',
    placeholder: 'Filter keys',
  })
  const count = element('span')
  const toolbar = element('div', { class: 'toolbar' }, filter, count)
  const layout = layoutFor(client)
  const rows = list<InspectedQuery>(
    ({ id }) => id,
    () => row(layout),
  )
  const empty = notice()

  function update(): void {
    const all = client?.inspect() ?? []
    const text = filter.value.trim().toLowerCase()
    const found = text ? all.filter(({ id }) => id.toLowerCase().includes(text)) : all
    rows.update(itemsOf(found))
    setText(
      count,
      (text ? `${found.length.toLocaleString('en')} of ` : '') + counted(all.length, 'key'),
    )
    toolbar.hidden = !client
    if (!client) empty.update('Pass a QueryClient as “queries” to see its keys here.')
    else empty.update(found.length === 0 && (text ? 'No key matches.' : 'The cache is empty.'))
  }

  filter.addEventListener('input', update)
  return {
    element: element('div', {}, toolbar, rows.element, empty.element),
    update,
    // Any call of `inspect` hears of every key's changes, and this one lists next to nothing.
    track: () => void client?.inspect({ key: [], exact: true }),
  }
}

function layoutFor(client: InspectedClient | undefined): RowLayout<InspectedQuery> {
  return {
    headline,
    actions: [
      {
        label: 'Refetch',
        run: (query) => query.refetch?.(),
        disabledReason: (query) =>
          query.refetch ? undefined : 'Only a watched key can be refetched',
      },
      { label: 'Invalidate', run: (query) => client?.invalidate(only(query)) },
      { label: 'Remove', run: (query) => client?.remove(only(query)) },
    ],
    fields: ({ key, state }) => [
      ...(state.hasValue ? [{ label: 'data', value: state.value }] : []),
      ...(state.status === 'error' ? [{ label: 'error', value: state.error }] : []),
      { label: 'key', value: key },
    ],
  }
}

/** By identity, since a key that came from `hydrate` cannot always be written out again. */
function only(query: InspectedQuery): KeyFilter {
  return { where: (key) => key === query.key }
}

function headline(query: InspectedQuery): Headline {
  const { id, state, updatedAt, watchers, layers, fetchReason } = query
  return {
    status: [state.status, tones[state.status] ?? 'plain'],
    title: shorten(id),
    facts: [
      state.status === 'error' && preview(state.error, 0),
      layers > 0 && counted(layers, 'optimistic change'),
      query.isInvalid && 'invalidated',
      query.isHydrated && 'hydrated',
      counted(watchers, 'watcher'),
      fetchReason && `fetched for ${reasons[fetchReason] ?? fetchReason}`,
      updatedAt > 0 && describeAge(updatedAt),
    ],
  }
}
