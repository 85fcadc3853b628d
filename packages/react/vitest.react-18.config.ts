import { testProject } from '@x/config/vitest'
import { react18 } from './test/react-18.ts'

export default testProject({
  root: import.meta.dirname,
  resolve: { alias: react18 },
  test: {
    name: 'react on 18',
    environment: 'happy-dom',
    isolate: false,
    setupFiles: ['test/setup.ts'],
    provide: { reactMajor: '18' },
    // React 18 has no Activity, and the browser tests bundle both Reacts by themselves.
    exclude: ['**/node_modules/**', '**/activity.test.tsx', '**/browser.test.ts'],
  },
})
