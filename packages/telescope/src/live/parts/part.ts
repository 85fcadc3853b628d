/*
 * Users' objects, arrays, Maps and Sets stay as they are. Beside each one that has been reached, a
 * `Part` keeps what a telescope needs: its proxy, its latest snapshot, who has read it, and who
 * records its changes. A part belongs to no single telescope, so two telescopes can share one.
 *
 * `adopt.ts` makes values fit to be stored. Every change then goes through `writes.ts`, which tells
 * three parties: the readers of the key (`readers.ts`), the snapshots that hold the part (the links
 * in this file), and the undo histories (`Recorder`).
 */

import type { Watchable } from '@x/watchable'
import type { Revision } from '@x/watchable/internal'
import { ownKeys, replaceInside, type Fields, type Kind } from './containers.ts'
import { joinOwners, type Owner } from './owner.ts'
import type { Readers } from './readers.ts'
import { WeakGroup, weakReference, type Reference } from './weak-group.ts'

/** Hears of the changes to one part, on behalf of an undo history. */
export interface Recorder {
  /** The value of `key` has changed. It is a structural change if the key came or went. */
  noteKey(key: unknown, isStructural: boolean): void
  /** These slots of an array may have changed. Of any other kind, everything may have. */
  noteRange(from: number, to: number): void
  /** The part's snapshot was up to date until this moment. */
  noteOutdated(snapshot: object): void
}

/** What the getters of an object gave: their values, and what the first of them to fail threw. */
export interface GetterResults {
  readonly values: Map<PropertyKey, unknown>
  readonly failure: { readonly error: unknown } | undefined
}

/** The index of a part whose place in its parent is not one slot of an array. */
export const ANYWHERE = -1

const NO_OWNERS: readonly Owner[] = []

let generation = 0

/** Called when a telescope is given a whole snapshot. */
export function beginGeneration(): number {
  return ++generation
}

/** Each part, under its data and under its proxy. */
export const parts = new WeakMap<object, Part>()

// The bits of a part's flags. Its getters say what each means. They are no enum, since the build
// would leave that as an object, which other files would have to look into.
export const STALE = 1
export const SIMPLE = 2
export const HAS_SYMBOLS = 4
export const HOLDS_INSTANCES = 8
export const MAY_REPEAT = 16

/** What few parts need. It stands apart so that the rows of a large table do not pay for it. */
class Extras {
  /** The object that stands for the part, if it was frozen later and `data` is a copy of it. */
  raw: object | undefined
  recorders: Recorder[] | undefined
  /** The slots of an array that may differ from the snapshot. For other kinds it is all or none. */
  staleFrom = 0
  staleTo: number | undefined
  /** Bumped when the part becomes stale, for those who depend on its snapshot. */
  changes: Revision | undefined
  /** The object's getters as a derived value, and the results that its snapshot holds. */
  getters: { readonly results: Watchable<GetterResults>; seen?: GetterResults } | undefined
  /** By key, the children in its snapshot that are not simple objects, or lead to such. */
  specialChildren: Map<PropertyKey, Part> | undefined
  /** The links to all its parents but the latest. */
  otherParents: WeakGroup<Part> | undefined
}

const NO_EXTRAS = /* @__PURE__ */ new Extras()

/**
 * The record that is kept of one observed container. There is one for every row of a table, so each
 * field counts: yes-or-no facts share one, and rare ones are in `Extras`.
 *
 * Links lead upward only, and mean "the snapshot of that parent holds mine". Taking a snapshot makes
 * them and the next change uses them up, so further changes cost nothing until someone looks again.
 * A link that outlives its reason is harmless: the parent is compared, and keeps its snapshot. Links
 * are weak, so that a long-lived part does not keep alive all that ever held it.
 */
export class Part {
  /** The content. It is `raw` itself, unless that was frozen later and had to be copied. */
  data: object
  readonly kind: Kind
  /** Its live form, once someone has asked for it. */
  proxy: object | undefined
  /** The telescopes in which it has been seen. */
  owners = NO_OWNERS
  readers: Readers | undefined
  /** The frozen object that `raw` is a copy of. */
  source: object | undefined
  /** The latest snapshot, which is out of date while the part is stale. */
  snapshot: object | undefined
  /**
   * When the part was made, or last forgot its snapshot. A snapshot that is assigned whole is shared
   * out among new parts, so a part of an earlier generation that is put back must not use it as well.
   */
  generation = generation
  /** Shared by all the parts that have none. To write one, go through `ownExtras`. */
  extras: Readonly<Extras> = NO_EXTRAS

  #flags = STALE
  #parent: Reference<Part> | undefined
  #index = ANYWHERE
  #linkedInPass = 0
  /** The one reference to this part that all its children use. */
  #self: Reference<Part> | undefined

  /** Unless only we hold `data`, go on to enter the part in `parts`, and to classify it. */
  constructor(data: object, kind: Kind) {
    this.data = data
    this.kind = kind
  }

  /** The object that stands for this part inside other containers. */
  get raw(): object {
    return this.extras.raw ?? this.data
  }

  get isStale(): boolean {
    return (this.#flags & STALE) !== 0
  }

  /**
   * Whether it is known to have no getters, hidden properties or extra fields, which take slower
   * paths. To find the fields of an array means to list all its keys, so that waits for a snapshot.
   */
  get isSimple(): boolean {
    return (this.#flags & SIMPLE) !== 0
  }

  /** Whether it has ever had a symbol as a key. Few have, and asking an object for them is slow. */
  get hasSymbols(): boolean {
    return (this.#flags & HAS_SYMBOLS) !== 0
  }

  /** Whether its snapshots have ever held, at any depth, an object that can change unobserved. */
  get holdsInstances(): boolean {
    return (this.#flags & HOLDS_INSTANCES) !== 0
  }

  /** Whether it may be in several places, of one parent or of several. */
  get mayRepeat(): boolean {
    return (this.#flags & MAY_REPEAT) !== 0
  }

  /** Whether it is the array that holds the value of a telescope. Users never see that. */
  get isRoot(): boolean {
    return this.owners[0]?.root === this
  }

  /** Whether the snapshots of several parents may hold this part's. */
  get isShared(): boolean {
    return this.extras.otherParents !== undefined
  }

  /** Whether it is an object that is not simple, or its snapshot holds one at any depth. */
  get isSpecial(): boolean {
    return (!this.isSimple && this.kind === 'object') || !!this.extras.specialChildren?.size
  }

  setFlag(flag: number, isOn = true): void {
    this.#flags = isOn ? this.#flags | flag : this.#flags & ~flag
  }

  ownExtras(): Extras {
    if (this.extras === NO_EXTRAS) this.extras = new Extras()
    return this.extras
  }

  /**
   * Looks at the properties of `data`, to see which of the quick paths it can take.
   * @returns Whether it may hold objects. Most rows hold none, and need no second look.
   */
  classify(): boolean {
    const { data } = this
    this.#flags &= ~SIMPLE
    if (this.kind !== 'object') return true
    let isSimple = true
    let holdsObjects = false
    for (const key of ownKeys(data)) {
      const field = Reflect.getOwnPropertyDescriptor(data, key) as PropertyDescriptor
      // Only a getter or a setter lacks `writable`.
      if (!field.enumerable || field.writable === undefined) isSimple = false
      if (typeof field.value === 'object') holdsObjects = true
      if (typeof key === 'symbol') this.#flags |= HAS_SYMBOLS
    }
    if (isSimple) this.#flags |= SIMPLE
    return holdsObjects
  }

  /** The own keys of `data`, hidden ones included. It asks for symbols only if there may be any. */
  listKeys(): (string | symbol)[] {
    const hasOnlyNames = this.kind === 'object' && !this.hasSymbols
    return hasOnlyNames ? Object.getOwnPropertyNames(this.data) : Reflect.ownKeys(this.data)
  }

  /** Replaces each object directly in the part with what `replace` gives for it. */
  replaceInside(replace: (item: object) => unknown): void {
    const isPlain = this.isSimple && this.kind === 'object'
    replaceInside(this.data, this.kind, replace, isPlain ? this.listKeys() : undefined)
  }

  addOwners(owners: readonly Owner[]): void {
    if (this.owners === owners) return
    this.owners = this.owners === NO_OWNERS ? owners : joinOwners(this.owners, owners)
  }

  /** Makes the next snapshot a new object, even if nothing has changed. */
  forgetSnapshot(): void {
    this.snapshot = undefined
    this.generation = generation
    this.widen(0)
  }

  /** Whether the snapshot with the number `pass` has come to this part. */
  wasLinkedIn(pass: number): boolean {
    return this.#linkedInPass === pass
  }

  /**
   * Records that the snapshot of `parent` holds this part's, at `index` if it is an array.
   * @param pass The number of the snapshot that is being taken.
   * @param top The part that it is taken of.
   */
  link(parent: Part, index: number, pass: number, top: Part): void {
    const reference = (parent.#self ??= weakReference(parent))
    const earlier = this.#parent
    this.setFlag(MAY_REPEAT, this.wasLinkedIn(pass))
    this.#linkedInPass = pass
    if (earlier === reference) {
      if (index === this.#index) return
      const staysThere =
        this.#index === ANYWHERE ||
        parts.get((parent.data as Fields)[this.#index] as object) === this
      this.#index = staysThere ? ANYWHERE : index
      if (staysThere) this.setFlag(MAY_REPEAT)
      return
    }
    const other = earlier?.deref()
    if (earlier && other) {
      // A parent that will be read in full links again by itself, if it still has this part.
      const { staleFrom, staleTo } = other.extras
      const linksAgain = other.isStale && !staleFrom && staleTo === undefined
      if (!linksAgain || other === top || other.wasLinkedIn(pass)) {
        ;(this.ownExtras().otherParents ??= new WeakGroup()).add(earlier)
      }
    }
    this.#parent = reference
    this.#index = index
  }

  /** Marks this part and all above it as stale. Call it in a batch, unless it is stale already. */
  invalidate(from = 0, to?: number): void {
    if (!this.widen(from, to)) return
    const queue: Part[] = [this]
    for (const part of queue) {
      const parent = part.#parent?.deref()
      const index = part.#index
      part.#parent = undefined
      if (parent && (index < 0 ? parent.widen(0) : parent.widen(index, index + 1))) {
        queue.push(parent)
      }
      const { extras, snapshot } = part
      if (extras.otherParents) {
        for (const other of extras.otherParents) if (other.widen(0)) queue.push(other)
        part.ownExtras().otherParents = undefined
      }
      extras.changes?.bump()
      if (snapshot) extras.recorders?.forEach((recorder) => recorder.noteOutdated(snapshot))
    }
  }

  /** Adds to the stale range. Returns whether the part was fresh until now. */
  widen(from: number, to?: number): boolean {
    const wasFresh = !this.isStale
    this.setFlag(STALE)
    const { staleFrom, staleTo } = this.extras
    if (wasFresh ? from !== staleFrom : from < staleFrom) this.ownExtras().staleFrom = from
    if (wasFresh ? to !== staleTo : (to ?? Infinity) > (staleTo ?? Infinity)) {
      this.ownExtras().staleTo = to
    }
    return wasFresh
  }
}

/** One identity for a container and its proxy. Any other value is returned as it is. */
export function rawOf(value: unknown): unknown {
  return typeof value === 'object' ? (parts.get(value as object)?.raw ?? value) : value
}
