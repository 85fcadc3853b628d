export { indexedDbStorage } from './indexeddb/indexed-db-storage.ts'
