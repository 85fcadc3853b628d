import { Ephemeral, type EphemeralOf } from '@x/ephemeral'
import { expectTypeOf, test } from 'vitest'

interface User {
  name: string
}
declare const state: Ephemeral<User, RangeError>

test('narrows on status', () => {
  expectTypeOf(state.value).toEqualTypeOf<User | undefined>()
  expectTypeOf(state.error).toEqualTypeOf<RangeError | undefined>()
  if (state.status === 'success') expectTypeOf(state.value).toEqualTypeOf<User>()
  if (state.status === 'initial') expectTypeOf(state.value).toEqualTypeOf<User>()
  if (state.status === 'error') expectTypeOf(state.error).toEqualTypeOf<RangeError>()
  if (state.status === 'loading') expectTypeOf(state.error).toEqualTypeOf<undefined>()
})

test('narrows on the flags', () => {
  if (state.isSuccess) expectTypeOf(state.value).toEqualTypeOf<User>()
  if (state.isInitial) expectTypeOf(state.value).toEqualTypeOf<User>()
  if (state.isError) expectTypeOf(state.error).toEqualTypeOf<RangeError>()
  if (state.isRefreshing) expectTypeOf(state.value).toEqualTypeOf<User | undefined>()
  if (state.isStale) expectTypeOf(state.lastUpdated).toEqualTypeOf<Date | undefined>()
  if (state.hasValue) expectTypeOf(state.value).toEqualTypeOf<User>()
  if (state.isSettled) {
    expectTypeOf(state.status).toEqualTypeOf<'success' | 'error' | 'empty' | 'stale'>()
  }
})

test('expect gives the narrowed state', () => {
  expectTypeOf(state.expect('success').value).toEqualTypeOf<User>()
  expectTypeOf(state.expect('initial').value).toEqualTypeOf<User>()
  expectTypeOf(state.expect('error')).toEqualTypeOf<EphemeralOf<'error', User, RangeError>>()
  // @ts-expect-error There is no such status.
  state.expect('done')
})

test('a constructed state can be replaced by any other', () => {
  const current = Ephemeral.none<User>()
  const set = (next: typeof current): typeof current => next
  set(current.toLoading())
  set(Ephemeral.loading())
  set(Ephemeral.error(new Error('down')))
  set(Ephemeral.success({ name: 'Ann' }))
  // @ts-expect-error A number is not a User.
  current.toSuccess(1)
  // @ts-expect-error States are immutable.
  current.message = 'changed'
  expectTypeOf(Ephemeral.success(1)).toEqualTypeOf<Ephemeral<number>>()
  expectTypeOf(state).toExtend<Ephemeral<unknown>>()
  expectTypeOf<Ephemeral<never, never>>().toExtend<Ephemeral<User, RangeError>>()
  expectTypeOf<Ephemeral<User | null>>().not.toExtend<Ephemeral<User>>()
})

test('match needs every branch or otherwise, and returns what they do', () => {
  const seven = {
    none: () => 0,
    initial: () => 0,
    loading: () => 0,
    success: () => 0,
    error: () => 0,
    empty: () => 0,
    refreshing: () => 0,
  }
  // @ts-expect-error `stale` is missing.
  state.match(seven)
  expectTypeOf(state.match({ ...seven, stale: (old) => old.lastUpdated })).toEqualTypeOf<
    number | Date | undefined
  >()
  expectTypeOf(
    state.match({ success: ({ value }) => value, otherwise: (other) => other.isError }),
  ).toEqualTypeOf<User | boolean>()
  // @ts-expect-error The name is misspelt.
  state.match({ sucess: () => 0, otherwise: () => 0 })
})

test('when needs four branches or otherwise', () => {
  const shown = state.when({
    idle: () => null,
    loading: (value) => value?.name,
    success: (user) => user,
    error: (error) => error,
  })
  expectTypeOf(shown).toEqualTypeOf<null | string | undefined | User | RangeError>()
  expectTypeOf(state.when({ success: (user) => user.name, otherwise: () => 0 })).toEqualTypeOf<
    string | number
  >()
  // @ts-expect-error `error` is missing.
  state.when({ idle: () => 0, loading: () => 0, success: () => 0 })
  // @ts-expect-error `when` has no such branch.
  state.when({ stale: () => 0, otherwise: () => 0 })
})

test('works in generic code', () => {
  const orNull = <T>(given: Ephemeral<T>): T | null =>
    given.when({ success: (value) => value, otherwise: () => null })
  const matched = <T>(given: Ephemeral<T>): T | null =>
    given.match({ success: ({ value }) => value, otherwise: () => null })
  expectTypeOf(orNull(state)).toEqualTypeOf<User | null>()
  expectTypeOf(matched(state.expect('error'))).toEqualTypeOf<User | null>()
})

test('tryCatch infers from the work, and has only two branches', async () => {
  const result = await Ephemeral.tryCatch(async () => 1, { onCatch: String })
  expectTypeOf(
    result.match({ success: ({ value }) => value, error: ({ error }) => error }),
  ).toEqualTypeOf<number | string>()
  expectTypeOf(result).toExtend<Ephemeral<number, string>>()
  if (!result.isError) expectTypeOf(result.value).toEqualTypeOf<number>()
  // @ts-expect-error `error` is missing.
  result.match({ success: () => 0 })

  const results = (await Promise.allSettled([Promise.resolve('a')])).map(Ephemeral.fromSettled)
  expectTypeOf(results).toEqualTypeOf<EphemeralOf<'success' | 'error', string>[]>()
})

test('mapping changes the types', () => {
  expectTypeOf(state.map((user) => user.name)).toEqualTypeOf<Ephemeral<string, RangeError>>()
  expectTypeOf(state.mapError(String)).toEqualTypeOf<Ephemeral<User, string>>()
  expectTypeOf(state.flatMap(() => Ephemeral.success<number, string>(1))).toEqualTypeOf<
    Ephemeral<number, RangeError | string>
  >()
  expectTypeOf(state.getOrElse(null)).toEqualTypeOf<User | null>()
})

test('all has a type for each member', () => {
  const count = Ephemeral.success<number, string>(1)
  expectTypeOf(Ephemeral.all({ user: state, count })).toEqualTypeOf<
    Ephemeral<{ user: User; count: number }, RangeError | string>
  >()
  expectTypeOf(Ephemeral.all([state, count]).value).toEqualTypeOf<[User, number] | undefined>()
  expectTypeOf(Ephemeral.all(Array.of(count)).value).toEqualTypeOf<number[] | undefined>()
  expectTypeOf(Ephemeral.all([Ephemeral.success(1), Ephemeral.success('a')]).value).toEqualTypeOf<
    [number, string] | undefined
  >()
  // @ts-expect-error A member is not a state.
  Ephemeral.all({ user: state, count: 1 })
})
