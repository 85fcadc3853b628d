// Every public function checks its arguments with the functions of this folder, so that all errors
// read alike: `<name> must be <rule>, got <value>`. A check throws at the call, before anything has
// changed. `refuse` builds the message, and the `check…` functions are the rules that recur.

import { DisposedError } from '../../errors.ts'

/** The most characters of a user's text that go into an error message. */
const LONGEST_QUOTE = 200

/** Cuts a text for an error message, since an input of megabytes would otherwise flood the logs. */
export function shorten(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text
}

/** Shows any value in an error message, briefly, and without calling its `toString`. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value))
  return shorten(Object(value) === value ? Object.prototype.toString.call(value) : String(value))
}

/**
 * Throws `<name> must be <rule>, got <value>`. Unless `Kind` says otherwise, a number gets a
 * `RangeError` and anything else a `TypeError`.
 */
export function refuse(
  name: string,
  rule: string,
  value: unknown,
  Kind: new (message: string) => Error = typeof value === 'number' ? RangeError : TypeError,
): never {
  throw new Kind(`${name} must be ${rule}, got ${describeValue(value)}`)
}

/** Accepts a whole number from `minimum` up, and `Infinity`. */
export function checkCount(name: string, value: unknown, minimum = 1): void {
  if (!(typeof value === 'number' && value >= minimum && Math.floor(value) === value)) {
    refuse(name, `a whole number of at least ${minimum}`, value)
  }
}

/** Accepts milliseconds from 0 to `Infinity`. */
export function checkDuration(name: string, value: unknown): void {
  if (!(typeof value === 'number' && value >= 0)) refuse(name, 'a number of at least 0', value)
}

/** Accepts a function. */
export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') refuse(name, 'a function', value, TypeError)
}

/** Accepts a signal from any realm, or none. */
export function checkSignal(signal: AbortSignal | null | undefined): void {
  if (signal && typeof signal.aborted !== 'boolean') {
    refuse('signal', 'an AbortSignal', signal, TypeError)
  }
}

/** Accepts one of `choices`. */
export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (!choices.includes(value)) {
    refuse(name, `one of ${choices.map(describeValue).join(', ')}`, value, RangeError)
  }
}

/** Accepts an object, such as options, where a bare value would be ignored in silence. */
export function checkObject(name: string, value: unknown): asserts value is object {
  if (typeof value !== 'object' || value === null) refuse(name, 'an object', value, TypeError)
}

/**
 * Refuses a number or a string in place of an options object, as in `circuitBreaker(3)`. Do not use
 * it in a function that people hand to `map`, which passes an index that nobody meant as options.
 */
export function checkOptions(options: unknown, name = 'options'): void {
  if (typeof options === 'number' || typeof options === 'string') {
    refuse(name, 'an object', options, TypeError)
  }
}

/** Runs `check` on an option, unless the option was left out. */
export function checkOptional<T>(
  check: (name: string, value: T) => void,
  name: string,
  value: T | undefined,
): void {
  if (value !== undefined) check(name, value)
}

/** Throws a `DisposedError` that says `<subject> is disposed`, if it is. */
export function checkNotDisposed(isDisposed: boolean, subject: string): void {
  if (isDisposed) throw new DisposedError(`${subject} is disposed`)
}
