import { act, renderHook } from '@testing-library/react'
import { sleep } from '@x/core'
import { useTask } from '@x/react/task'
import { StrictMode, useEffect } from 'react'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { failureOf, pass, settle, show } from '../../test/render.tsx'

beforeEach(() => {
  vi.useFakeTimers()
})

function hook(use, initialProps = undefined) {
  return renderHook(use, { wrapper: StrictMode, initialProps })
}

function Loader({ work }) {
  const { state, run } = useTask(work)
  useEffect(() => void run(), [run])
  return state.data ?? state.status
}

describe('useTask', () => {
  test('shows each state of a run, of a refresh, a cancel and a reset', async () => {
    const { result } = hook(() => useTask((n: number) => sleep(10).then(() => n * 2)))
    const { run, refresh, cancel, reset } = result.current
    const seen = [result.current.state.status]
    for (const step of [
      () => settle(() => run(2)),
      () => pass(10),
      () => settle(() => refresh(3)),
      () => settle(cancel),
      () => settle(reset),
    ]) {
      await step()
      seen.push(`${result.current.state.status} ${result.current.state.effectiveData}`)
    }
    expect(seen).toEqual([
      'idle',
      'running undefined',
      'success 4',
      'refreshing 4',
      'success 4',
      'idle undefined',
    ])
  })

  test('makes one request under StrictMode when an effect runs it', async () => {
    const work = vi.fn((_, { signal }) => sleep(10, { signal }).then(() => 'done'))
    const view = show(<Loader work={work} />)
    await pass(10)
    expect([view.text(), work.mock.calls.length]).toEqual(['done', 1])
  })

  test('calls the latest work and hooks, through functions that stay the same', async () => {
    const heard: string[] = []
    const { result, rerender } = hook(
      (name) =>
        useTask(() => sleep(10).then(() => name), {
          onSuccess: name === 'c' ? (data) => heard.push(`${name} heard ${data}`) : undefined,
        }),
      'a',
    )
    const { run } = result.current
    rerender('b')
    await settle(run)
    rerender('c')
    await pass(10)
    expect(heard).toEqual(['c heard b'])
    expect(result.current.run).toBe(run)
  })

  test('passes its options to the runner', async () => {
    const work = vi.fn((step, { previous }) => previous + step)
    const { result } = hook(() => useTask(work, { initial: 40, cache: true }))
    await settle(() => result.current.run(2))
    await settle(() => result.current.run(2))
    expect([result.current.state.data, work.mock.calls.length]).toEqual([42, 1])
    act(() => result.current.invalidate())
    await settle(() => result.current.run(2))
    expect(result.current.state.data).toBe(44)
  })

  test('aborts the work on unmount, and calls no onSuccess', async () => {
    const onSuccess = vi.fn()
    let signal
    const work = (_, context) => ((signal = context.signal), sleep(10))
    const { result, unmount } = hook(() => useTask(work, { onSuccess }))
    await settle(result.current.run)
    expect(signal.aborted).toBe(false)
    await settle(unmount)
    expect(signal.aborted).toBe(true)
    await pass(10)
    expect(onSuccess).not.toHaveBeenCalled()
  })

  test('names a bad argument', () => {
    const BadHook = () => useTask(() => 1, { onError: 'log' }).state.status
    expect(failureOf(<Loader />)).toBe('TypeError: work must be a function, got undefined')
    expect(failureOf(<BadHook />)).toBe('TypeError: onError must be a function, got "log"')
  })
})
