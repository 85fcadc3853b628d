import { Ephemeral } from '@x/ephemeral'
import { ApiClient } from '@x/http'
import { useState, type ReactNode } from 'react'

const api = new ApiClient({ baseUrl: '/api' })
const paths = ['/rooms', '/time', '/nowhere']

export default function SettledResults(): ReactNode {
  const [states, setStates] = useState(paths.map(() => Ephemeral.none<unknown>()))

  async function check(): Promise<void> {
    setStates(states.map((state) => state.toLoading()))
    const results = await Promise.allSettled(paths.map((path) => api.get(path)))
    setStates(results.map(Ephemeral.fromSettled))
  }

  return (
    <>
      <button className="primary" onClick={() => void check()}>
        Check all three
      </button>
      <ul>
        {states.map((state, index) => (
          <li key={index}>
            <code>{paths[index]}</code>
            <span data-status={state.status}>{state.status}</span>
          </li>
        ))}
      </ul>
      <output>
        {Ephemeral.all(states).match({
          success: () => 'All three answered',
          error: ({ error }) => String(error),
          otherwise: ({ isLoading }) => (isLoading ? 'Checking…' : 'Not checked yet'),
        })}
      </output>
    </>
  )
}
