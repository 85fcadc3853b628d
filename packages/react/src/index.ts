// `watching/` renders a component again when something changes, and `owning/` ties instances to a
// component's life. `query/` and `task/` build on both. They are entries of their own, so that this
// one needs neither `@x/query` nor `@x/task`.

export { Provider, useProvided, type ProviderProps } from './owning/provider.tsx'
export { Switch, type SwitchProps } from './watching/switch.ts'
export { useEvents } from './watching/use-events.ts'
export { useListenable } from './watching/use-listenable.ts'
export { useOwned } from './owning/use-owned.ts'
export { useWatch, type WatchOptions } from './watching/use-watch.ts'
export { Watch, type WatchProps } from './watching/watch.ts'
export type { WatchSource } from './watching/reading.ts'
