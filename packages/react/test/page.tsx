import { useWatch } from '@x/react'
import { telescope } from '@x/telescope'
import { watchable } from '@x/watchable'
import { startTransition, StrictMode, useLayoutEffect, useState, version } from 'react'
import { createRoot } from 'react-dom/client'

const CELLS = 40
const count = watchable(0)
const text = watchable('ad')
const draft = telescope({ title: 'ad' })

/** The distinct values on screen at each commit of a cell. */
export const record = { version, commits: [] as string[][], changesMidRender: 0 }

function noteCommit() {
  const cells = [...document.querySelectorAll('li')]
  record.commits.push([...new Set(cells.map((cell) => cell.textContent))])
}

const readers = {
  watchable: () => useWatch(count),
  function: () => useWatch(() => count.value),
  // This one must tear, or the test could not tell.
  unguarded: () => count.peek(),
}

function Cell({ read, isMiddle }) {
  const value = read()
  // Longer than React's slice of time, so that it yields and lets the timer below run.
  if (isMiddle && armed) {
    armed = false
    setTimeout(() => {
      if (!document.querySelector(`ul[data-round="${round}"]`)) record.changesMidRender++
      count.value++
    })
    for (const end = performance.now() + 20; performance.now() < end;);
  }
  useLayoutEffect(noteCommit)
  return <li>{value}</li>
}

let armed = false
let round = 0

/** Renders the cells in a transition, and changes their value half way through. */
export let transition: (reader: keyof typeof readers) => void

function Cells() {
  const [state, setState] = useState<{ reader: keyof typeof readers; round: number }>()
  transition = (reader) => {
    armed = true
    startTransition(() => setState({ reader, round: ++round }))
  }
  if (!state) return null
  return (
    <ul data-round={state.round}>
      {Array.from({ length: CELLS }, (_, index) => (
        <Cell key={index} read={readers[state.reader]} isMiddle={index === CELLS / 2} />
      ))}
    </ul>
  )
}

function Inputs() {
  return (
    <>
      <input
        id="watchable"
        value={useWatch(text)}
        onChange={(event) => text.emit(event.target.value)}
      />
      <input
        id="telescope"
        value={useWatch(() => draft.value.title)}
        onChange={(event) => (draft.value.title = event.target.value)}
      />
    </>
  )
}

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Cells />
    <Inputs />
  </StrictMode>,
)
