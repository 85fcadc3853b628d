import { act } from '@testing-library/react'
import { Watch } from '@x/react'
import { watchable } from '@x/watchable'
import { describe, expect, test, vi } from 'vitest'
import { failureOf, show } from '../../test/render.tsx'

describe('Watch', () => {
  test('renders its subtree again, and not the component around it', () => {
    const count = watchable(0)
    const Page = vi.fn(() => (
      <Watch of={count} shouldUpdate={(_, next) => next % 2 === 0}>
        {(value) => <b>{value}</b>}
      </Watch>
    ))
    const view = show(<Page />)
    Page.mockClear()
    act(() => count.emit(2))
    act(() => count.emit(3))
    expect(view.text()).toBe('2')
    expect(Page).not.toHaveBeenCalled()
  })

  test('refuses a child that is no function', () => {
    expect(failureOf(<Watch of={watchable(0)}>text</Watch>)).toBe(
      'TypeError: the child of Watch must be a function, got "text"',
    )
  })
})
