// The panel is plain DOM in a shadow root, so that it needs no framework and the page's styles do not
// reach it. Each piece is a `View`: an element that is made once, and an `update` that brings it up to
// date in place. `list.ts` and `disclosure.ts` draw only what can be seen, `row.ts` is the line that
// every tab uses, and `panel.ts` decides when to draw.
//
// It works under a strict Content Security Policy, since it parses no HTML, and sets its styles only
// through a constructed style sheet and the `style` property.

import { listen } from '@x/core/internal'
import { button, element } from './dom.ts'
import { Panel, type Tabs } from './panel.ts'
import { resizeHandle } from './resize-handle.ts'
import { styles } from './styles.ts'

/** The inspector's place on the page: its button, or the panel while that is open. */
export class Inspector {
  readonly #host = element('x-devtools' as 'div')
  readonly #root = this.#host.attachShadow({ mode: 'open' })
  readonly #button = button('Inspect', () => this.open(), 'launcher')
  /** Lengthens the page by the panel's height, so that what the panel covers can be scrolled to. */
  readonly #spacer = element('div', { class: 'spacer' })
  readonly #handle = resizeHandle(42, (percent) =>
    this.#host.style.setProperty('--inspector-height', `${percent}vh`),
  )
  readonly #tabs: Tabs
  readonly #stopWaiting: () => void
  #chosen: string
  #panel: Panel | undefined

  constructor(tabs: Tabs) {
    this.#tabs = tabs
    this.#chosen = Object.keys(tabs)[0] ?? ''
    this.#root.append(this.#button)
    this.#adoptStyles()
    // A script in the head runs before there is a body.
    const attach = (): void => document.querySelector('body')?.append(this.#host)
    attach()
    const unfinished = this.#host.isConnected ? undefined : document
    this.#stopWaiting = listen(unfinished, 'DOMContentLoaded', attach)
  }

  open(): void {
    if (!this.#panel) {
      this.#panel = new Panel(this.#tabs, this.#chosen, () => this.close())
      this.#panel.element.prepend(this.#handle)
      this.#root.append(this.#spacer, this.#panel.element)
      this.#button.hidden = true
    }
    this.#panel.focus()
  }

  close(): void {
    if (!this.#panel) return
    const hadFocus = this.#root.activeElement !== null
    this.#chosen = this.#panel.chosen
    this.#panel.dispose()
    this.#panel = undefined
    this.#spacer.remove()
    this.#button.hidden = false
    if (hadFocus) this.#button.focus()
  }

  dispose(): void {
    this.close()
    this.#stopWaiting()
    this.#host.remove()
  }

  #adoptStyles(): void {
    // jsdom has no constructed style sheets, and no use for styles.
    if (!('adoptedStyleSheets' in (this.#root as object))) return
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(styles)
    this.#root.adoptedStyleSheets = [sheet]
  }
}
