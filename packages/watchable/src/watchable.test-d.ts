import {
  batch,
  combine,
  createRegistry,
  derive,
  effect,
  events,
  watchable,
  type MutableWatchable,
  type Watchable,
} from '@x/watchable'
import { expectTypeOf, test } from 'vitest'

const name = watchable('Ada')
const age = watchable(36)

test('an initial value is widened, and results are inferred', () => {
  expectTypeOf(age).toEqualTypeOf<MutableWatchable<number>>()
  expectTypeOf(derive(() => age.value > 17)).toEqualTypeOf<Watchable<boolean>>()
  expectTypeOf(batch(() => name.value)).toEqualTypeOf<string>()
  // @ts-expect-error What is read after an await would not be tracked.
  effect(async () => {})
})

test('combine infers a tuple', () => {
  expectTypeOf(combine([name, age.asReadonly()])).toEqualTypeOf<Watchable<[string, number]>>()
  expectTypeOf(combine([age, age].slice(1))).toEqualTypeOf<Watchable<number[]>>()
  const text = combine([name, age], (values) => {
    expectTypeOf(values).toEqualTypeOf<[string, number]>()
    return values[0].repeat(values[1])
  })
  expectTypeOf(text).toEqualTypeOf<Watchable<string>>()
  // @ts-expect-error There is no third source.
  combine([name, age], ([, , third]) => third)
  // @ts-expect-error A source must be a watchable.
  combine([name, 1])
})

test("combine takes a source's type from peek", () => {
  interface Live extends Watchable<readonly number[]> {
    readonly value: number[]
  }
  expectTypeOf(combine([{} as Live]).value).toEqualTypeOf<[readonly number[]]>()
})

test('read-only views cannot be written', () => {
  // @ts-expect-error The value is read-only.
  age.asReadonly().value = 1
  // @ts-expect-error So is a derived one.
  derive(() => 1).value = 2
  expectTypeOf(age.asReadonly()).not.toHaveProperty('emit')
  expectTypeOf(events<number>().asReadonly()).not.toHaveProperty('emit')
})

test('events need a payload only if they have a type', () => {
  events().emit()
  // @ts-expect-error The payload is missing.
  events<number>().emit()
})

test('a registry has a type for each id', () => {
  const registry = createRegistry<{ count: number; title: string }>()
  expectTypeOf(registry.get('count', 0)).toEqualTypeOf<MutableWatchable<number>>()
  // @ts-expect-error There is no such id.
  registry.get('other')
  // @ts-expect-error The title is a string.
  registry.update('title', () => 1)
})
