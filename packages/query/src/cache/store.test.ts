import { expect, test } from 'vitest'
import { createClient } from '../../test/harness.ts'

test('the count of clears keeps the name by which @x/react reads it', () => {
  const client = createClient()
  client.clear()
  expect(client[Symbol.for('@x/query.store')].clearCount).toBe(1)
})
