import { useProvided, useWatch } from '@x/react'
import type { ReactNode } from 'react'
import { Icon } from './icon.tsx'
import { Notices } from './notices.ts'
import './toasts.css'

export function Toasts(): ReactNode {
  const notices = useProvided(Notices)
  const confirmation = useWatch(notices.confirmation)
  const warning = useWatch(notices.warning)

  return (
    <div className="toasts">
      {warning && (
        <div className="card toast" role="alert">
          <span className="mark danger">
            <Icon name="alert" />
          </span>
          <p>{warning}</p>
          <button
            className="quiet square"
            aria-label="Dismiss"
            onClick={() => notices.dismissWarning()}
          >
            <Icon name="close" />
          </button>
        </div>
      )}
      <div role="status" aria-label="Notice">
        {confirmation && (
          <div className="card toast">
            <span className="mark good">
              <Icon name="check" />
            </span>
            <p>{confirmation}</p>
          </div>
        )}
      </div>
    </div>
  )
}
