import { testProject } from '@x/config/vitest'
import { join } from 'node:path'

const modules = join(import.meta.dirname, '../../tooling/react-18/node_modules')
const names = ['react', 'react-dom', '@testing-library/react']

export default testProject({
  root: import.meta.dirname,
  resolve: { alias: Object.fromEntries(names.map((name) => [name, join(modules, name)])) },
  test: {
    name: 'react on 18',
    environment: 'happy-dom',
    isolate: false,
    setupFiles: ['test/setup.ts'],
    provide: { reactMajor: '18' },
    // The page in the browser is bundled with React 19.
    exclude: ['**/node_modules/**', '**/browser.test.ts'],
  },
})
