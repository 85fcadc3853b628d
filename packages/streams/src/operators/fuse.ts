// The operators in this folder do not go by time. `mapConcurrent` and `switchMap` start work that
// runs beside the reading of the source, and each has a stage to itself.
//
// The simple ones turn each value into at most one result, and are written as a `FusableStep`. A stage
// costs a promise for every value, so `pipe` lets neighbouring steps share one (step-stage.ts).
// Each step then calls the next directly, and a value passes all of them in one turn unless a
// callback returns a promise.

import { FUSE } from '../pipeline/pipe.ts'
import type { Source } from '../pipeline/source.ts'
import type { Operator } from '../pipeline/stage.ts'
import { createStepStage, type Push, type StepControl } from './step-stage.ts'

/** Given the next step, returns what handles one source's values. */
type FusableStep<In, Out> = (emit: Push<Out>, control: StepControl) => Push<In>

interface StepEntry {
  readonly step: FusableStep<unknown, unknown>
  readonly mayFinish: boolean
}

const entries = /* @__PURE__ */ new WeakMap<object, StepEntry>()

/** Whether `value` is a promise, of any realm or library. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  // Primitives are ruled out first, because looking up a property on many types is slow.
  return (
    (typeof value === 'object' || typeof value === 'function') &&
    typeof (value as Partial<PromiseLike<unknown>> | null)?.then === 'function'
  )
}

/**
 * Makes an operator of a step. One that `mayFinish` is always the last in its stage, since
 * finishing would drop a value for which a later step is still waiting.
 */
export function fusable<In, Out>(
  step: FusableStep<In, Out>,
  { mayFinish = false } = {},
): Operator<In, Out> {
  const entry = { step, mayFinish } as StepEntry
  const apply = (source: Source<In>, following: unknown[]): AsyncIterableIterator<Out> =>
    runSteps(source, takeNeighbours(entry, following)) as AsyncIterableIterator<Out>
  const operator = Object.assign((source: Source<In>) => apply(source, []), { [FUSE]: apply })
  entries.set(operator, entry)
  return operator
}

function takeNeighbours(first: StepEntry, following: unknown[]): StepEntry[] {
  const next = first.mayFinish ? undefined : entries.get(following[0] as object)
  if (!next) return [first]
  following.shift()
  return [first, ...takeNeighbours(next, following)]
}

function runSteps(source: Source<unknown>, steps: StepEntry[]): AsyncIterableIterator<unknown> {
  return createStepStage(source, (emit, control) =>
    steps.reduceRight((next, { step }) => step(next, control), emit),
  )
}
