// An outbox keeps writes in a storage until the server has them. It has four parts, which this file
// joins.
//
// - `write-store.ts` stores the writes, and finds what other tabs have stored.
// - `write-list.ts` holds them in order, as `waiting` and `failed`, with their optimistic changes.
// - `sender.ts` sends the first in line, and backs off after a failure.
// - `tabs.ts` elects the one tab that sends.
//
// A write is stored before it is sent, and removed only after the server has answered. A crash in
// between sends it again with the same id, which is how a server can apply it exactly once.

import { DisposedError, Scope } from '@x/core'
import {
  abortError,
  checkChoice,
  checkCount,
  checkFunction,
  checkNotDisposed,
  checkObject,
  checkOptional,
  decodeTagged,
  describeValue,
  encodeTagged,
  onVisibilityChange,
  promiseTry,
  refuse,
} from '@x/core/internal'
import { checkKey, checkStorage } from '@x/telescope/internal'
import type { Watchable } from '@x/watchable'
import { changeReporting } from '../../cache/change.ts'
import { checkClient, onlineOf, onReset } from '../../extension.ts'
import type { QueryClient } from '../../query-client.ts'
import { definitionOf } from '../../writing/mutation.ts'
import { uniqueId } from '../../writing/unique-id.ts'
import {
  announceFailure,
  announceSuccess,
  confirmChanges,
  doubtChanges,
  showChanges,
  withdrawChanges,
  type Definition,
} from '../../writing/write-steps.ts'
import { StorageTrouble } from '../storage-trouble.ts'
import { BATCH, MOST_WRITES, type NewWrite, type StoredWrite } from './format.ts'
import { Sender } from './sender.ts'
import { fromStoredError, toStoredError } from './stored-error.ts'
import type { FailedWrite, Outbox, OutboxMutations, OutboxOptions, OutboxWrite } from './types.ts'
import { viewOf, WriteList, type Item } from './write-list.ts'
import { WriteStore, type Finding } from './write-store.ts'

type Options = OutboxOptions<OutboxMutations>

/**
 * Stores writes and sends them in order, so that they survive a reload, a crash, a closed tab and a
 * day without network. All the tabs that open one key share its writes.
 *
 * @example
 * const box = outbox(client, { storage: browserStorage(), key: `outbox:${user.id}`, mutations: { book } })
 * const id = await box.add('book', { room: 7, at: new Date() })
 *
 * @throws `TypeError` or `RangeError` for a wrong option, and `DisposedError` for a disposed client.
 */
export function outbox<Mutations extends OutboxMutations>(
  client: QueryClient,
  options: OutboxOptions<Mutations>,
): Outbox<Mutations> {
  checkClient(client)
  checkObject('options', options)
  checkStorage(options.storage)
  checkKey(options.key)
  for (const name of ['keepIf', 'backoff', 'onError'] as const) {
    checkOptional(checkFunction, name, options[name])
  }
  checkOptional(checkCount, 'maxWrites', options.maxWrites)
  if (Number(options.maxWrites) > MOST_WRITES) {
    refuse('maxWrites', `at most ${MOST_WRITES}`, options.maxWrites)
  }
  const definitions = toDefinitions(client, options.mutations)
  return new OpenOutbox(client, definitions, options) as unknown as Outbox<Mutations>
}

function toDefinitions(client: QueryClient, mutations: unknown): Map<string, Definition> {
  checkObject('mutations', mutations)
  const definitions = new Map<string, Definition>()
  for (const [name, value] of Object.entries(mutations)) {
    const definition = definitionOf(value)
    if (definition?.client !== client) {
      refuse(`mutations.${name}`, 'what mutation() gives for this client', value, TypeError)
    }
    definitions.set(name, definition)
  }
  return definitions
}

class OpenOutbox implements Outbox {
  readonly ready: Promise<void>
  readonly #definitions: Map<string, Definition>
  readonly #online: Watchable<boolean>
  readonly #scope = new Scope()
  readonly #trouble: StorageTrouble
  readonly #list = new WriteList()
  readonly #store: WriteStore
  readonly #sender: Sender
  /** The last writes that left the list because another tab had sent them. */
  #sentElsewhere: string[] = []
  /** The write that the other tabs were last told is first in line here. */
  #announcedFirst: Item | undefined
  #isSender = false

  constructor(client: QueryClient, definitions: Map<string, Definition>, options: Options) {
    const { storage, key, keepIf, backoff, maxWrites = 10_000, onError } = options
    this.#definitions = definitions
    this.#online = onlineOf(client)
    this.#trouble = new StorageTrouble(client, onError)
    this.#store = new WriteStore(storage, key, maxWrites, {
      onFindings: (findings) => this.#takeIn(findings),
      onSentElsewhere: (write) => this.#update(() => this.#catchUpOn(write)),
      onFirstElsewhere: (id) => {
        // The tab that retried it may have crashed before it could note that.
        if (this.#list.get(id)?.isFailed) this.#store.recheckLater(id)
      },
      onRetryElsewhere: (id) => this.#list.get(id) && this.#sender.hurry(),
      onDamage: (error) => this.#trouble.report(error),
      onFault: (error) => this.#trouble.reportOnce(error),
      onRetried: (isMended) => {
        if (isMended) this.#trouble.end()
        this.#sender.wake()
      },
    })
    this.#sender = new Sender(
      {
        next: () => (this.#isSender && this.#online.peek() ? this.#list.first : undefined),
        recheck: ({ id }) => this.#store.recheck(id),
        keepIf: (error, item, attempt) =>
          keepIf ? keepIf(error, viewOf(item) as OutboxWrite, attempt) : true,
        onSent: (item, result) => this.#finish(item, result),
        onRefused: (item, error) => this.#refuse(item, error),
        onDelayed: (item, error) => {
          this.#store.noteDelay(item.id, toStoredError(error))
          changeReporting(() => this.#list.setError(item, error))
        },
      },
      backoff,
    )
    this.#scope.add(onReset(client, (reason, kind) => this.#close(reason, kind === 'clear')))
    this.#scope.add(this.#online.watch((isOnline) => isOnline && this.#sender.hurry()))
    this.#scope.add(onVisibilityChange((isHidden) => isHidden || this.#catchUp()))
    this.ready = this.#open()
  }

  get [Symbol.toStringTag](): string {
    return 'Outbox'
  }

  get waiting(): readonly OutboxWrite[] {
    return this.#list.waiting
  }

  get failed(): readonly FailedWrite[] {
    return this.#list.failed
  }

  get error(): unknown {
    return this.#trouble.error
  }

  readonly add = (name: string, input?: unknown): Promise<string> => {
    checkChoice('name', name, [...this.#definitions.keys()])
    return promiseTry(() => {
      this.#checkNotDisposed()
      // This tab works with the copy that the others will read, whatever the caller does to its own.
      const copy = decodeTagged(JSON.parse(encodeTagged(input, 'input')))
      return this.#add(this.#createItem({ id: uniqueId(), name, input: copy, order: Infinity }))
    })
  }

  readonly retry = (id: string): void => {
    const item = this.#find(id)
    if (!item?.definition) return
    if (!item.isFailed) {
      this.#store.tabs.announceRetry(id)
      this.#sender.hurry()
      return
    }
    void this.#store.change(id, { kind: 'changed', status: 'waiting' })
    this.#update(() => this.#list.move(item, undefined))
  }

  readonly discard = (id: string): void => {
    const item = this.#find(id)
    if (!item) return
    void this.#store.change(id, { kind: 'discarded' })
    this.#update(() => this.#drop(item, 'discarded'))
  }

  readonly dispose = (): void => {
    changeReporting(() => this.#close(new DisposedError('The outbox is disposed'), false))
  };

  [Symbol.dispose](): void {
    this.dispose()
  }

  async #open(): Promise<void> {
    await this.#store.refresh()
    // Another tab may be half-way through a change, and close before it has noted that.
    if (this.#store.tabs.hasLocks) this.#store.recheckLater()
    this.#store.tabs.runForSender({
      names: [...this.#definitions.keys()],
      onElected: () => {
        this.#isSender = true
        this.#catchUp()
        this.#store.tidy()
      },
      onDeposed: () => {
        this.#isSender = false
        return this.#sender.idle()
      },
    })
  }

  /** A tab that was frozen, or a sender that has crashed, may have missed telling or being told. */
  #catchUp(): void {
    if (this.#store.tabs.hasLocks) void this.#store.recheck()
    this.#sender.wake()
  }

  #close(reason: unknown, isCleared: boolean): void {
    if (this.#scope.disposed) return
    this.#scope.dispose()
    this.#isSender = false
    this.#store.close()
    this.#sender.stop(reason)
    this.#list.withdrawAll()
    if (isCleared) this.#list.clear()
  }

  #checkNotDisposed(): void {
    checkNotDisposed(this.#scope.disposed, 'The outbox')
  }

  /** An id that is not there is no error, since another tab may just have dealt with it. */
  #find(id: string): Item | undefined {
    this.#checkNotDisposed()
    if (typeof id !== 'string') refuse('id', 'a string', id, TypeError)
    return this.#list.get(id)
  }

  /** Changes the lists and the cache in one batch, and then sends whatever is due. */
  #update(run: () => void): void {
    if (this.#scope.disposed) return
    changeReporting(() => {
      run()
      // A callback may have ended the outbox.
      if (!this.#scope.disposed) this.#list.showInserted()
    })
    const { first } = this.#list
    if (first && first !== this.#announcedFirst) this.#store.tabs.announceFirst(first.id)
    this.#announcedFirst = first
    this.#sender.wake()
  }

  #createItem({ id, name, input, order }: Omit<StoredWrite, 'status'>): Item {
    const definition = this.#definitions.get(name)
    const failure = definition
      ? undefined
      : { error: new Error(`The outbox has no mutation named ${describeValue(name)}`) }
    return { id, name, input, order, definition, isFailed: !definition, failure, changes: [] }
  }

  async #add(item: Item): Promise<string> {
    const { id, name, input, definition } = item
    let storing: Promise<void> | undefined
    changeReporting(() => {
      storing = promiseTry(() => {
        if (definition) item.changes = showChanges(definition, item)
        this.#list.append(item)
        return this.#store.add({ id, name, input })
      })
    })
    try {
      await storing
      return id
    } catch (error) {
      this.#update(() => this.#list.get(id) && withdrawChanges(this.#list.remove(item)))
      throw error
    }
  }

  async #finish(item: Item, result: unknown): Promise<void> {
    const { id, definition } = item
    await this.#store.change(id, { kind: 'sent' })
    this.#store.tabs.announceSent(item)
    this.#update(() => {
      if (!definition || this.#list.get(id) !== item) return
      confirmChanges(definition, item, this.#list.remove(item))
      announceSuccess(definition, item, result)
    })
    if (!this.#list.first && this.#store.tabs.hasLocks) this.#store.tidy()
  }

  async #refuse(item: Item, error: unknown): Promise<void> {
    const { id, definition } = item
    await this.#store.change(id, { kind: 'changed', status: 'failed', error: toStoredError(error) })
    this.#update(() => {
      if (!definition || this.#list.get(id) !== item) return
      this.#list.move(item, { error })
      announceFailure(definition, item, error)
    })
  }

  #takeIn(findings: readonly Finding[]): void {
    // In order, each write lands at the end of the line, where that is cheapest.
    const rank = (finding: Finding): number =>
      finding.kind === 'stored' ? finding.write.order : finding.kind === 'delayed' ? 2 ** 53 : 0
    this.#update(() => {
      for (const finding of [...findings].sort((a, b) => rank(a) - rank(b))) {
        const item = this.#list.get(finding.id)
        if (finding.kind === 'stored') this.#keep(item, finding.write)
        else if (!item) continue
        else if (finding.kind !== 'delayed') this.#drop(item, finding.kind)
        else if (!item.isFailed) this.#list.setError(item, fromStoredError(finding.error))
      }
    })
  }

  #keep(known: Item | undefined, write: StoredWrite): void {
    const item = known ?? this.#createItem(write)
    item.order = write.order
    const isFailed = write.status === 'failed'
    if (!item.definition || item.isFailed === isFailed) {
      if (!known) this.#list.insert(item)
      return
    }
    const error = write.error ? fromStoredError(write.error) : new Error('The write was refused')
    if (known) this.#list.move(item, isFailed ? { error } : undefined)
    else this.#list.insert({ ...item, isFailed, failure: { error } })
  }

  /** Invalidates the keys of a write that was sent before this tab had read it. */
  #catchUpOn(write: NewWrite): void {
    const definition = this.#definitions.get(write.name)
    if (!definition || this.#list.get(write.id) || this.#sentElsewhere.includes(write.id)) return
    // Only `optimistic` knows the keys. Its changes are gone again before the batch ends.
    doubtChanges(definition, write, showChanges(definition, write))
  }

  #drop(item: Item, kind: 'sent' | 'discarded' | 'vanished'): void {
    const changes = this.#list.remove(item)
    const wasSending = this.#sender.abandon(item, abortError('The write was discarded'))
    if (!item.definition) return
    if (kind === 'sent') this.#sentElsewhere = [...this.#sentElsewhere.slice(-BATCH), item.id]
    if (kind === 'sent') confirmChanges(item.definition, item, changes)
    else if (kind === 'vanished' || wasSending) doubtChanges(item.definition, item, changes)
    else withdrawChanges(changes)
  }
}
