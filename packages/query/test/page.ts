import { QueryClient } from '@x/query'

const client = new QueryClient()

/** How many times each query has fetched. */
export const calls = {}

export function watch(name, options) {
  calls[name] = 0
  client.query({ key: [name], fetch: async () => ++calls[name], ...options }).watch(() => {})
}

/** Resolves once the page has had such an event, and the requests that it caused have settled. */
export const events = {}

export function expectEvent(type) {
  events[type] = new Promise((resolve) => {
    addEventListener(type, () => setTimeout(resolve), { once: true })
  })
}

/** Puts the focus in a frame, so that the window itself loses it. */
export function focusFrame() {
  document.body.appendChild(document.createElement('iframe')).contentWindow.focus()
}

/** Resolves after any timer of `ms` that is already set. */
export const afterTimers = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
