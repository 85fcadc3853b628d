import { ApiClient } from '@x/http'
import { TaskView, useTask } from '@x/react/task'
import { useState, type ReactNode } from 'react'

// The header asks the demo's server to take its time.
const api = new ApiClient({ baseUrl: '/api', headers: { Trouble: 'delay' } })

export default function SendingARequest(): ReactNode {
  const [message, setMessage] = useState('Hello')
  const { state, run } = useTask((path: string, { signal }) =>
    api.post<{ message: string }>(path, { json: { message }, signal }),
  )
  return (
    <>
      <label>
        Message
        <input value={message} onChange={(event) => setMessage(event.target.value)} />
      </label>
      <div className="row">
        <button className="primary" onClick={() => void run('/echo')}>
          Send
        </button>
        <button onClick={() => void run('/nowhere')}>Send to a wrong path</button>
      </div>
      <output>
        <TaskView
          state={state}
          idle={() => 'Nothing sent yet'}
          running={() => 'Sending…'}
          success={(reply) => `The server heard “${reply.message}”`}
          failure={(error) => <span className="error">{String(error)}</span>}
        />
      </output>
    </>
  )
}
