import { checkFunction } from '@x/core/internal'
import type { ReactNode } from 'react'
import type { WatchSource } from './reading.ts'
import { useWatch, type WatchOptions } from './use-watch.ts'

/** The props of `Watch`. */
export interface WatchProps<T> extends WatchOptions<T> {
  /** A watchable, or a function whose reads are tracked. */
  of: WatchSource<T>
  /** Shows the value. */
  children: (value: T) => ReactNode
}

/**
 * Shows a value. When it changes, this subtree renders again and the component around it does not.
 *
 * @throws As `useWatch` does, or a `TypeError` if the child is no function.
 * @example
 * <Watch of={count}>{(value) => <b>{value}</b>}</Watch>
 */
export function Watch<T>({ of, children, ...options }: WatchProps<T>): ReactNode {
  checkFunction('the child of Watch', children)
  return children(useWatch(of, options))
}
