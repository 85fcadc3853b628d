import { testProject } from '@x/config/vitest'

export default testProject({
  root: import.meta.dirname,
  test: {
    name: 'react',
    environment: 'happy-dom',
    isolate: false,
    setupFiles: ['test/setup.ts'],
    provide: { reactMajor: '19' },
  },
})
