import { Ephemeral } from '@x/ephemeral'
import { useState, type ReactNode } from 'react'

export default function EightStates(): ReactNode {
  const [state, setState] = useState(Ephemeral.none<number, string>())
  return (
    <>
      <div className="row">
        <button onClick={() => setState(state.toNone())}>None</button>
        <button onClick={() => setState(state.toInitial(18))}>Initial</button>
        <button onClick={() => setState(state.toLoading())}>Loading</button>
        <button onClick={() => setState(state.toSuccess(21))}>Success</button>
        <button onClick={() => setState(state.toRefreshing())}>Refreshing</button>
        <button onClick={() => setState(state.toStale({ lastUpdated: new Date() }))}>Stale</button>
        <button onClick={() => setState(state.toError('The sensor is offline'))}>Error</button>
        <button onClick={() => setState(state.toEmpty({ message: 'No sensor' }))}>Empty</button>
      </div>
      <output>
        <span data-status={state.status}>{state.status}</span>{' '}
        <b>{state.map((degrees) => `${degrees} °C`).getOrElse('No value')}</b>{' '}
        {state.error ?? state.message ?? state.lastUpdated?.toLocaleTimeString()}
      </output>
    </>
  )
}
