import { QueryClient } from '@x/query'
import { Provider } from '@x/react'
import { useSuspenseQuery } from '@x/react/query'
import { Suspense } from 'react'
import { createRoot } from 'react-dom/client'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Boundary } from '../../test/render.tsx'
import { whenIdle } from './when-idle.ts'

test('a timer that overtakes one slice of a render is not taken for the end of the render', () => {
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const onIdle = vi.fn()
  whenIdle(onIdle, 10_000)
  for (let slice = 0; slice < 10; slice++) {
    vi.advanceTimersByTime(1)
    vi.setSystemTime(Date.now() + 5)
    vi.advanceTimersByTime(1)
  }
  expect(onIdle).not.toHaveBeenCalled()
  vi.advanceTimersByTime(10)
  expect(onIdle).toHaveBeenCalledOnce()
})

// `act` renders without time slices, so this test uses React's real scheduler, and real time.
test('a failure beside siblings that render slowly costs one request', async () => {
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false)
  const fetch = vi.fn(() => Promise.reject(new Error('gone')))
  const Data = () => useSuspenseQuery({ key: ['a'], fetch, retry: { maxAttempts: 1 } })
  function Row() {
    for (const end = performance.now() + 5; performance.now() < end;);
    return null
  }
  const container = document.createElement('div')
  const root = createRoot(container)
  onTestFinished(() => {
    root.unmount()
    vi.unstubAllGlobals()
  })
  root.render(
    <Provider create={() => new QueryClient()}>
      <Suspense fallback="waiting">
        <Boundary>
          <Data />
        </Boundary>
        {Array.from({ length: 70 }, (_, index) => (
          <Row key={index} />
        ))}
      </Suspense>
    </Provider>,
  )
  await vi.waitFor(() => expect(container.textContent).toBe('Error: gone'), { timeout: 20_000 })
  expect(fetch).toHaveBeenCalledOnce()
}, 30_000)
