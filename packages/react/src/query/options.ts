import type { QueryOptions } from '@x/query'

/** What the hooks add to the options of a query. */
export interface ScreenOptions {
  /**
   * While a new key loads, goes on showing the data of the one before, as `refreshing`.
   * @default false
   */
  keepPrevious?: boolean | undefined
}

/** The option that picks a part of a query's data. */
export interface SelectOption<T, Selected> {
  /**
   * Turns the data into what the component gets. It may be inline. A result with the same content as
   * the last one keeps its identity and causes no render. If it throws, the state is `error`.
   * @default the data itself
   */
  select?: ((data: T) => Selected) | undefined
}

/**
 * Marks the signature of a hook for options without `select`. With only the other signature,
 * TypeScript would take `Selected` from where the result goes, and so accept any type there.
 */
export interface WithoutSelect {
  select?: undefined
}

/** The options of any query hook, paged or not, as the code that they share sees them. */
export interface AnyOptions
  extends QueryOptions<unknown>, ScreenOptions, SelectOption<never, unknown> {
  maxPages?: unknown
  next?: unknown
  previous?: unknown
  nextPage?: unknown
}

/** What `map` returns. A list that is written out does not fit, and goes on to the tuple overloads. */
export type ArrayButNoTuple<Item> = readonly Item[] & { 0?: never }

/** Options whose callbacks take `never`, opened up so that those of any query fit. */
export type ListItem<Options> = Omit<Options, 'fetch' | 'initial' | 'interval' | 'select'> &
  Pick<QueryOptions<unknown>, 'fetch' | Extract<keyof Options, 'initial'>> &
  SelectOption<never, unknown> & { interval?: number | ((state: never) => number) | undefined }

/** The type of the data that these options fetch. */
export type DataOf<Options> = Options extends { fetch: (context: never) => infer Data }
  ? Awaited<Data>
  : never

/** The type of what a component gets for these options. */
export type SelectedOf<Options> = 'select' extends keyof Options
  ? NonNullable<Options['select']> extends (data: never) => infer Selected
    ? Selected
    : DataOf<Options>
  : DataOf<Options>
