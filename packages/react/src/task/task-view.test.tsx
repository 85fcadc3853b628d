import { TaskView } from '@x/react/task'
import { Task } from '@x/task'
import { describe, expect, test } from 'vitest'
import { failureOf, show } from '../../test/render.tsx'

describe('TaskView', () => {
  const states = [
    Task.idle(),
    Task.idle().toRunning(),
    Task.success(1).toRefreshing(),
    Task.idle().toRunning().toRetrying('slow'),
    Task.success(0),
    Task.failure(undefined),
  ]
  const textsWith = (views) =>
    states.map((state) => show(<TaskView state={state} {...views} />).text())
  const basics = { idle: () => 'idle', running: () => 'running', success: (data) => `got ${data}` }

  test('shows a view for each state', () => {
    const texts = textsWith({
      ...basics,
      refreshing: (state) => `still ${state.effectiveData}`,
      retrying: (state) => `again after ${state.error}`,
      failure: (error, state) => `${state.status} ${error}`,
    })
    expect(texts).toEqual([
      'idle',
      'running',
      'still 1',
      'again after slow',
      'got 0',
      'failure undefined',
    ])
  })

  test('falls back to running for refreshing and retrying, and to idle for a failure', () => {
    expect(textsWith(basics)).toEqual(['idle', 'running', 'running', 'running', 'got 0', 'idle'])
  })

  test('shows nothing where there is no view, or the view gives nothing', () => {
    expect(textsWith({ idle: () => 'idle', failure: () => null })).toEqual([
      'idle',
      '',
      '',
      '',
      '',
      '',
    ])
  })

  test('refuses what is no task', () => {
    expect(failureOf(<TaskView state="idle" />)).toBe('TypeError: state must be a Task, got "idle"')
  })
})
