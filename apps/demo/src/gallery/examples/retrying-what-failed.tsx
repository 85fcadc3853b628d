import { sleep } from '@x/core'
import { useOwned, useWatch, Watch } from '@x/react'
import { taskGroup } from '@x/task'
import type { ReactNode } from 'react'

const files = ['beach.jpg', 'cliffs.jpg', 'dunes.jpg', 'harbour.jpg', 'pier.jpg', 'sunset.jpg']
const unlucky = new Set(['cliffs.jpg', 'pier.jpg'])

/** Stands in for an upload. Two files fail the first time. */
async function upload(file: string, { signal }: { signal: AbortSignal }): Promise<void> {
  await sleep(400, { signal })
  if (unlucky.delete(file)) throw new Error('The connection was lost')
}

export default function RetryingWhatFailed(): ReactNode {
  const uploads = useOwned(() => taskGroup(files, upload, { concurrency: 2 }))
  const { succeeded, failed, total } = useWatch(() => uploads.progress)
  return (
    <>
      <div className="row">
        <button className="primary" onClick={() => void uploads.runAll()}>
          Upload all
        </button>
        <button aria-disabled={failed === 0} onClick={() => void uploads.retryFailed()}>
          Retry {failed} failed
        </button>
      </div>
      <progress aria-label="Uploaded" value={succeeded} max={total} />
      <ul>
        {files.map((file) => (
          <li key={file}>
            {file}
            <Watch of={() => uploads.get(file).status}>
              {(status) => <span data-status={status}>{status}</span>}
            </Watch>
          </li>
        ))}
      </ul>
    </>
  )
}
