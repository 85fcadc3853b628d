// How an outbox keeps its writes in a storage that several tabs share.
//
// The plain way would be one text with all the writes, changed under a Web Lock. That takes
// quadratic time, and it loses writes: each of Chromium's processes has its own copy of
// `localStorage`, so the tab that gets the lock may not yet see what the last holder stored.
//
// So no tab ever rewrites a text that holds another's writes. Each write has a key of its own. Each
// outbox has a journal, which only it writes while it is open. An index lists the journals, because
// not every storage can list its keys.
//
//   <key>                      the index      which journals there are
//   <key>.<journal>            a journal      the numbers of its writes, and its latest changes
//   <key>.<journal>.<number>   a write        id, name, input, order and status
//
// Adding stores the write and then the journal. The journal is the commit: until it lists the number,
// nobody reads the write, and only after that is `add` acknowledged. Any tab may remove a write or
// mark it as failed. It then notes that in its own journal, so that the others need not read every
// write again. Notes are only hints. One that is lost delays a list on screen, and no more, because
// the sender reads each write again just before it sends it.
//
// A tab can close between a change and its note. So it first tells the others which write it is about
// to change, and they read that one again a little later. A tab that has only just opened may have
// missed such a message, and reads all of its writes again.

import { deferred, startTimer, type Deferred } from '@x/core/internal'
import type { KeyValueStorage } from '@x/telescope'
import { uniqueId } from '../../writing/unique-id.ts'
import { encodingOf, StoredText } from '../stored-text.ts'
import {
  BATCH,
  checkWrite,
  type Address,
  type ChangeKind,
  type NewWrite,
  type StoredJournal,
  type StoredWrite,
} from './format.ts'
import { JournalIndex, LONGEST_LAG, type Journal } from './journal-index.ts'
import { numbersIn, withNumbers, withoutNumber } from './ranges.ts'
import type { StoredError } from './stored-error.ts'
import { Tabs } from './tabs.ts'
import { tidyJournals } from './tidy-journals.ts'

/** Under how many numbers the writes of a damaged journal are looked for. */
const NUMBERS_TO_TRY = 10_000

const EMPTY_JOURNAL: StoredJournal = { writes: [], next: 0, revision: 0, changes: [] }

/** Something that the storage has shown. After `vanished`, nobody can say if the write was sent. */
export type Finding =
  | { readonly kind: 'stored'; readonly id: string; readonly write: StoredWrite }
  | { readonly kind: 'delayed'; readonly id: string; readonly error: StoredError }
  | { readonly kind: 'sent' | 'discarded' | 'vanished'; readonly id: string }

/** Whom the store tells. */
interface StoreListener {
  onFindings(findings: readonly Finding[]): void
  /** Another tab has sent a write, which this one may never have found. */
  onSentElsewhere(write: NewWrite): void
  /** Another tab has this write first in line. */
  onFirstElsewhere(id: string): void
  /** Another tab asks that this write be tried without waiting for its back-off. */
  onRetryElsewhere(id: string): void
  /** A text was damaged. It has been copied aside, and the work goes on. */
  onDamage(error: unknown): void
  /** The storage failed, or holds newer text. The store tries again by itself. */
  onFault(error: unknown): void
  /** The store has tried again. If it is mended, all has been read and every change is stored. */
  onRetried(isMended: boolean): void
}

type TimerName = 'retry' | 'look' | 'tidy' | `recheck ${string}`

interface Addition {
  readonly write: NewWrite
  readonly done: Deferred<void>
}

/** A change that is not stored yet. `rejected` removes what a failed `add` may have left. */
type Change =
  | { readonly kind: 'sent' | 'discarded' | 'rejected' }
  | {
      readonly kind: 'changed'
      readonly status: StoredWrite['status']
      readonly error?: StoredError
    }

/** The stored writes of one key. Its work on the storage takes turns, in the order of the calls. */
export class WriteStore {
  readonly tabs: Tabs
  readonly #storage: KeyValueStorage
  readonly #key: string
  readonly #maxWrites: number
  readonly #listener: StoreListener
  readonly #index: JournalIndex
  readonly #ids = new Map<Address, string>()
  readonly #addresses = new Map<string, Address>()
  /** The writes that must be read, and whether the other tabs are to be told if one is gone. */
  readonly #unread = new Map<Address, boolean>()
  /** The writes that other tabs have discarded since the last read. */
  readonly #discardedElsewhere: Address[] = []
  /**
   * The last writes that were gone with no note to say why. A tab that changed one at that moment has
   * stored it again, and nobody will remove it a second time.
   */
  #missing: Address[] = []
  readonly #additions: Addition[] = []
  readonly #unsaved = new Map<string, Change>()
  #findings: Finding[] = []
  #journal = EMPTY_JOURNAL
  #isJournalUnsaved = false
  #highestOrder = 0
  #lastJob: Promise<unknown>
  #nextRefresh: Promise<boolean> | undefined
  #faultCount = 0
  readonly #timers = new Map<TimerName, () => void>()
  #isClosed = false

  constructor(storage: KeyValueStorage, key: string, maxWrites: number, listener: StoreListener) {
    this.#storage = storage
    this.#key = key
    this.#maxWrites = maxWrites
    this.#listener = listener
    const ownId = uniqueId().replaceAll('-', '').slice(-16)
    this.tabs = new Tabs(storage, key, ownId, {
      onHint: (id) => this.#takeHint(id),
      onSent: (write) => listener.onSentElsewhere(write),
      onFirst: (id) => listener.onFirstElsewhere(id),
      onChanging: (id) => this.recheckLater(id),
      onRetry: (id) => listener.onRetryElsewhere(id),
    })
    this.#lastJob = this.tabs.waitForPredecessors()
    try {
      this.#index = new JournalIndex({
        storage,
        key,
        ownId,
        tabs: this.tabs,
        onChange: () => void this.refresh(),
        onDamage: (error) => listener.onDamage(error),
      })
    } catch (error) {
      this.tabs.close(Promise.resolve())
      throw error
    }
  }

  /** Takes in what others have stored. Resolves to whether all of it could be read. */
  refresh(): Promise<boolean> {
    return (this.#nextRefresh ??= this.#inTurn(async () => {
      this.#nextRefresh = undefined
      if (this.#isClosed) return false
      return this.#guard(async () => {
        await this.#read()
        // Others wait for neither of these, so sending goes on even if the storage is full.
        await this.#guard(() => this.#index.repair())
        if (!this.#timers.has('retry')) await this.#guard(() => this.#saveJournal())
      })
    }))
  }

  /** Like `refresh`, but it reads one write again, or all of them, instead of trusting the notes. */
  recheck(id?: string): Promise<boolean> {
    if (id === undefined) this.#index.searchAgain()
    const addresses = id === undefined ? this.#ids.keys() : [this.#addresses.get(id)]
    for (const address of addresses) if (address) this.#unread.set(address, true)
    return this.refresh()
  }

  /** Reads a write again, or all of them, once whatever is being stored now must show in this tab. */
  recheckLater(id?: string): void {
    const name = `recheck ${id ?? 'all'}` as const
    // A timer that was set for an earlier change would fire too soon for this one.
    this.#timers.get(name)?.()
    this.#timers.delete(name)
    this.#later(name, LONGEST_LAG, () => {
      if (id === undefined ? this.#ids.size : this.#addresses.has(id)) void this.recheck(id)
    })
  }

  /** Resolves once the write would survive a crash. */
  add(write: NewWrite): Promise<void> {
    const done = deferred()
    this.#additions.push({ write, done })
    void this.#inTurn(() => this.#commit(this.#additions.splice(0, BATCH)))
    return done.promise
  }

  /** Stores a change. If that fails, it resolves all the same, and the store keeps trying. */
  async change(id: string, change: Change): Promise<void> {
    this.#unsaved.set(id, change)
    await this.#inTurn(() =>
      this.#guard(async () => {
        await this.#saveChange(id)
        await this.#saveJournal()
      }),
    )
  }

  /** Lets the other tabs show why a write is still waiting. */
  noteDelay(id: string, error: StoredError): void {
    if (!this.tabs.hasLocks) return
    void this.#inTurn(() => {
      this.#editJournal({ delay: { id, error } })
      return this.#guard(() => this.#saveJournal())
    })
  }

  /** Removes the journals that are finished with. Only the sender does this. */
  tidy(): void {
    if (this.#index.journals.size === 1) return
    // A failure costs only room, and the next call tries again.
    this.#inTurn(() => this.#tidy()).catch(() => undefined)
  }

  /** Stops following the storage. What has been asked for is still stored. */
  close(): void {
    this.#isClosed = true
    this.#index.stopWatching()
    for (const cancel of this.#timers.values()) cancel()
    this.tabs.close(this.#inTurn(() => this.#saveAll()))
  }

  #inTurn<T>(job: () => Promise<T>): Promise<T> {
    return (this.#lastJob = this.#lastJob.then(job, job))
  }

  #later(name: TimerName, ms: number, run: () => void): void {
    if (this.#isClosed || this.#timers.has(name)) return
    const fire = (): void => {
      this.#timers.delete(name)
      run()
    }
    this.#timers.set(name, startTimer(fire, ms, 'background'))
  }

  #takeHint(id: string): void {
    if (this.#isClosed) return
    this.#index.hearOf(id)
    void this.refresh()
    // A message can overtake the text that it is about, and this storage will not say when that comes.
    if (!this.#storage.watch) this.#later('look', 1000, () => void this.refresh())
  }

  /** Runs work on the storage, and resolves to whether it succeeded. */
  async #guard(work: () => Promise<void>): Promise<boolean> {
    try {
      await work()
      return true
    } catch (error) {
      this.#noteFault(error)
      return false
    } finally {
      this.#reportFindings()
    }
  }

  #noteFault(error: unknown): void {
    this.#listener.onFault(error)
    this.#later('retry', Math.min(60_000, 1000 * 2 ** this.#faultCount), () => {
      this.#faultCount++
      void this.#inTurn(() => this.#recover())
    })
  }

  async #recover(): Promise<void> {
    await this.#guard(() => this.#read())
    await this.#saveAll()
    await this.#guard(() => this.#index.repair())
    const isMended = !this.#timers.has('retry')
    if (isMended) this.#faultCount = 0
    this.#listener.onRetried(isMended)
  }

  #reportFindings(): void {
    // What was read is older than a change that waits to be stored.
    const findings = this.#findings.filter(
      ({ id, kind }) => kind !== 'stored' || !this.#unsaved.has(id),
    )
    this.#findings = []
    if (findings.length) this.#listener.onFindings(findings)
  }

  // Reading

  async #read(): Promise<void> {
    await this.#index.read()
    const delays: Finding[] = []
    for (const journal of this.#index.journals.values()) {
      if (journal === this.#index.own) continue
      const before = journal.seen
      this.#takeIn(journal)
      const delay = journal.seen?.delay
      if (!delay || journal.seen === before) continue
      // The last error of a tab that has closed says nothing about the present.
      const isOpen = !!before || (await this.tabs.openJournals())?.includes(journal.id)
      if (isOpen) delays.push({ kind: 'delayed', ...delay })
    }
    // A tab that marked one as failed at the moment of its removal has stored it again.
    for (const address of this.#discardedElsewhere.splice(0)) {
      await this.#textAt(address)
        .remove()
        .catch((error: unknown) => this.#noteFault(error))
    }
    const unread = [...this.#unread.keys()]
    for (let start = 0; start < unread.length; start += BATCH) {
      const reads = unread.slice(start, start + BATCH).map((address) => this.#readWrite(address))
      for (const result of await Promise.allSettled(reads)) {
        if (result.status === 'rejected') throw result.reason
      }
    }
    this.#findings.push(...delays)
  }

  /** Works out from another outbox's journal which writes have to be read. */
  #takeIn(journal: Journal): void {
    const { seen: before = EMPTY_JOURNAL, text } = journal
    if (text.isDamaged && journal.isGuessed) return
    journal.isGuessed = text.isDamaged
    const present = (journal.seen = text.isDamaged
      ? { ...before, writes: [[0, before.next + NUMBERS_TO_TRY]] }
      : text.value)
    if ((present ?? EMPTY_JOURNAL) === before) return

    const { writes, revision, changes } = present ?? EMPTY_JOURNAL
    const missed = revision - before.revision
    if (!present || missed < 0 || missed > changes.length) {
      for (const address of this.#ids.keys()) this.#markUnread(address)
    }
    for (const number of numbersIn(writes, before.next)) this.#markUnread(`${journal.id}.${number}`)
    for (const [address, kind] of missed > 0 ? changes.slice(-missed) : []) {
      if (kind === 'discarded') this.#discardedElsewhere.push(address)
      if (kind === 'sent' || kind === 'discarded') this.#drop(address, kind)
      else if (this.#ids.has(address) || this.#missing.includes(address)) this.#markUnread(address)
    }
  }

  #markUnread(address: Address): void {
    if (!this.#unread.has(address)) this.#unread.set(address, false)
  }

  async #readWrite(address: Address): Promise<void> {
    const isRecheck = this.#unread.get(address)
    this.#unread.delete(address)
    const text = this.#textAt(address)
    try {
      await text.read()
      // Its copy is kept. Left in place, it would be reported at every start.
      if (text.isDamaged) await text.remove()
    } catch (error) {
      this.#markUnread(address)
      throw error
    }
    if (text.value) {
      this.#keep(address, text.value)
      return
    }
    const id = this.#ids.get(address)
    // The tab that removed it may have closed before it could say so. Or it was this tab, whose call
    // seemed to fail, and which will have no address left when it tries again.
    if (id !== undefined && (isRecheck || this.#unsaved.has(id))) this.#note(address, 'changed')
    this.#drop(address, 'vanished')
    this.#missing = [...this.#missing.slice(1 - BATCH), address]
  }

  #textAt(address: Address): StoredText<StoredWrite> {
    const encoding = encodingOf(`${this.#key}.${address}`, checkWrite)
    return new StoredText(this.#storage, encoding, (error) => this.#listener.onDamage(error))
  }

  #keep(address: Address, write: StoredWrite): void {
    this.#ids.set(address, write.id)
    this.#addresses.set(write.id, address)
    this.#highestOrder = Math.max(this.#highestOrder, write.order)
    this.#findings.push({ kind: 'stored', id: write.id, write })
  }

  #drop(address: Address, kind: 'sent' | 'discarded' | 'vanished'): void {
    const id = this.#ids.get(address)
    this.#unread.delete(address)
    this.#missing = this.#missing.filter((other) => other !== address)
    if (id === undefined) return
    this.#ids.delete(address)
    this.#addresses.delete(id)
    this.#findings.push({ kind, id })
    const [journal, number] = address.split('.')
    if (journal !== this.#index.own.id) return
    // This can wait for the next save, since a number without a write is merely skipped.
    this.#journal = {
      ...this.#journal,
      writes: withoutNumber(this.#journal.writes, Number(number)),
    }
  }

  // Writing

  async #commit(additions: readonly Addition[]): Promise<void> {
    if (!additions.length) return
    const failures = new Map<Addition, unknown>()
    try {
      // This shows how many writes there are, and which of them a new one has to follow.
      await this.#read().catch((error: unknown) => {
        this.#noteFault(error)
        throw error
      })
      await this.#index.register()
      await this.#append(additions, failures)
    } catch (error) {
      for (const addition of additions) if (!failures.has(addition)) failures.set(addition, error)
    }
    for (const { write } of failures.keys()) {
      this.#unsaved.set(write.id, { kind: 'rejected' })
      await this.#saveChange(write.id).catch((error: unknown) => this.#noteFault(error))
    }
    this.#reportFindings()
    for (const addition of additions) {
      if (failures.has(addition)) addition.done.reject(failures.get(addition))
      else addition.done.resolve()
    }
  }

  /** Stores each write, and then a journal that lists those that could be stored. */
  async #append(additions: readonly Addition[], failures: Map<Addition, unknown>): Promise<void> {
    const { own } = this.#index
    const room = this.#maxWrites - this.#ids.size
    const storeOne = async (addition: Addition, place: number): Promise<[number, StoredWrite]> => {
      if (place >= room) {
        throw new RangeError(`The outbox is full: it holds ${this.#maxWrites} writes (maxWrites)`)
      }
      // A number is never used twice, because a failed call may have stored its text all the same.
      const number = this.#journal.next
      this.#journal = { ...this.#journal, next: number + 1 }
      // The clock orders the writes of tabs that have not yet seen each other's.
      const order = (this.#highestOrder = Math.max(Date.now() * 1000, this.#highestOrder + 1))
      const write: StoredWrite = { ...addition.write, order, status: 'waiting' }
      this.#addresses.set(write.id, `${own.id}.${number}`)
      await this.#textAt(`${own.id}.${number}`).write(write)
      return [number, write]
    }
    const stored = new Map<number, StoredWrite>()
    const results = await Promise.allSettled(additions.map(storeOne))
    for (const [place, addition] of additions.entries()) {
      const result = results[place]
      if (result?.status === 'fulfilled') stored.set(...result.value)
      else failures.set(addition, result?.reason)
    }
    if (!stored.size) return

    const journal = { ...this.#journal, writes: withNumbers(this.#journal.writes, stored.keys()) }
    try {
      await own.text.write(journal)
    } catch (error) {
      await this.#revoke([...stored.keys()])
      throw error
    }
    // A storage that keeps nothing, as `browserStorage` on a server, must not be taken at its word.
    if (!(await own.text.read().catch(() => journal))) {
      throw new Error('The storage did not keep the write')
    }
    this.#journal = journal
    this.#isJournalUnsaved = false
    for (const [number, write] of stored) this.#keep(`${own.id}.${number}`, write)
    this.tabs.announce()
  }

  /**
   * A call that failed may have stored the journal all the same, and other tabs then list its new
   * writes. Unless a read shows that it did not, they are told that those are discarded.
   */
  async #revoke(numbers: readonly number[]): Promise<void> {
    const { id, text } = this.#index.own
    const mayBeListed = await text.read().then(
      (journal) => !!journal && numbers.some((number) => number < journal.next),
      () => true,
    )
    if (!mayBeListed) return
    for (const number of numbers) this.#note(`${id}.${number}`, 'discarded')
    await this.#guard(() => this.#saveJournal())
  }

  async #saveAll(): Promise<void> {
    for (const id of [...this.#unsaved.keys()]) await this.#guard(() => this.#saveChange(id))
    await this.#guard(() => this.#saveJournal())
  }

  async #saveChange(id: string): Promise<void> {
    const change = this.#unsaved.get(id)
    const address = this.#addresses.get(id)
    if (change && address) {
      // If a sender closes here, the next one reads the write again anyway.
      if (change.kind !== 'sent') this.tabs.announceChanging(id)
      const text = this.#textAt(address)
      if (change.kind !== 'changed') await text.remove()
      else if (await text.read()) await rewrite(text, change)

      if (change.kind === 'rejected') this.#addresses.delete(id)
      else this.#note(address, change.kind)
      if (!text.value) this.#drop(address, 'vanished')
      // Whoever asked for a removal knows what became of the write.
      if (change.kind !== 'changed')
        this.#findings = this.#findings.filter((each) => each.id !== id)
    }
    if (this.#unsaved.get(id) === change) this.#unsaved.delete(id)
  }

  #note(address: Address, kind: ChangeKind): void {
    const { delay, ...journal } = this.#journal
    if (delay && delay.id === this.#ids.get(address)) this.#journal = journal
    // Without Web Locks there is no other tab to tell.
    if (!this.tabs.hasLocks && !this.#index.own.text.value) return
    const changes = [...journal.changes.slice(1 - BATCH), [address, kind] as const]
    this.#editJournal({ revision: journal.revision + 1, changes })
  }

  #editJournal(fields: Partial<StoredJournal>): void {
    this.#journal = { ...this.#journal, ...fields }
    this.#isJournalUnsaved = true
  }

  async #saveJournal(): Promise<void> {
    if (!this.#isJournalUnsaved) return
    const { text } = this.#index.own
    await this.#index.register()
    await text.read()
    await text.write(this.#journal)
    this.#isJournalUnsaved = false
    this.tabs.announce()
  }

  async #tidy(): Promise<void> {
    // Asked before reading, so that all that a closed journal holds has been read.
    const open = await this.tabs.openJournals()
    if (!open || this.#isClosed || !(await this.#guard(() => this.#read()))) return
    const isDone = await tidyJournals(this.#index, {
      open,
      patience: this.tabs.hasLocks ? LONGEST_LAG : 0,
      isStored: (address) => this.#ids.has(address),
      remove: (address) => this.#textAt(address).remove(),
    })
    if (!isDone) this.#later('tidy', LONGEST_LAG, () => this.tidy())
  }
}

/** Gives a write that has just been read another status. */
async function rewrite(
  text: StoredText<StoredWrite>,
  { status, error }: Pick<StoredWrite, 'status' | 'error'>,
): Promise<void> {
  const { id, name, input, order } = text.value as StoredWrite
  const write = { id, name, input, order, status }
  if (!error) return text.write(write)
  // In a full storage, the status matters more than the reason.
  return text.write({ ...write, error }).catch(() => text.write(write))
}
