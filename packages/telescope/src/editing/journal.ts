import type { Unsubscribe } from '@x/core'
import { toUnsubscribe } from '@x/core/internal'
import { batch, derive } from '@x/watchable'
import { observe, revision } from '@x/watchable/internal'
import { partOf } from '../live/parts/adopt.ts'
import { ABSENT, copyExtraKeys, defineField, emptyLike } from '../live/parts/containers.ts'
import { Part, parts } from '../live/parts/part.ts'
import { reorder } from '../live/parts/writes.ts'
import type { Place } from '../live/place.ts'
import { fieldFor, Mirror, reflects, valueOf, type MirrorListener } from './mirror.ts'
import {
  applyToMirror,
  applyToPart,
  disturbsOrder,
  findPatches,
  mirrorsIn,
  type Patch,
} from './patches.ts'
import { contentOf, setContent } from './place-content.ts'
import type { Timeline } from './timeline.ts'

export interface JournalStep {
  /** They take the step back when they are applied from the last to the first. */
  readonly patches: Patch[]
  /** The snapshots from before the step, if there were any, so that an undo gives them again. */
  readonly snapshots: Map<Mirror, object>
}

/**
 * The timeline of live state, in which a step costs what it changed.
 *
 * Each container in the state has a `Mirror`. A write marks a key of one as dirty, and `take` turns
 * the differences into patches. A mirror that leaves the state stops recording, and so keeps the
 * content with which it left, whatever happens to its container afterwards.
 */
export class Journal implements Timeline<JournalStep>, MirrorListener {
  readonly #place: Place
  /** The mirror of an array of its own, whose one slot follows the value in the place. */
  readonly #top: Mirror
  readonly #writes = revision()
  readonly #dirty = new Set<Mirror>()
  /** Mirrors that have lost a holder or never had one, and may have left the state. */
  readonly #loose = new Set<Mirror>()
  #snapshots = new Map<Mirror, object>()
  #isReverting = false

  constructor(place: Place) {
    this.#place = place
    this.#top = this.#addMirror(new Part([undefined], 'array'))
    this.take()
  }

  watch(listener: () => void): Unsubscribe {
    const changes = derive(() => [this.#place.read()])
    const stops = [this.#writes.watch(listener), observe(changes, listener)]
    const stop = (): void => {
      for (const each of stops) each()
      this.#release(this.#top)
      this.#dropLoose()
    }
    // Or a part that is shared would keep the state of a disposed telescope alive.
    stops.push(this.#place.onDispose(stop))
    return toUnsubscribe(stop)
  }

  noteDirty(mirror: Mirror): void {
    if (this.#isReverting) mirror.markClean()
    else {
      this.#dirty.add(mirror)
      this.#writes.bump()
    }
  }

  noteOutdated(mirror: Mirror, snapshot: object): void {
    if (!this.#snapshots.has(mirror)) this.#snapshots.set(mirror, snapshot)
  }

  take(): JournalStep | undefined {
    const top = this.#top
    if (!top.isRecording) return undefined
    const value = contentOf(this.#place)
    if (!reflects(top.items[0], value) || top.items.length === 0) {
      ;(top.part.data as unknown[])[0] = value
      top.dirtyFrom = 0
      top.dirtyTo = Infinity
      this.#dirty.add(top)
    }
    const patches: Patch[] = []
    const toItem = (item: unknown): unknown => this.#toItem(item)
    const changed = new Set(this.#dirty)
    // The loop also reaches the mirrors of new containers, which start empty.
    for (const mirror of this.#dirty) {
      if (changed.has(mirror)) {
        for (const patch of findPatches(mirror, toItem)) patches.push(this.#apply(patch))
      } else {
        mirror.fill(toItem)
        for (const child of mirror.children()) child.addHolder(mirror)
      }
      mirror.markClean()
    }
    this.#dirty.clear()
    this.#dropLoose()
    return patches.length ? this.#finish(patches) : undefined
  }

  revert(step: JournalStep): JournalStep {
    this.#place.checkWritable()
    const patches: Patch[] = []
    const unordered = new Set<Mirror>()
    this.#isReverting = true
    try {
      batch(() => {
        for (const patch of [...step.patches].reverse()) {
          this.#bringBack([patch.mirror, ...mirrorsIn(patch)])
          if (disturbsOrder(patch)) unordered.add(patch.mirror)
          patches.push(this.#apply(patch))
          applyToPart(patch)
        }
        unordered.forEach(restoreOrder)
        if (step.patches.some(({ mirror }) => mirror === this.#top)) {
          setContent(this.#place, valueOf(this.#top.items[0]))
        }
      })
    } finally {
      this.#isReverting = false
    }
    this.#dropLoose()
    step.snapshots.forEach((snapshot, mirror) => mirror.isRecording && offer(mirror.part, snapshot))
    return this.#finish(patches)
  }

  extend(step: JournalStep, later: JournalStep): void {
    for (const patch of later.patches) step.patches.push(patch)
    later.snapshots.forEach((snapshot, mirror) => {
      if (!step.snapshots.has(mirror)) step.snapshots.set(mirror, snapshot)
    })
  }

  #finish(patches: Patch[]): JournalStep {
    const snapshots = this.#snapshots
    this.#snapshots = new Map()
    return { patches, snapshots }
  }

  #toItem(value: unknown): unknown {
    const part = partOf(value)
    if (!part) return value
    return this.#mirrorOf(part) ?? this.#addMirror(part)
  }

  #mirrorOf(part: Part): Mirror | undefined {
    const isOwn = (recorder: unknown): recorder is Mirror =>
      recorder instanceof Mirror && recorder.listener === this
    return part.extras.recorders?.find(isOwn)
  }

  #addMirror(part: Part): Mirror {
    const mirror = new Mirror(part, this)
    mirror.startRecording()
    this.#dirty.add(mirror)
    this.#loose.add(mirror)
    return mirror
  }

  /** Applies a patch to its mirror, keeps count of who holds whom, and returns the inverse. */
  #apply(patch: Patch): Patch {
    const inverse = applyToMirror(patch)
    for (const child of mirrorsIn(patch)) child.addHolder(patch.mirror)
    for (const child of mirrorsIn(inverse)) {
      if (child.removeHolder(patch.mirror)) this.#loose.add(child)
    }
    return inverse
  }

  /** Stops recording all that has left the state. */
  #dropLoose(): void {
    const reachable = new Set(this.#top.isRecording ? [this.#top] : [])
    // The loop also reaches the children of what it releases.
    for (const mirror of this.#loose) {
      this.#loose.delete(mirror)
      if (!mirror.isRecording) continue
      for (const lost of unreachableAbove(mirror, reachable)) this.#release(lost)
    }
  }

  #release(mirror: Mirror): void {
    mirror.stopRecording()
    for (const child of mirror.children()) {
      child.removeHolder(mirror)
      this.#loose.add(child)
    }
  }

  /**
   * Makes mirrors record again that had left the state. They get their own containers back, unless
   * one of those has been changed or put to another use since. Then all get new ones.
   */
  #bringBack(mirrors: Mirror[]): void {
    const returning = new Set(mirrors.filter((mirror) => !mirror.isRecording))
    for (const mirror of returning) {
      for (const child of mirror.children()) if (!child.isRecording) returning.add(child)
    }
    const { owner } = this.#place
    const isFree = (mirror: Mirror): boolean =>
      mirror.part.owners.every((each) => each === owner || each.isDisposed) &&
      !this.#mirrorOf(mirror.part) &&
      mirror.isAccurate()
    if (![...returning].every(isFree)) rebuild(returning)
    for (const mirror of returning) {
      mirror.part.addOwners([owner])
      mirror.startRecording()
      this.#loose.add(mirror)
      for (const child of mirror.children()) child.addHolder(mirror)
    }
  }
}

/**
 * Follows holders upward from `start`. If that leads to a mirror in `reachable`, it adds the way
 * there and returns nothing. Otherwise all that it met has left the state, as a cycle can together.
 */
function unreachableAbove(start: Mirror, reachable: Set<Mirror>): Iterable<Mirror> {
  // Nearly always it is a row in a list that has been reached already.
  if (reachable.has(start) || reachable.has(start.holders().next().value ?? start)) return []
  const met = new Set([start])
  const way = [{ mirror: start, holders: start.holders() }]
  for (let last; (last = way.at(-1));) {
    const { value: holder } = last.holders.next()
    if (!holder) way.pop()
    else if (reachable.has(holder)) {
      for (const { mirror } of way) reachable.add(mirror)
      return []
    } else if (!met.has(holder)) {
      met.add(holder)
      way.push({ mirror: holder, holders: holder.holders() })
    }
  }
  return met
}

/** Gives each mirror a new container with the content that the mirror has kept. */
function rebuild(mirrors: Set<Mirror>): void {
  for (const mirror of mirrors) {
    const { kind, data } = mirror.part
    const empty =
      kind === 'object'
        ? emptyLike(data)
        : kind === 'array'
          ? new Array<unknown>(mirror.items.length)
          : kind === 'map'
            ? new Map()
            : new Set()
    if (kind !== 'object') copyExtraKeys(data, empty)
    mirror.part = new Part(empty, kind)
    parts.set(empty, mirror.part)
  }
  for (const { part, items, entries } of mirrors) {
    const { data, kind } = part
    items.forEach((item, index) => item === ABSENT || Reflect.set(data, index, valueOf(item)))
    entries.forEach((entry, key) => {
      if (kind === 'set') (data as Set<unknown>).add(valueOf(key))
      else if (kind === 'map')
        (data as Map<unknown, unknown>).set(valueOf(key), valueOf(entry.value))
      else defineField(data, key as PropertyKey, fieldFor(entry))
    })
    part.classify()
  }
}

/** A key that comes back is added at the end, so the keys that were after it have to move. */
function restoreOrder({ part, entries }: Mirror): void {
  const sorted = [...entries].sort(([, a], [, b]) => a.order - b.order)
  entries.clear()
  for (const [key, entry] of sorted) entries.set(key, entry)
  reorder(
    part,
    sorted.filter(([, { order }]) => order > 0).map(([key]) => valueOf(key)),
  )
}

/** Lets the next snapshot of a stale part be `earlier` again, if their contents turn out the same. */
function offer(part: Part, earlier: object): void {
  if (!part.isStale || part.snapshot === earlier) return
  const [before, now] = [earlier, part.snapshot] as [unknown[], unknown[] | undefined]
  part.snapshot = earlier
  if (part.kind !== 'array' || !now) return void part.widen(0)
  // Only the stale range of an array is compared, so it has to cover where the two snapshots differ.
  const length = Math.min(before.length, now.length)
  if (before.length !== now.length) part.widen(length)
  for (let index = 0; index < length; index++) {
    const item = before[index]
    const isSame =
      Object.is(item, now[index]) && (item !== undefined || index in before === index in now)
    if (!isSame) part.widen(index, index + 1)
  }
}
