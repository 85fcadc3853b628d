import { checkNotDisposed } from '@x/core/internal'
import { revision } from '@x/watchable/internal'

/** An object that is put in one telescope after another remembers no more of them than this. */
const MAX_OWNERS = 8

/** What a part knows of a telescope. It is small, since a shared part may outlive the telescope. */
export class Owner {
  /** Bumped by `mutate` and `notify`, for those who have read something that cannot be observed. */
  readonly unobserved = revision()
  /** The generation in which the telescope was last given a whole snapshot. See `Part.generation`. */
  generation = 0
  /**
   * Links between parts are weak. This keeps the root part, and with it the telescope's listeners,
   * working for someone who holds only a live part. Disposal clears it.
   */
  root: object | undefined

  constructor(root: object) {
    this.root = root
  }

  get isDisposed(): boolean {
    return this.root === undefined
  }
}

/** The owners of a part that is found in another. Parts share these lists, so none is altered. */
export function joinOwners(own: readonly Owner[], added: readonly Owner[]): readonly Owner[] {
  if (own.every((owner) => added.includes(owner))) return added
  if (added.every((owner) => own.includes(owner))) return own
  const all = [...new Set([...own, ...added])].filter((owner) => !owner.isDisposed)
  // The first is likely to be the part's home, and the others to come and go.
  all.splice(1, all.length - MAX_OWNERS)
  return all.length ? all : added
}

/** A part can be changed for as long as one of its telescopes can. */
export function checkOwners(owners: readonly Owner[]): void {
  for (const owner of owners) if (!owner.isDisposed) return
  checkNotDisposed(owners.length > 0, 'The telescope')
}
