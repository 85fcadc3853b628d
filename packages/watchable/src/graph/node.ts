/*
 * The graph has sources, which are read, and observers, which read. A derived value is both. One
 * link stands for one dependency, and is a member of two lists at once:
 *
 *                     source A                     source B
 *                        │ firstObserver              │ firstObserver
 *                        ▼                            ▼
 *   observer X ──────▶ link ────── nextSource ────▶ link
 *          firstSource  ▲ │
 *      previousObserver │ ▼ nextObserver
 *   observer Y ──────▶ link
 *
 * An observer always lists its sources, in the order in which it read them. A source lists only the
 * observers that are watched: effects, subscriptions, and the derived values that those depend on.
 * Nothing points to any other derived value, so it can be collected.
 *
 * A write pushes, and a read pulls. The write marks all that is downstream as stale and queues the
 * effects there (scheduler.ts). Each of these then compares the versions in its links with those of
 * its sources, which it first brings up to date, and runs only if one differs (refresh.ts).
 */

/** The bits of a node's `flags`. */
export const enum Flag {
  None = 0,
  /** The node is a derived value. */
  Derived = 1,
  /** The observer's links are in its sources' lists, so that writes reach it. */
  Watched = 2,
  /** A source may have changed. A derived value that is not watched always has to assume so. */
  Stale = 4,
  /** The derived value is being checked or computed, so whatever reads it now closes a cycle. */
  Refreshing = 8,
  /** The derived value has no value: `current` is what it threw, if it has run at all. */
  Failed = 16,
  /** The observer has to run: a source has changed, or it has never run. */
  Dirty = 32,
  /** `notify` was called on a source, which tells a subscription not to compare values. */
  Forced = 64,
  Disposed = 128,
}

/** One dependency. */
export interface Link {
  readonly source: Source
  readonly observer: Observer
  /** The version that the source had when the observer read it. */
  version: number
  nextSource: Link | undefined
  previousObserver: Link | undefined
  nextObserver: Link | undefined
}

/** A node that can be read. */
export interface Source {
  flags: number
  /** Differs whenever the value does. */
  version: number
  /** The last run that read it, so that a second read in that run adds no link. */
  readInRun: number
  firstObserver: Link | undefined
  lastObserver: Link | undefined
  /** Queued when the first observer comes and when the last one goes. */
  readonly onWatched?: Job | undefined
}

/** A node that reads. */
export interface Observer {
  flags: number
  firstSource: Link | undefined
  /**
   * During a run, the last link that the run has confirmed. While a derived value's sources are
   * being checked, the link by which the check came to it.
   */
  cursor: Link | undefined
}

/** A node that is both. */
export interface Computation extends Source, Observer {
  /** The clock's reading when it was last known to be up to date. */
  checkedAt: number
  /** Computes the value again, and changes the version if the result differs. It never throws. */
  recompute(): void
}

/** Work that waits until the graph is at rest. */
export interface Job {
  /** @param halted Effects are being stopped: get ready for the next change, but run nothing. */
  update(halted: boolean): void
}
