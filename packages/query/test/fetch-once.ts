import { QueryClient } from '@x/query'

console.log(await new QueryClient().fetch({ key: ['once'], fetch: async () => 'fetched' }))
