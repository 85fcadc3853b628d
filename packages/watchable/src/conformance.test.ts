import { batch, derive, effect, untracked, watchable } from '@x/watchable'
import { setExpect, testSuite, type ReactiveFramework } from 'reactive-framework-test-suite'
import { describe, expect, test } from 'vitest'

const framework: ReactiveFramework = {
  signal(initial) {
    const source = watchable(initial)
    return { read: () => source.value, write: source.emit }
  },
  computed(compute) {
    const derived = derive(compute)
    return { read: () => derived.value }
  },
  effect,
  run: (body) => body(),
  batch,
  untracked,
}

setExpect(expect)

const required = testSuite.filter(({ type }) => type !== 'behavioral')

test('the suite has 163 required cases', () => {
  expect(required.flatMap(({ cases }) => Object.keys(cases))).toHaveLength(163)
})

// A case that wants to be skipped throws, and so fails here.
describe.each(required)('$section', ({ cases }) => {
  test.each(Object.entries(cases))('%s', (_name, run) => {
    expect(() => run(framework)).not.toThrow()
  })
})
