/*
 * One class, `EphemeralState`, stands behind all eight states (state.ts). Users never see its type.
 * They see the union `Ephemeral`, whose members say what is known in each state, so that a test of
 * `status` or `hasValue` narrows.
 *
 * This file is that public face: first the union and its methods, and then the `Ephemeral` object,
 * which makes instances of the class. TypeScript lets a type and a value share a name only within
 * one file. The types that the class needs too are in types.ts.
 */

import { checkChoice, checkFunction, promiseTry } from '@x/core/internal'
import { all } from './all.ts'
import { fromJSON } from './json.ts'
import { create, EphemeralState } from './state.ts'
import type {
  EphemeralJSON,
  EphemeralOptions,
  EphemeralStatus,
  MessageOptions,
  StaleOptions,
} from './types.ts'

/** The statuses in which no answer is awaited, and one has come. */
type SettledStatus = 'success' | 'error' | 'empty' | 'stale'

type Is<Status, Wanted> = Status extends Wanted ? true : false

interface Fields<Status extends EphemeralStatus, T, E> extends Methods<T, E> {
  /** Which of the eight states this is. */
  readonly status: Status
  /** What went wrong, in the `error` state. */
  readonly error: Status extends 'error' ? E : undefined
  /** Text to show with this state. A transition never carries it over. */
  readonly message: string | undefined
  /** When the value of a `stale` state was last known to be right, if that was given. */
  readonly lastUpdated: Status extends 'stale' ? Date | undefined : undefined
  /** Nothing has been asked for. */
  readonly isNone: Is<Status, 'none'>
  /** A starting value stands in for the real one. */
  readonly isInitial: Is<Status, 'initial'>
  /** The first answer is awaited. */
  readonly isLoading: Is<Status, 'loading'>
  /** The value has arrived. */
  readonly isSuccess: Is<Status, 'success'>
  /** The last attempt failed. An earlier value may still be held. */
  readonly isError: Is<Status, 'error'>
  /** The answer is that there is nothing to show. */
  readonly isEmpty: Is<Status, 'empty'>
  /** A newer value is awaited. */
  readonly isRefreshing: Is<Status, 'refreshing'>
  /** The value is known to be out of date. */
  readonly isStale: Is<Status, 'stale'>
  /** The state is `success`, `error`, `empty` or `stale`. */
  readonly isSettled: Is<Status, SettledStatus>
}

/** A state that holds a value. */
interface WithValue<Status extends EphemeralStatus, T, E> extends Fields<Status, T, E> {
  /** Whether a value is held. `undefined` can be one. */
  readonly hasValue: true
  /** The value, or `undefined` if none is held. */
  readonly value: T
}

/** A state that holds no value. */
interface WithoutValue<Status extends EphemeralStatus, T, E> extends Fields<Status, T, E> {
  /** Whether a value is held. `undefined` can be one. */
  readonly hasValue: false
  /** The value, or `undefined` if none is held. */
  readonly value: undefined
}

// Spelled out, so that editors show `Ephemeral<User>` and TypeScript infers through the name.
/**
 * What a screen shows of a value: an immutable state that narrows on `status`, on `isLoading` and
 * its like, and on `hasValue`.
 */
export type Ephemeral<T, E = unknown> =
  | WithValue<'none', T, E>
  | WithValue<'initial', T, E>
  | WithValue<'loading', T, E>
  | WithValue<'success', T, E>
  | WithValue<'error', T, E>
  | WithValue<'empty', T, E>
  | WithValue<'refreshing', T, E>
  | WithValue<'stale', T, E>
  | WithoutValue<'none', T, E>
  | WithoutValue<'loading', T, E>
  | WithoutValue<'error', T, E>
  | WithoutValue<'empty', T, E>
  | WithoutValue<'refreshing', T, E>
  | WithoutValue<'stale', T, E>

/** An `Ephemeral` that is known to be in one of some states: `EphemeralOf<'error', User>`. */
export type EphemeralOf<Status extends EphemeralStatus, T, E = unknown> = Status extends
  'initial' | 'success'
  ? WithValue<Status, T, E>
  : WithValue<Status, T, E> | WithoutValue<Status, T, E>

interface HasStatus {
  readonly status: EphemeralStatus
}

/** Every handler, or some of them and `otherwise`. */
type Covering<Handlers, State> =
  | (Handlers & { otherwise?: (state: State) => unknown })
  | (Partial<Handlers> & { otherwise: (state: State) => unknown })

/** Refuses a misspelt name, which `otherwise` would hide. */
type Only<Handlers, Name> = Record<Exclude<keyof Handlers, Name | 'otherwise'>, never>

/** What any of the handlers returns. */
type Returned<Handler> = Handler extends (given: never) => infer Result ? Result : never

type MatchHandlers<State extends HasStatus> = {
  [Status in State['status']]: (state: Extract<State, { status: Status }>) => unknown
}

interface WhenHandlers<T, E> {
  /** For `none` and `initial`, `stale` without a value, and `empty` without a handler. */
  idle: (value: T | undefined) => unknown
  /** For `loading`, and `refreshing` without a value. */
  loading: (value: T | undefined) => unknown
  /** For `success`, and `refreshing` or `stale` with a value. */
  success: (value: T) => unknown
  /** For `error`. */
  error: (error: E) => unknown
  /** For `empty`. */
  empty?: (value: T | undefined) => unknown
}

/** What every state can do. None of it changes the state. */
interface Methods<T, E> {
  /** Goes to `none`, and drops the current value. */
  toNone(options?: EphemeralOptions<T>): Ephemeral<T, E>
  /**
   * Goes to `initial` with the current value.
   * @throws {StateError} If there is none.
   */
  toInitial(): Ephemeral<T, E>
  /** Goes to `initial` with a new value. */
  toInitial(value: T, options?: MessageOptions): Ephemeral<T, E>
  /** Goes to `loading`, and keeps the value unless given one. */
  toLoading(options?: EphemeralOptions<T>): Ephemeral<T, E>
  /**
   * Goes to `success` with the current value.
   * @throws {StateError} If there is none.
   */
  toSuccess(): Ephemeral<T, E>
  /** Goes to `success` with a new value. */
  toSuccess(value: T, options?: MessageOptions): Ephemeral<T, E>
  /** Goes to `error`, and keeps the value unless given one. */
  toError(error: E, options?: EphemeralOptions<T>): Ephemeral<T, E>
  /** Goes to `empty`, and drops the current value. */
  toEmpty(options?: EphemeralOptions<T>): Ephemeral<T, E>
  /** Goes to `refreshing`, and keeps the value unless given one. */
  toRefreshing(options?: EphemeralOptions<T>): Ephemeral<T, E>
  /** Goes to `stale`, and keeps the value unless given one. */
  toStale(options?: StaleOptions<T>): Ephemeral<T, E>

  /**
   * Returns this state, narrowed.
   * @throws {StateError} If it has another status.
   */
  expect<Status extends EphemeralStatus>(status: Status): EphemeralOf<Status, T, E>

  /**
   * Calls the handler that is named after the status, with the whole state. Give a handler for
   * every status that the type allows, or some and `otherwise`.
   * @example
   * user.match({ error: ({ message }) => message, otherwise: () => '' })
   */
  match<State extends HasStatus, Handlers extends Covering<MatchHandlers<State>, State>>(
    this: State,
    handlers: Handlers & Only<Handlers, EphemeralStatus>,
  ): Returned<Handlers[keyof Handlers]>

  /**
   * Folds the eight states into four, so that a refresh goes on showing its value. Handlers get the
   * value or the error. Give all four, or some and `otherwise`, which gets the state.
   * @example
   * user.when({ success: ({ name }) => name, otherwise: () => 'Guest' })
   */
  when<State extends HasStatus, Handlers extends Covering<WhenHandlers<T, E>, State>>(
    this: State,
    handlers: Handlers & Only<Handlers, keyof WhenHandlers<T, E>>,
  ): Returned<Handlers[keyof Handlers]>

  /** The value, in any state that holds one, and otherwise `fallback`. */
  getOrElse<Fallback = T>(fallback: Fallback): T | Fallback
  /** Changes the value, in any state that holds one, and keeps the rest. */
  map<U>(change: (value: T) => U): Ephemeral<U, E>
  /** Changes the error of an `error` state, and keeps the rest. */
  mapError<F>(change: (error: E) => F): Ephemeral<T, F>
  /**
   * Goes on from `success` to the state that `next` returns. Any other state loses its value, and
   * `initial` thereby becomes `none`.
   */
  flatMap<U, F = E>(next: (value: T) => Ephemeral<U, F>): Ephemeral<U, E | F>
  /** Compares status, message and `lastUpdated`, and the value and the error by content. */
  equals(other: unknown): boolean
  /** The form that `JSON.stringify` writes and `Ephemeral.fromJSON` reads. */
  toJSON(): EphemeralJSON<T>
}

/** The hooks of `Ephemeral.tryCatch`. If one throws, the promise rejects with that. */
export interface TryCatchOptions<E> {
  /**
   * Turns what was thrown into the state's error.
   * @default (thrown) => thrown
   */
  onCatch?: ((thrown: unknown) => E) | undefined
  /**
   * Runs once when the work has ended, either way. A promise that it returns is awaited.
   * @default undefined
   */
  onFinally?: (() => unknown) | undefined
}

type Member = Ephemeral<unknown>
type ValueOf<Given> = Given extends { hasValue: true; value: infer T } ? T : never
type ErrorOf<Given> = Given extends { status: 'error'; error: infer E } ? E : never

// Constructors give the whole union, so that `useState(Ephemeral.none<User>())` takes any state.
interface Constructors {
  /** Nothing has been asked for. */
  none: <T = never, E = unknown>(options?: EphemeralOptions<T>) => Ephemeral<T, E>
  /** A starting value stands in for the real one. */
  initial: <T, E = unknown>(value: T, options?: MessageOptions) => Ephemeral<T, E>
  /** The first answer is awaited. */
  loading: <T = never, E = unknown>(options?: EphemeralOptions<T>) => Ephemeral<T, E>
  /** The value has arrived. */
  success: <T, E = unknown>(value: T, options?: MessageOptions) => Ephemeral<T, E>
  /** The last attempt failed. */
  error: <T = never, E = unknown>(error: E, options?: EphemeralOptions<T>) => Ephemeral<T, E>
  /** The answer is that there is nothing to show. */
  empty: <T = never, E = unknown>(options?: EphemeralOptions<T>) => Ephemeral<T, E>
  /** A newer value is awaited. */
  refreshing: <T = never, E = unknown>(options?: EphemeralOptions<T>) => Ephemeral<T, E>
  /** The value is known to be out of date. */
  stale: <T = never, E = unknown>(options?: StaleOptions<T>) => Ephemeral<T, E>

  /**
   * Calls `work` now, and resolves to `success` with its result or `error` with what it threw.
   * @example
   * const user = await Ephemeral.tryCatch(() => fetchUser(id))
   * @throws {TypeError} If `work`, `onCatch` or `onFinally` is no function.
   */
  tryCatch: <T, E = unknown>(
    work: () => T,
    options?: TryCatchOptions<E>,
  ) => Promise<EphemeralOf<'success' | 'error', Awaited<T>, E>>
  /** Turns a result of `Promise.allSettled` into `success` or `error`. */
  fromSettled: <T>(result: PromiseSettledResult<T>) => EphemeralOf<'success' | 'error', T>
  /**
   * Restores a state from the parsed form of its JSON. The value is not checked against `T`.
   * @example
   * const user = Ephemeral.fromJSON<User>(JSON.parse(text))
   * @throws {TypeError} If `json` is not what `toJSON` writes.
   */
  fromJSON: <T = unknown, E = unknown>(json: unknown) => Ephemeral<T, E>
  /**
   * One state for an array or a record of them: the first error, else `loading` while any member
   * is, else all of their values in the same shape once each has one.
   * @example
   * const page = Ephemeral.all({ user, posts })
   * if (page.hasValue) show(page.value.user, page.value.posts)
   * @throws {TypeError} If a member is no `Ephemeral`.
   */
  all: <const Members extends readonly Member[] | Record<keyof Members, Member>>(
    members: Members,
  ) => Ephemeral<
    { -readonly [Name in keyof Members]: ValueOf<Members[Name]> },
    ErrorOf<Members extends readonly unknown[] ? Members[number] : Members[keyof Members]>
  >
}

type Options = StaleOptions<unknown>

const success = (value: unknown, options?: Options): EphemeralState =>
  new EphemeralState('success', [value], options)
const error = (reason: unknown, options?: Options): EphemeralState =>
  create('error', options, undefined, reason)

function tryCatch(
  work: () => unknown,
  options: TryCatchOptions<unknown> = {},
): Promise<EphemeralState> {
  // There is no `checkOptions`, since `works.map(Ephemeral.tryCatch)` passes an index here.
  const { onCatch = (thrown: unknown) => thrown, onFinally = () => undefined } = options
  checkFunction('work', work)
  checkFunction('onCatch', onCatch)
  checkFunction('onFinally', onFinally)
  return promiseTry(work)
    .then(success, (thrown: unknown) => error(onCatch(thrown)))
    .finally(onFinally)
}

function fromSettled(result: PromiseSettledResult<unknown>): EphemeralState {
  checkChoice('result.status', result.status, ['fulfilled', 'rejected'])
  return result.status === 'fulfilled' ? success(result.value) : error(result.reason)
}

/**
 * Makes states. What a state needs is positional, and the rest goes in its options.
 * @example
 * let user = Ephemeral.loading<User>()
 * user = user.toSuccess(await fetchUser())
 * if (user.hasValue) console.log(user.value.name)
 * @throws {TypeError} If options are no object, `message` is no string or `lastUpdated` no valid date.
 */
export const Ephemeral = {
  none: (options?: Options) => create('none', options),
  initial: (value: unknown, options?: Options) => new EphemeralState('initial', [value], options),
  loading: (options?: Options) => create('loading', options),
  success,
  error,
  empty: (options?: Options) => create('empty', options),
  refreshing: (options?: Options) => create('refreshing', options),
  stale: (options?: Options) => create('stale', options),
  tryCatch,
  fromSettled,
  fromJSON,
  all,
} satisfies Record<keyof Constructors, unknown> as unknown as Readonly<Constructors>
