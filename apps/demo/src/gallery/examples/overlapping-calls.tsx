import { sleep } from '@x/core'
import { useTask } from '@x/react/task'
import { useState, type ReactNode } from 'react'

export default function OverlappingCalls(): ReactNode {
  const [calls, setCalls] = useState(0)
  const [lines, setLines] = useState<string[]>([])
  const { state, run, cancel } = useTask((_call: number, { signal }) => sleep(1000, { signal }))

  function start(overlap: 'ignore' | 'restart' | 'queue'): void {
    const call = calls + 1
    const log = (text: string): void =>
      setLines((old) => [...old.slice(-5), `Call ${call} ${text}`])
    setCalls(call)
    void run(call, { overlap, onSuccess: () => log('finished'), onCancel: () => log('dropped') })
  }

  return (
    <>
      <div className="row">
        <button onClick={() => start('ignore')}>Ignore</button>
        <button onClick={() => start('restart')}>Restart</button>
        <button onClick={() => start('queue')}>Queue</button>
        <button onClick={cancel}>Cancel</button>
      </div>
      <output>
        <span data-status={state.status}>{state.status}</span> Calls so far: {calls}
      </output>
      <div role="log">{lines.join('\n')}</div>
    </>
  )
}
