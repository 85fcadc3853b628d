import { maskHeader, maskText, maskUrl, shorten } from '@x/core/internal'
import { preview } from '../data/preview.ts'
import { describeClock, describeDuration } from '../data/time.ts'
import { element, type Tone, type View } from '../panel/dom.ts'
import { itemsOf, list } from '../panel/list.ts'
import type { Tab } from '../panel/panel.ts'
import { row, type RowLayout } from '../panel/row.ts'
import type { Attempt, Outcome, RequestLog } from '../recording/request-log.ts'
import { notice } from './notice.ts'

/** An attempt, and the stretch of time that the whole timeline covers. */
interface TimelineItem {
  readonly attempt: Attempt
  readonly from: number
  readonly to: number
}

const layout: RowLayout<TimelineItem> = {
  headline: ({ attempt }) => ({
    status: statusOf(attempt.outcome),
    title: `${attempt.method} ${shorten(withoutOwnOrigin(maskUrl(attempt.url)))}`,
    facts: [
      // The message tends to repeat the address, so it is left to the open row.
      failureOf(attempt.outcome)?.split(': ')[0],
      describeDuration(endOf(attempt) - attempt.start),
      describeClock(attempt.at),
    ],
  }),
  afterHeadline: bar,
  fields: ({ attempt: { url, headers, outcome } }) => [
    { label: 'request headers', value: masked(headers) },
    ...(outcome?.status === undefined
      ? []
      : [{ label: 'response headers', value: masked(outcome.headers) }]),
    ...(failureOf(outcome) ? [{ label: 'error', value: failureOf(outcome) }] : []),
    { label: 'url', value: maskUrl(url) },
  ],
}

export function requestsTab(log: RequestLog): Tab {
  const rows = list<TimelineItem>(
    ({ attempt }) => attempt.id,
    () => row(layout),
  )
  const empty = notice()
  return {
    element: element('div', {}, rows.element, empty.element),
    track: () => log.attempts,
    update() {
      const { attempts } = log
      const from = attempts[0]?.start ?? 0
      const to = Math.max(from + 1, ...attempts.map(endOf))
      rows.update(itemsOf(attempts.map((attempt) => ({ attempt, from, to })).reverse()))
      empty.update(
        attempts.length === 0 && 'No request yet. Put the inspector’s link last in “links”.',
      )
    },
  }
}

/** Shows when an attempt ran, between the start of the oldest one and the end of the newest. */
function bar(): View<TimelineItem> {
  const filled = element('span')
  return {
    element: element('span', { class: 'track' }, filled),
    update({ attempt, from, to }) {
      // The bar is at least 6 pixels wide, and must end inside the track.
      const share = (ms: number): string => `(100% - 6px) * ${(ms / (to - from)).toFixed(4)}`
      filled.style.marginLeft = `calc(${share(attempt.start - from)})`
      filled.style.width = `calc(6px + ${share(endOf(attempt) - attempt.start)})`
      filled.className = statusOf(attempt.outcome)[1]
    },
  }
}

function endOf({ start, outcome }: Attempt): number {
  return outcome ? start + outcome.duration : performance.now()
}

function statusOf(outcome: Outcome | undefined): [string, Tone] {
  if (!outcome) return ['pending', 'busy']
  if (outcome.status === undefined) {
    return failureOf(outcome)?.startsWith('AbortError')
      ? ['aborted', 'plain']
      : ['failed', 'danger']
  }
  return [String(outcome.status), outcome.status < 400 ? 'good' : 'danger']
}

/** Only as text, since the error's fields may lead to the request and its credentials. */
function failureOf(outcome: Outcome | undefined): string | undefined {
  return outcome && outcome.status === undefined ? maskText(preview(outcome.error, 0)) : undefined
}

function masked(headers: Attempt['headers']): Record<string, string> {
  return Object.fromEntries(headers.map(([name, value]) => [name, maskHeader(name, value)]))
}

function withoutOwnOrigin(url: string): string {
  return url.startsWith(`${location.origin}/`) ? url.slice(location.origin.length) : url
}
