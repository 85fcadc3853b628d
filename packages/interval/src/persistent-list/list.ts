// `IntervalSet` and `IntervalMap` edit their content as the list that this file defines. It is
// persistent: an edit leaves the old list as it was, and returns a new one that shares all but a
// logarithmic number of nodes with it. So a set can be immutable and still grow cheaply, and an edit
// of a map that throws half-way has changed nothing.
//
// The list is an AVL tree that is addressed by index and knows nothing of bounds. Its users keep it
// sorted: they find places with `findIndex`, and then edit with `splice`. cut-list.ts builds the
// operations of sets on those two.

interface ListNode<Item> {
  readonly left: List<Item>
  readonly item: Item
  readonly right: List<Item>
  readonly size: number
  readonly height: number
}

/** An immutable sequence. `undefined` is the empty one. */
export type List<Item> = ListNode<Item> | undefined

export function sizeOf(list: List<unknown>): number {
  return list ? list.size : 0
}

export function fromArray<Item>(items: readonly Item[], from = 0, to = items.length): List<Item> {
  if (from === to) return undefined
  const middle = (from + to) >>> 1
  return node(
    fromArray(items, from, middle),
    items[middle] as Item,
    fromArray(items, middle + 1, to),
  )
}

export function toArray<Item>(list: List<Item>, items: Item[] = []): Item[] {
  if (!list) return items
  toArray(list.left, items).push(list.item)
  return toArray(list.right, items)
}

/** The items from index `from` up to, but not including, `to`. */
export function slice<Item>(
  list: List<Item>,
  from = 0,
  to = sizeOf(list),
  items: Item[] = [],
): Item[] {
  if (!list) return items
  const index = sizeOf(list.left)
  if (from < index) slice(list.left, from, to, items)
  if (from <= index && index < to) items.push(list.item)
  if (to > index + 1) slice(list.right, from - index - 1, to - index - 1, items)
  return items
}

export function itemAt<Item>(list: List<Item>, index: number): Item | undefined {
  if (!list) return undefined
  const offset = index - sizeOf(list.left)
  if (offset === 0) return list.item
  return offset < 0 ? itemAt(list.left, index) : itemAt(list.right, offset - 1)
}

/** The first index that passes `test`, or the size. All items after one that passes must pass too. */
export function findIndex<Item>(
  list: List<Item>,
  test: (item: Item, index: number) => boolean,
): number {
  let failed = 0
  for (let subtree = list; subtree;) {
    const index = failed + sizeOf(subtree.left)
    if (test(subtree.item, index)) subtree = subtree.left
    else {
      failed = index + 1
      subtree = subtree.right
    }
  }
  return failed
}

/** A list with `items` in place of those from index `from` up to, but not including, `to`. */
export function splice<Item>(
  list: List<Item>,
  from: number,
  to: number,
  items: readonly Item[],
): List<Item> {
  if (!list || (from === 0 && to === list.size)) return fromArray(items)
  if (from === to && items.length === 0) return list
  const { left, item, right } = list
  const index = sizeOf(left)
  if (to <= index) return join(splice(left, from, to, items), item, right)
  if (from > index) return join(left, item, splice(right, from - index - 1, to - index - 1, items))

  const before = splice(left, from, index, items)
  const after = splice(right, 0, to - index - 1, [])
  return after ? join(before, itemAt(after, 0) as Item, splice(after, 0, 1, [])) : before
}

function heightOf(list: List<unknown>): number {
  return list ? list.height : 0
}

function node<Item>(left: List<Item>, item: Item, right: List<Item>): ListNode<Item> {
  const size = sizeOf(left) + 1 + sizeOf(right)
  return { left, item, right, size, height: Math.max(heightOf(left), heightOf(right)) + 1 }
}

/** Puts `item` between two lists of any heights, by going down the inner edge of the taller one. */
function join<Item>(left: List<Item>, item: Item, right: List<Item>): ListNode<Item> {
  if (left && left.height > heightOf(right) + 1) {
    return balance(left.left, left.item, join(left.right, item, right))
  }
  if (right && right.height > heightOf(left) + 1) {
    return balance(join(left, item, right.left), right.item, right.right)
  }
  return node(left, item, right)
}

/** Makes a node of children whose heights may differ by two, with the rotation that this needs. */
function balance<Item>(left: List<Item>, item: Item, right: List<Item>): ListNode<Item> {
  if (left && left.height > heightOf(right) + 1) {
    const { left: outer, right: inner } = left
    return inner && inner.height > heightOf(outer)
      ? node(node(outer, left.item, inner.left), inner.item, node(inner.right, item, right))
      : node(outer, left.item, node(inner, item, right))
  }
  if (right && right.height > heightOf(left) + 1) {
    const { left: inner, right: outer } = right
    return inner && inner.height > heightOf(outer)
      ? node(node(left, item, inner.left), inner.item, node(inner.right, right.item, outer))
      : node(node(left, item, inner), right.item, outer)
  }
  return node(left, item, right)
}
