import { deepEqual, shallowEqual, type Equals } from '@x/core'
import { expectTypeOf, test } from 'vitest'

test('both comparisons fit any equals option', () => {
  expectTypeOf(deepEqual).toExtend<Equals<{ id: number }>>()
  expectTypeOf(shallowEqual).toExtend<Equals<string[]>>()
})
