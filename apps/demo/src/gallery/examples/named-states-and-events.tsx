import { Switch, useEvents, Watch } from '@x/react'
import { events, watchable } from '@x/watchable'
import { useRef, type ReactNode } from 'react'

const count = watchable(0)
const nudged = events<number>()

export default function NamedStatesAndEvents(): ReactNode {
  const box = useRef<HTMLOutputElement>(null)
  useEvents(nudged, (pixels) => {
    box.current?.animate({ translate: ['0', `${pixels}px`, `${-pixels}px`, '0'] }, 300)
  })
  return (
    <>
      <output ref={box}>
        <Watch of={count}>{(value) => <b>{value}</b>}</Watch>
        <Switch
          on={() => (count.value % 2 === 0 ? 'even' : 'odd')}
          cases={{ even: () => ' splits into pairs', odd: () => ' leaves one over' }}
        />
      </output>
      <div className="row">
        <button onClick={() => count.update((value) => value + 1)}>Add one</button>
        <button onClick={() => nudged.emit(8)}>Nudge</button>
      </div>
    </>
  )
}
