import { checkFunction } from '@x/core/internal'
import type { Source } from './source.ts'
import { toStage, UPSTREAM } from './stage.ts'

/** The key of the method by which an operator shares a stage with its neighbours. */
export const FUSE = Symbol()

/** An operator that can share a stage. */
interface Fusable<T> {
  /** Takes the operators that it can run with off the front of `following`, and applies them all. */
  [FUSE](source: Source<T>, following: unknown[]): Source<T>
}

/** An operator, or a function like one, such as an async generator function. */
type PipeOperator<In, Out> = (source: AsyncIterableIterator<In>) => Source<Out>

/**
 * Passes `source` through each operator in turn. The result can be read once, and leaving it early
 * closes the source. Types are inferred through ten operators; for more, nest one pipe in another.
 *
 * @example
 * const errors = pipe(response.body, lines(), filter((line) => line.includes('ERROR')))
 * for await (const line of errors) console.log(line)
 *
 * @throws A `TypeError` if `source` cannot be iterated, or an operator is not a function.
 */
export function pipe<A>(source: Source<A>): AsyncIterableIterator<A>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B>(source: Source<A>, first: PipeOperator<A, B>): AsyncIterableIterator<B>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
): AsyncIterableIterator<C>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
): AsyncIterableIterator<D>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
): AsyncIterableIterator<E>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E, F>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
  fifth: PipeOperator<E, F>,
): AsyncIterableIterator<F>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E, F, G>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
  fifth: PipeOperator<E, F>,
  sixth: PipeOperator<F, G>,
): AsyncIterableIterator<G>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E, F, G, H>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
  fifth: PipeOperator<E, F>,
  sixth: PipeOperator<F, G>,
  seventh: PipeOperator<G, H>,
): AsyncIterableIterator<H>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E, F, G, H, I>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
  fifth: PipeOperator<E, F>,
  sixth: PipeOperator<F, G>,
  seventh: PipeOperator<G, H>,
  eighth: PipeOperator<H, I>,
): AsyncIterableIterator<I>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E, F, G, H, I, J>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
  fifth: PipeOperator<E, F>,
  sixth: PipeOperator<F, G>,
  seventh: PipeOperator<G, H>,
  eighth: PipeOperator<H, I>,
  ninth: PipeOperator<I, J>,
): AsyncIterableIterator<J>
/** Passes `source` through the operators in order. Nothing is read before the first `next()`. */
export function pipe<A, B, C, D, E, F, G, H, I, J, K>(
  source: Source<A>,
  first: PipeOperator<A, B>,
  second: PipeOperator<B, C>,
  third: PipeOperator<C, D>,
  fourth: PipeOperator<D, E>,
  fifth: PipeOperator<E, F>,
  sixth: PipeOperator<F, G>,
  seventh: PipeOperator<G, H>,
  eighth: PipeOperator<H, I>,
  ninth: PipeOperator<I, J>,
  tenth: PipeOperator<J, K>,
): AsyncIterableIterator<K>
/** Passes `source` through any number of operators that keep the type of its values. */
export function pipe<T>(
  source: Source<T>,
  ...operators: PipeOperator<T, T>[]
): AsyncIterableIterator<T>
export function pipe<T>(
  source: Source<T>,
  ...operators: PipeOperator<T, T>[]
): AsyncIterableIterator<T> {
  let output = source
  while (operators.length) {
    const operator = operators.shift() as PipeOperator<T, T> & Partial<Fusable<T>>
    checkFunction('operator', operator)
    if (operator[FUSE]) output = operator[FUSE](output, operators)
    else {
      const input = toStage(output)
      const stage = (output = toStage(operator(input)))
      // A generator in between would not pass on a close while it is waiting, or before it starts.
      if (stage !== input) stage[UPSTREAM] = input
    }
  }
  return toStage(output)
}
