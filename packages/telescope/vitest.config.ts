import { testProject } from '@x/config/vitest'

export default testProject({ root: import.meta.dirname, test: { name: 'telescope' } })
