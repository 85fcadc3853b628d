import { ApiClient } from '@x/http'
import { QueryClient } from '@x/query'
import { Provider } from '@x/react'
import { useQuery } from '@x/react/query'
import { useState, type ReactNode } from 'react'

const api = new ApiClient({ baseUrl: '/api' })

function ServerTime(): ReactNode {
  const [isDown, setDown] = useState(false)
  // This header asks the demo's server to misbehave.
  const headers = { Trouble: isDown ? 'delay, unavailable' : 'delay' }
  const { state, refetch } = useQuery({
    key: ['time'],
    fetch: ({ signal }) => api.get<{ now: string }>('/time', { signal, headers }),
    retry: { maxAttempts: 1 },
  })
  return (
    <>
      <output aria-busy={!state.isSettled}>
        <span data-status={state.status}>{state.status}</span>{' '}
        {state.hasValue && <b>{new Date(state.value.now).toLocaleTimeString()}</b>}
        {state.isError && ' The server did not answer.'}
      </output>
      <label>
        <input type="checkbox" checked={isDown} onChange={() => setDown(!isDown)} />
        The server is down
      </label>
      <button className="primary" onClick={() => void refetch()}>
        Refresh
      </button>
    </>
  )
}

export default function RefreshWithoutBlanking(): ReactNode {
  return (
    <Provider create={() => new QueryClient()}>
      <ServerTime />
    </Provider>
  )
}
