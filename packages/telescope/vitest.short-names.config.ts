// The tests again, with the property names that the build gives. See `short-names.json`.
import { shortNamesOf } from '../../tooling/config/build/short-names.ts'
import { testProject } from '@x/config/vitest'
import { transform } from 'esbuild'

const optionsFor = shortNamesOf(import.meta.dirname)

export default testProject({
  root: import.meta.dirname,
  plugins: [
    {
      name: 'short-names',
      enforce: 'pre',
      transform(code: string, path: string) {
        const options = optionsFor(path)
        return options && transform(code, { ...options, sourcefile: path, sourcemap: true })
      },
    },
  ],
  test: {
    name: 'telescope with short names',
    // The browser tests bundle the source by themselves, and the file storage has none of these names.
    exclude: ['**/node_modules/**', '**/*.browser.test.ts', 'src/node/**'],
  },
})
