import { act, render } from '@testing-library/react'
import { watchable } from '@x/watchable'
import { Component, Profiler, StrictMode, type ReactNode } from 'react'
import { vi } from 'vitest'

/** Renders under StrictMode. */
export function show(element: ReactNode, options = {}) {
  const view = render(element, { wrapper: StrictMode, ...options })
  return { ...view, text: () => view.container.textContent }
}

/** Lets fake time pass, and React catch up. */
export function pass(ms = 0) {
  return act(() => vi.advanceTimersByTimeAsync(ms))
}

/** Runs `change`, and the microtasks and renders that follow from it. */
export function settle(change: () => unknown = () => {}) {
  return act(async () => void change())
}

/** A watchable that records when it gains its first watcher and loses its last. */
export function spied<T>(initial: T) {
  const log: string[] = []
  const source = watchable(initial, {
    onWatched: () => {
      log.push('start')
      return () => log.push('stop')
    },
  })
  return { source, log, isWatched: () => log.at(-1) === 'start' }
}

/** Shows the message of what its children throw, and excuses React's report of it. */
export class Boundary extends Component<{ children: ReactNode }, { message?: string }> {
  state: { message?: string } = {}

  static getDerivedStateFromError(error: Error) {
    return { message: `${error?.name}: ${error?.message}` }
  }

  componentDidCatch() {
    vi.mocked(console.error).mockClear()
  }

  render() {
    return this.state.message ?? this.props.children
  }
}

/** What rendering `element` throws. */
export function failureOf(element: ReactNode) {
  return show(<Boundary>{element}</Boundary>).text()
}

const forever = new Promise(() => {})

export function Suspends(): never {
  throw forever
}

/** Renders `element`, and counts the commits after the first. */
export function counted(element) {
  const onRender = vi.fn()
  const view = show(
    <Profiler id="" onRender={onRender}>
      {element}
    </Profiler>,
  )
  onRender.mockClear()
  return { ...view, commits: () => onRender.mock.calls.length }
}
