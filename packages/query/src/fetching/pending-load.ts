import type { ResolvedOptions } from '../observing/resolved-options.ts'
import type { Failure } from '../observing/state.ts'
import type { FetchReason } from '../options.ts'
import type { Extension } from './pages.ts'

/** Someone who awaits the end of a load. */
export interface Waiter {
  /** Given by a caller who wants the data, and so keeps the requests alive. `invalidate` gives none. */
  readonly options?: ResolvedOptions
  readonly extension?: Extension | undefined
  /**
   * Called when the load ends, with its error or the reason for aborting it. Each waiter makes its
   * own promise, because on Cloudflare a promise of one request may never settle for another.
   */
  readonly onEnd: (failure: Failure | undefined) => void
}

/** The time during which a key is loading. It lasts through invalidations, so through several runs. */
export interface PendingLoad {
  /** Most loads are only watched, and have none. */
  waiters?: Set<Waiter>
  /** The page that the load is to add, if it began for that. */
  readonly extension?: Extension | undefined
  /** Whether someone waits for a further page, from this load or after it. */
  wantsPage?: boolean
  /** Why a run is wanted that could not start yet. */
  queued?: FetchReason | undefined
  /** Set while that run waits in back-off. */
  cancelBackoff?: (() => void) | undefined
}
