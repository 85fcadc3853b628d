import { checkOptions } from '@x/core/internal'
import { useRef, useSyncExternalStore } from 'react'
import { Reading, type Box, type Filter, type WatchSource } from './reading.ts'

/** The options of `useWatch`, which are also props of `Watch`. */
export interface WatchOptions<T> extends Filter<T> {
  /**
   * What to show on the server and during hydration, where the browser may hold something else.
   * @default the source's value
   */
  serverValue?: T
}

const NO_OPTIONS = {}

/**
 * The value of a watchable, or the result of a function that reads any number of them. The
 * component renders again when that changes. The function may be written inline, and read props.
 * A live part of a telescope is given as its snapshot.
 *
 * @throws What the source throws, or a `TypeError` if it is neither a watchable nor a function.
 * @example
 * const count = useWatch(counter)
 * const isValid = useWatch(() => email.value.includes('@') && agreed.value)
 */
export function useWatch<T>(source: WatchSource<T>, options: WatchOptions<T> = NO_OPTIONS): T {
  checkOptions(options)
  const hasServerValue = 'serverValue' in options
  return useReading(source, options, hasServerValue ? () => options.serverValue as T : undefined)
}

/** `useWatch`, with a server value that is worked out only on a server and during hydration. */
export function useReading<T>(
  source: WatchSource<T>,
  filter: Filter<T>,
  getServerValue: (() => T) | undefined,
): T {
  const slot = useRef<Reading<T>>(undefined)
  // eslint-disable-next-line react-hooks/refs -- only a commit writes it, and state costs more to mount
  const reading = Reading.for(slot, source, filter)
  const { subscribe, getSnapshot } = reading
  const getServerSnapshot = getServerValue && serverSnapshotOf(reading, getServerValue)
  return useSyncExternalStore(subscribe, getSnapshot, getServerSnapshot ?? getSnapshot).value
}

function serverSnapshotOf<T>(reading: Reading<T>, getValue: () => T): () => Box<T> {
  return () => reading.serverSnapshot(getValue)
}
