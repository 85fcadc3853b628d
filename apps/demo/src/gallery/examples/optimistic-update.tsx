import { ApiClient } from '@x/http'
import { useTask } from '@x/react/task'
import { useState, type ReactNode } from 'react'

const api = new ApiClient({ baseUrl: '/api' })

export default function OptimisticUpdate(): ReactNode {
  const [refuses, setRefuses] = useState(false)
  // This header asks the demo's server to misbehave.
  const headers = { Trouble: refuses ? 'delay, unavailable' : 'delay' }
  const { state, run } = useTask(
    (post: { likes: number }, { signal }) =>
      api.post<typeof post>('/echo', { json: post, headers, signal }),
    { initial: { likes: 41 }, overlap: 'restart' },
  )
  const { likes } = state.effectiveData
  const liked = { likes: likes + 1 }
  return (
    <>
      <button className="primary" onClick={() => void run(liked, { optimistic: liked })}>
        Like
      </button>
      <label>
        <input type="checkbox" checked={refuses} onChange={() => setRefuses(!refuses)} />
        The server refuses
      </label>
      <output>
        <b>{likes} likes</b>
        {state.isOptimistic && ', saving…'}
        {state.isSuccess && ', saved'}
        {state.isFailure && <span className="error">, not saved</span>}
      </output>
    </>
  )
}
