// The tests again, with the property names that the build gives. See `short-names.json`.
import { shortenNamesInTests } from '../../tooling/config/build/short-names.ts'
import { testProject } from '@x/config/vitest'
import { transform } from 'esbuild'

export default testProject({
  root: import.meta.dirname,
  plugins: [shortenNamesInTests(import.meta.dirname, transform)],
  test: {
    name: 'query with short names',
    // The browser tests bundle the source by themselves.
    exclude: ['**/node_modules/**', '**/browser.test.ts'],
  },
})
