import { useOwned, useWatch } from '@x/react'
import { undoable } from '@x/telescope'
import { watchable } from '@x/watchable'
import type { ReactNode } from 'react'

export default function UndoAndRedo(): ReactNode {
  const note = useOwned(() => watchable('Dear Ann,'))
  const history = useOwned(() => undoable(note, { mergeWithin: 500 }))
  return (
    <>
      <label>
        Note
        <textarea
          rows={3}
          value={useWatch(note)}
          onChange={(event) => note.emit(event.target.value)}
        />
      </label>
      <div className="row">
        <button aria-disabled={useWatch(() => !history.canUndo)} onClick={history.undo}>
          Undo
        </button>
        <button aria-disabled={useWatch(() => !history.canRedo)} onClick={history.redo}>
          Redo
        </button>
      </div>
    </>
  )
}
