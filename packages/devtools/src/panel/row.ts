import { dataTree, type Labelled } from './data-tree.ts'
import { disclosure } from './disclosure.ts'
import { badge, button, element, setText, type Tone, type View } from './dom.ts'
import { itemsOf, list } from './list.ts'

/** What the line of a row says. */
export interface Headline {
  readonly status: [text: string, tone: Tone]
  readonly title: string
  readonly facts: readonly (string | false | undefined)[]
}

interface Action<T> {
  readonly label: string
  run(item: T): unknown
  /** Why it cannot be done to this item, if it cannot. */
  disabledReason?(item: T): string | undefined
}

/** How one kind of item is shown. */
export interface RowLayout<T> {
  headline(item: T): Headline
  readonly actions?: readonly Action<T>[]
  /** The values inside the open row. The first one starts open. */
  fields?(item: T): readonly Labelled[]
  /** Something more at the end of the line. */
  readonly afterHeadline?: () => View<T>
  /** Something more at the end of the open row. */
  readonly afterFields?: () => View<T>
}

/** The row that every tab uses: a badge, a title and some facts, which open to actions and data. */
export function row<T>(layout: RowLayout<T>): View<T> {
  return disclosure('row', headline(layout), () => content(layout))
}

function headline<T>(layout: RowLayout<T>): View<T> {
  const status = badge()
  const title = element('span', { class: 'title' })
  const facts = element('span', { class: 'facts' })
  const extra = layout.afterHeadline?.()
  const line = element('span', { class: 'headline' }, status.element, ' ', title, ' ', facts)
  if (extra) line.append(extra.element)
  return {
    element: line,
    update(item) {
      const said = layout.headline(item)
      status.update(said.status)
      setText(title, said.title)
      setFacts(facts, said.facts)
      extra?.update(item)
    },
  }
}

/** Each fact is an element, so that a narrow screen breaks the line between two of them. */
function setFacts(target: HTMLElement, facts: Headline['facts']): void {
  const texts = facts.filter((fact): fact is string => Boolean(fact))
  if (target.textContent === texts.join(' · ')) return
  target.replaceChildren(...texts.flatMap((text) => [' · ', element('span', {}, text)]).slice(1))
}

function content<T>(layout: RowLayout<T>): View<T> {
  const actions = (layout.actions ?? []).map(actionButton)
  let treeCount = 0
  const fields = list<Labelled>(
    ({ label }) => label,
    () => dataTree({ open: treeCount++ === 0 }),
  )
  const extra = layout.afterFields?.()
  const bar = element('div', { class: 'actions' }, ...actions.map((action) => action.element))
  return {
    element: element('div', { class: 'content' }, bar, fields.element, extra?.element ?? ''),
    update(item) {
      for (const action of actions) action.update(item)
      fields.update(itemsOf(layout.fields?.(item) ?? []))
      extra?.update(item)
    },
  }
}

function actionButton<T>(action: Action<T>): View<T> {
  let item: T
  const control = button(action.label, () => {
    if (action.disabledReason?.(item) === undefined) action.run(item)
  })
  return {
    element: control,
    update(next) {
      const disabledReason = action.disabledReason?.(next)
      item = next
      // A button that is really disabled would drop the focus, and could not tell its reason.
      control.setAttribute('aria-disabled', String(disabledReason !== undefined))
      control.title = disabledReason ?? ''
    },
  }
}
