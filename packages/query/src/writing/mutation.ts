// A mutation is a kind of write, and each `run` makes one call of it. A call belongs to the client
// and not to a component, so only `clear` and `dispose` end one early.
//
// A call shows its optimistic changes, waits for its turn if it has a queue, is sent, and settles.
// What it does to the cache on the way is in `write-steps.ts`, which the outbox shares.
// `client-calls.ts` keeps the calls of all the mutations of one client. Making a mutation registers
// nothing, so it needs no disposal, and a component may make one while it renders.

import type { Unsubscribe } from '@x/core'
import {
  abortWith,
  checkFunction,
  checkObject,
  checkOptional,
  contentKey,
  deferred,
  promiseTry,
} from '@x/core/internal'
import type { Ephemeral } from '@x/ephemeral'
import { createEphemeral } from '@x/ephemeral/internal'
import { createRetry } from '@x/retry'
import { checkRetryOptions } from '@x/retry/internal'
import { derive } from '@x/watchable'
import { revision } from '@x/watchable/internal'
import { change, changeReporting } from '../cache/change.ts'
import { checkClient, isDisposed } from '../extension.ts'
import type { QueryClient } from '../query-client.ts'
import { callsOf, type ClientCall, type ClientCalls } from './client-calls.ts'
import type { Mutation, MutationOptions } from './types.ts'
import { uniqueId } from './unique-id.ts'
import {
  announceFailure,
  announceSuccess,
  confirmChanges,
  showChanges,
  withdrawChanges,
  type Definition,
  type ShownChange,
} from './write-steps.ts'

type State = Ephemeral<unknown>

interface Call extends ClientCall {
  isSending: boolean
  readonly controller: AbortController
  readonly resolve: (state: State) => void
  /** The functions as they were when the call was made. */
  readonly options: Pick<Definition['options'], 'send' | 'retry'>
  changes: readonly ShownChange[]
  queueKey?: string
}

const failure = (error: unknown): State => createEphemeral('error', [], undefined, error)

/**
 * Defines a write. No call of it is dropped or joined with another, and none ends because a
 * component has unmounted.
 *
 * @example
 * const rename = mutation(client, {
 *   send: (room: Room, { signal }) => api.patch(`/rooms/${room.id}`, { json: room, signal }),
 *   optimistic: (room, change) => change(['rooms', room.id], () => room),
 *   queue: (room) => room.id,
 * })
 * const state = await rename.run({ id: 7, name: 'Loft' })
 *
 * @throws `TypeError` or `RangeError` for a wrong option.
 */
export function mutation<Input = void, Result = unknown>(
  client: QueryClient,
  options: MutationOptions<Input, Result>,
): Mutation<Input, Result> {
  // A component may still render after its client is disposed. It is `run` that refuses then.
  if (!isDisposed(client)) checkClient(client)
  checkObject('options', options)
  checkFunction('send', options.send)
  for (const name of ['optimistic', 'invalidates', 'queue', 'onSuccess', 'onError'] as const) {
    checkOptional(checkFunction, name, options[name])
  }
  checkOptional(checkRetryOptions, 'retry', options.retry)
  const definition = { client, options: options as Definition['options'] }
  return new ClientMutation(definition) as Mutation<Input, Result>
}

/** What an outbox needs of a mutation, or `undefined` for anything else. */
export function definitionOf(value: unknown): Definition | undefined {
  return ClientMutation.definitionOf(value)
}

class ClientMutation implements Mutation<unknown, unknown> {
  readonly #definition: Definition
  readonly #revision = revision()
  readonly #calls = new Set<Call>()
  /** The first call of each queue is being sent. */
  readonly #queues = new Map<string, Set<Call>>()
  readonly #none: State = createEphemeral('none', [])
  #pending: readonly unknown[] | undefined
  #latest: { call: Call | undefined; state: State; owner: ClientCalls; clears: number } | undefined

  constructor(definition: Definition) {
    this.#definition = definition
  }

  static definitionOf(value: unknown): Definition | undefined {
    return value instanceof ClientMutation ? value.#definition : undefined
  }

  get [Symbol.toStringTag](): string {
    return 'Mutation'
  }

  get state(): State {
    this.#revision.track()
    const latest = this.#latest
    // A result from before `clear` is the last user's data.
    return latest && latest.clears === latest.owner.clears.value ? latest.state : this.#none
  }

  get pending(): readonly unknown[] {
    this.#revision.track()
    return (this.#pending ??= Object.freeze(Array.from(this.#calls, ({ input }) => input)))
  }

  readonly subscribe = (listener: (state: State) => void): Unsubscribe => {
    checkFunction('listener', listener)
    const both = derive(() => ({ state: this.state, pending: this.pending }))
    return both.subscribe(({ state }) => listener(state))
  }

  readonly run = (input: unknown): Promise<State> => {
    const { client, options } = this.#definition
    checkClient(client)
    const { promise, resolve } = deferred<State>()
    const call: Call = {
      id: uniqueId(),
      input,
      startedAt: Date.now(),
      isSending: false,
      controller: new AbortController(),
      resolve,
      options: { send: options.send, retry: options.retry },
      changes: [],
      end: (reason) => this.#end(call, reason),
    }
    changeReporting(() => this.#begin(call))
    return promise
  }

  readonly reset = (): void => {
    if (!this.#latest) return
    this.#latest = undefined
    change(() => this.#revision.bump())
  }

  #begin(call: Call): void {
    const { client, options } = this.#definition
    const owner = callsOf(client)
    const state: State = createEphemeral('loading', [])
    this.#latest = { call, state, owner, clears: owner.clears.peek() }
    this.#calls.add(call)
    owner.add(call)
    this.#publish()
    try {
      if (options.queue)
        call.queueKey = contentKey('the result of queue', options.queue(call.input))
      call.changes = showChanges(this.#definition, call)
    } catch (error) {
      this.#fail(call, error)
      return
    }
    // One of the two functions may have cleared the client.
    if (!this.#calls.has(call)) withdrawChanges(call.changes)
    else if (call.queueKey === undefined) this.#send(call)
    else this.#joinQueue(call, call.queueKey)
  }

  #joinQueue(call: Call, key: string): void {
    const queue = this.#queues.get(key) ?? new Set()
    this.#queues.set(key, queue.add(call))
    if (queue.size === 1) this.#send(call)
  }

  #send(call: Call): void {
    const { id, input, controller, options } = call
    call.isSending = true
    callsOf(this.#definition.client).add(call)
    const attempt = ({ signal }: { signal: AbortSignal }): unknown =>
      options.send(input, { signal, id })
    promiseTry(() =>
      options.retry
        ? createRetry(options.retry)(attempt, { signal: controller.signal })
        : attempt(controller),
    ).then(
      (result) => changeReporting(() => this.#succeed(call, result)),
      (error: unknown) => changeReporting(() => this.#fail(call, error)),
    )
  }

  #succeed(call: Call, result: unknown): void {
    if (!this.#settle(call, createEphemeral('success', [result]))) return
    confirmChanges(this.#definition, call, call.changes)
    announceSuccess(this.#definition, call, result)
    this.#leaveQueue(call)
  }

  #fail(call: Call, error: unknown): void {
    if (!this.#settle(call, failure(error))) return
    withdrawChanges(call.changes)
    announceFailure(this.#definition, call, error)
    this.#leaveQueue(call)
  }

  /** The client is cleared or disposed. */
  #end(call: Call, reason: unknown): void {
    const latest = this.#latest
    // Its error holds no data, so it stays to be seen.
    if (latest?.call === call) latest.clears = latest.owner.clears.peek()
    this.#queues.clear()
    this.#settle(call, failure(reason))
    withdrawChanges(call.changes)
    abortWith(call.controller, reason)
  }

  /** Returns `false` if the call has settled before. */
  #settle(call: Call, state: State): boolean {
    if (!this.#calls.delete(call)) return false
    callsOf(this.#definition.client).delete(call)
    if (this.#latest?.call === call) this.#latest = { ...this.#latest, call: undefined, state }
    this.#publish()
    call.resolve(state)
    return true
  }

  /** This comes after the callbacks, since one of them may sign the user out. */
  #leaveQueue(call: Call): void {
    if (call.queueKey === undefined) return
    const queue = this.#queues.get(call.queueKey)
    if (!queue?.delete(call)) return
    const [next] = queue
    if (next) this.#send(next)
    else this.#queues.delete(call.queueKey)
  }

  #publish(): void {
    this.#pending = undefined
    this.#revision.bump()
  }
}
