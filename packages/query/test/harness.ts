import { QueryClient } from '@x/query'
import { afterEach, beforeEach, onTestFinished, vi } from 'vitest'

/** Puts the tests of a file on fake time, starting at 1,000,000. */
export function useFakeTime() {
  beforeEach(() => {
    vi.useFakeTimers({ now: 1_000_000 })
  })
  afterEach(() => {
    vi.useRealTimers()
    vi.unstubAllGlobals()
  })
}

export const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms)

/** A client that makes one attempt unless told otherwise, disposed when the test ends. */
export function createClient(options = {}) {
  const client = new QueryClient({ retry: { maxAttempts: 1 }, ...options })
  onTestFinished(() => client.dispose())
  return client
}

/** A fetch function that the test answers: `await fetch.calls[0].resolve(data)`. */
export function manualFetch() {
  const fetch = ({ signal, page }) =>
    new Promise((resolve, reject) => {
      fetch.calls.push({
        signal,
        page,
        resolve: (data) => (resolve(data), pass()),
        reject: (error) => (reject(error), pass()),
      })
    })
  fetch.calls = []
  return fetch
}

/** A fetch function that answers 1, 2, 3 and so on, after `delay`. */
export function countingFetch(delay = 0) {
  let count = 0
  return vi.fn(async () => {
    const answer = ++count
    if (delay) await new Promise((resolve) => setTimeout(resolve, delay))
    return answer
  })
}

/** `success 1`, `loading`, `error [1]`. */
export const describeState = ({ status, hasValue, value }) =>
  hasValue ? `${status} ${JSON.stringify(value)}` : status

/** Makes a query and watches it, noting each state that the listener is given. */
export function watched(client, options) {
  const all = { key: ['key'], ...options }
  const query = all.nextPage ? client.pagedQuery(all) : client.query(all)
  const seen = []
  const stop = query.watch((state) => seen.push(describeState(state)))
  return { query, seen, stop, now: () => describeState(query.state) }
}

/** Gives Node a page that can be hidden and taken offline. */
export function fakePage() {
  const window = new EventTarget()
  const document = Object.assign(new EventTarget(), { visibilityState: 'visible' })
  const navigator = { onLine: true }
  vi.stubGlobal('document', document)
  vi.stubGlobal('navigator', navigator)
  vi.stubGlobal('addEventListener', window.addEventListener.bind(window))
  vi.stubGlobal('removeEventListener', window.removeEventListener.bind(window))
  return {
    window,
    document,
    setVisible(isVisible) {
      document.visibilityState = isVisible ? 'visible' : 'hidden'
      document.dispatchEvent(new Event('visibilitychange'))
    },
    setOnline(isOnline) {
      navigator.onLine = isOnline
      window.dispatchEvent(new Event(isOnline ? 'online' : 'offline'))
    },
  }
}
