import { sleep } from '@x/core'
import { abortWith, deferred, runReporting } from '@x/core/internal'
import type { KeyValueStorage } from '@x/telescope'
import { isJournalId, type NewWrite } from './format.ts'

/** How long a sender that makes way for another keeps the lock after its last request. */
const HANDOVER_DELAY = 1000

/** What an outbox hears from the others. */
interface TabsListener {
  /** A journal may have changed. */
  onHint(journal: string): void
  /** A write has been sent. It may have come and gone before this tab could read it. */
  onSent(write: NewWrite): void
  /** Another tab has this write first in line, and expects it to be sent. */
  onFirst(id: string): void
  /** Another tab is about to remove this write, or to change its status. */
  onChanging(id: string): void
  /** Another tab asks that this write be tried at once. */
  onRetry(id: string): void
}

/** An outbox that wants to be the one to send. */
interface Candidate {
  /** The names of the mutations that it can send. */
  readonly names: readonly string[]
  onElected(): void
  /** It must stop sending. Resolves once its last request is over. */
  onDeposed(): Promise<void>
}

/** What outboxes tell each other, besides the id of a journal that has changed. */
interface Message {
  readonly sent?: NewWrite
  readonly first?: string
  readonly changing?: string
  readonly retry?: string
  readonly names?: readonly string[]
}

/** The outboxes of this page or process that may still write. It stands in where Web Locks lack. */
const neighbours = new Set<Tabs>()

/**
 * How an outbox deals with the others for its key: through Web Locks and a `BroadcastChannel`.
 * Without Web Locks it takes itself for the only one. Messages only keep the screens up to date:
 * no write is lost with one.
 */
export class Tabs {
  readonly #locks = (globalThis as { navigator?: Partial<Navigator> }).navigator?.locks
  readonly #key: string
  readonly #storage: KeyValueStorage
  readonly #journal: string
  readonly #listener: TabsListener
  readonly #closed = deferred()
  readonly #closing = new AbortController()
  #channel: BroadcastChannel | undefined
  #presence: Promise<void> | undefined
  #candidate: Candidate | undefined
  /** Aborting it gives up the sender's lock, or the place in the queue for it. */
  #candidacy: AbortController | undefined

  constructor(storage: KeyValueStorage, key: string, journal: string, listener: TabsListener) {
    this.#storage = storage
    this.#key = key
    this.#journal = journal
    this.#listener = listener
    neighbours.add(this)
    if (!this.#locks || typeof BroadcastChannel !== 'function') return
    this.#channel = new BroadcastChannel(this.#nameOf('hints'))
    this.#channel.onmessage = ({ data }) => {
      const { sent, first, changing, retry, names } = Object(data) as Message
      if (isJournalId(data)) listener.onHint(data)
      else if (sent) listener.onSent(sent)
      else if (first) listener.onFirst(first)
      else if (changing) listener.onChanging(changing)
      else if (retry) listener.onRetry(retry)
      else if (names) this.#makeWayFor(names)
    }
    // On Node, an open channel would keep the process alive.
    ;(this.#channel as { unref?: () => void }).unref?.()
  }

  get hasLocks(): boolean {
    return !!this.#locks
  }

  /** Resolves once the disposed outboxes for this storage and key have stored their last changes. */
  async waitForPredecessors(): Promise<void> {
    for (const other of [...neighbours]) {
      const isPredecessor = other.#key === this.#key && other.#storage === this.#storage
      if (other === this) break
      if (isPredecessor && other.#closing.signal.aborted) await other.#closed.promise
    }
  }

  /** Lines this outbox up to be the one that sends. */
  runForSender(candidate: Candidate): void {
    this.#candidate = candidate
    this.#joinElection(candidate)
    this.#channel?.postMessage({ names: candidate.names })
  }

  /** Shows the others that this outbox's journal is open, until it closes. */
  openJournal(): Promise<void> {
    return (this.#presence ??= new Promise((resolve) => {
      void this.#withLock(`journal ${this.#journal}`, () => {
        resolve()
        return this.#closed.promise
      })
    }))
  }

  /** The journals whose outboxes may still write to them, or `undefined` if there is no telling. */
  async openJournals(): Promise<string[] | undefined> {
    if (!this.#locks) {
      return [...neighbours].map((other) => other.#journal)
    }
    try {
      const { held = [] } = await this.#locks.query()
      return held.flatMap(({ name = '' }) => {
        const id = name.split(' ')[2]
        return isJournalId(id) && name === this.#nameOf(`journal ${id}`) ? id : []
      })
    } catch {
      return undefined
    }
  }

  /** Runs `work` while no other outbox changes the index. */
  withIndex(work: () => Promise<void>): Promise<void> {
    return this.#withLock('index', work)
  }

  /** Tells the others that this outbox's journal has changed. */
  announce(): void {
    this.#channel?.postMessage(this.#journal)
    if (this.#locks || !this.#closing.signal.aborted) return
    // A successor with a storage object of its own has not waited for this last change.
    for (const other of neighbours) {
      if (other.#key === this.#key && other !== this) other.#listener.onHint(this.#journal)
    }
  }

  announceSent({ id, name, input }: NewWrite): void {
    // `send` may have put something into the input that cannot be cloned.
    runReporting(() => this.#channel?.postMessage({ sent: { id, name, input } }))
  }

  announceFirst(id: string): void {
    this.#channel?.postMessage({ first: id })
  }

  announceChanging(id: string): void {
    this.#channel?.postMessage({ changing: id })
  }

  announceRetry(id: string): void {
    this.#channel?.postMessage({ retry: id })
  }

  /** Stops running for sender, and gives up every lock once `lastWork` is over. */
  close(lastWork: Promise<unknown>): void {
    abortWith(this.#closing)
    if (this.#candidacy) abortWith(this.#candidacy)
    const release = (): void => {
      neighbours.delete(this)
      this.#channel?.close()
      this.#channel = undefined
      this.#closed.resolve()
    }
    lastWork.then(release, release)
  }

  /** Gives up this outbox's place in the queue for the sender's lock, and takes one at the end. */
  #joinElection(candidate: Candidate): void {
    if (this.#closing.signal.aborted) return
    if (this.#candidacy) abortWith(this.#candidacy)
    const { signal } = (this.#candidacy = new AbortController())
    const lead = async (): Promise<void> => {
      if (signal.aborted) return
      const ended = new Promise((resolve) => signal.addEventListener('abort', resolve))
      candidate.onElected()
      await ended
      await candidate.onDeposed()
      // The next sender should see the last write gone, or it would send that again.
      await sleep(HANDOVER_DELAY, { signal: this.#closing.signal }).catch(
        () => this.#closed.promise,
      )
    }
    void this.#withLock('sender', lead, { signal })
  }

  /**
   * A tab that has just opened with a mutation that this one lacks is likely a newer release. If this
   * tab stayed the sender, the other's writes would wait for as long as it is open.
   */
  #makeWayFor(names: readonly string[]): void {
    const candidate = this.#candidate
    if (candidate && names.some((name) => !candidate.names.includes(name))) {
      this.#joinElection(candidate)
    }
  }

  #nameOf(purpose: string): string {
    return `@x/query/outbox ${purpose} ${this.#key}`
  }

  async #withLock(
    purpose: string,
    work: () => Promise<void> | undefined,
    options: LockOptions = {},
  ): Promise<void> {
    const request = { isGranted: false }
    try {
      await this.#locks?.request(this.#nameOf(purpose), options, () => {
        request.isGranted = true
        return work()
      })
    } catch (error) {
      if (request.isGranted) throw error
    }
    // There are no locks, or they are refused, as in a sandboxed frame.
    if (!request.isGranted) await work()
  }
}
