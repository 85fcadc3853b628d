import { act } from '@testing-library/react'
import { Switch } from '@x/react'
import { watchable } from '@x/watchable'
import { describe, expect, test } from 'vitest'
import { counted, failureOf, show } from '../../test/render.tsx'

describe('Switch', () => {
  test('shows the view of each named state, and renders only when the name changes', () => {
    const count = watchable(0)
    const parity = () => (count.value % 2 ? 'odd' : 'even')
    const view = counted(<Switch on={parity} cases={{ even: () => 'Even', odd: () => 'Odd' }} />)
    act(() => count.emit(2))
    expect([view.text(), view.commits()]).toEqual(['Even', 0])
    act(() => count.emit(3))
    expect(view.text()).toBe('Odd')
  })

  test('takes booleans and numbers, and gives other states to otherwise', () => {
    const state = watchable<unknown>(false)
    const cases = { false: () => 'off', 0: () => 'zero' }
    const view = show(<Switch on={state} cases={cases} otherwise={(name) => `other ${name}`} />)
    const texts = [0, false, 'constructor'].map((name) => {
      act(() => state.emit(name))
      return view.text()
    })
    expect(texts).toEqual(['zero', 'off', 'other constructor'])
  })

  test('names a state that has no view', () => {
    expect(failureOf(<Switch on={() => 'toString'} cases={{}} />)).toBe(
      'TypeError: the case "toString" or "otherwise" must be a function, got undefined',
    )
  })
})
