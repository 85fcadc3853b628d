import { ApiClient, DebugLink } from '@x/http'
import { QueryClient } from '@x/query'
import { Provider, useWatch } from '@x/react'
import { Query } from '@x/react/query'
import { watchable } from '@x/watchable'
import { useState, type ReactNode } from 'react'

const traffic = watchable<string[]>([])
const log = (line: string): void => traffic.update((lines) => [...lines.slice(-3), line])

class ClockApi extends ApiClient {
  constructor() {
    super({ baseUrl: '/api', links: [new DebugLink({ log, headers: false })] })
  }

  async time(signal: AbortSignal): Promise<Date> {
    const { now } = await this.get<{ now: string }>('/time', { signal })
    return new Date(now)
  }
}

const api = new ClockApi()

export default function PollingThroughLinks(): ReactNode {
  const [isOn, setOn] = useState(false)
  return (
    <Provider create={() => new QueryClient()}>
      <label>
        <input type="checkbox" checked={isOn} onChange={() => setOn(!isOn)} />
        Ask every second
      </label>
      <Query
        options={{
          key: ['time'],
          fetch: ({ signal }) => api.time(signal),
          enabled: isOn,
          interval: 1000,
        }}
      >
        {(state, refetch) => (
          <>
            <button className="primary" onClick={() => void refetch()}>
              Ask now
            </button>
            <output>{state.value?.toLocaleTimeString() ?? 'Not asked yet'}</output>
          </>
        )}
      </Query>
      <div role="log">{useWatch(traffic).join('\n')}</div>
    </Provider>
  )
}
