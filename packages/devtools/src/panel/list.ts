import { button, element, setText, type View } from './dom.ts'

/** How many items a list shows at first, and adds for each press of its button. */
const PAGE_SIZE = 100

/** The items of a list. Only those that are shown are asked for. */
export interface Items<T> {
  readonly count: number
  first(limit: number): readonly T[]
}

export function itemsOf<T>(all: readonly T[]): Items<T> {
  return { count: all.length, first: (limit) => all.slice(0, limit) }
}

/**
 * A list that keeps each item's element from one update to the next, so that what is open or has the
 * focus stays so. It draws one page of items, and more on request.
 */
export function list<T>(identify: (item: T) => unknown, create: () => View<T>): View<Items<T>> {
  const body = element('div', { role: 'list' })
  const more = button('', showMore, 'more')
  let rows = new Map<unknown, View<T>>()
  let items = itemsOf<T>([])
  let limit = PAGE_SIZE

  function showMore(): void {
    limit += PAGE_SIZE
    update(items)
  }

  function update(next: Items<T>): void {
    items = next
    const previous = rows
    rows = new Map()
    for (const item of items.first(limit)) {
      const row = previous.get(identify(item)) ?? listItem(create())
      rows.set(identify(item), row)
      row.update(item)
    }
    for (const [id, row] of previous) if (!rows.has(id)) row.element.remove()
    // An element that is moved loses the focus, so those that are in their place are left there.
    let cursor = body.firstChild
    for (const row of rows.values()) {
      if (row.element === cursor) cursor = cursor.nextSibling
      else body.insertBefore(row.element, cursor)
    }
    more.hidden = items.count <= limit
    setText(more, `Show more (${(items.count - rows.size).toLocaleString('en')} left)`)
  }

  return { element: element('div', {}, body, more), update }
}

function listItem<T>(view: View<T>): View<T> {
  return { ...view, element: element('div', { role: 'listitem' }, view.element) }
}
