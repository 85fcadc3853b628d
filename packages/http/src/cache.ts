export { CacheLink, type CacheLinkOptions } from './cache/cache-link.ts'
