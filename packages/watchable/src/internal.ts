// For sibling packages, not for applications. Semver covers it, since they are versioned apart.
export { CustomWatchable, observe, versionOf } from './custom-watchable.ts'
export { detached, isDeriving } from './graph/tracking.ts'
