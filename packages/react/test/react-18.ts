import { join } from 'node:path'

const modules = join(import.meta.dirname, '../../../tooling/react-18/node_modules')

/** The aliases that put React 18 in the place of 19. */
export const react18 = Object.fromEntries(
  ['react', 'react-dom', '@testing-library/react'].map((name) => [name, join(modules, name)]),
)
