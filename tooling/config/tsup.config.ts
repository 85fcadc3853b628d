import { readFileSync } from 'node:fs'
import { defineConfig } from 'tsup'

interface Manifest {
  exports: Record<string, string | { '@x/source': string }>
  peerDependencies?: Record<string, string>
}

// tsup runs in the package's folder, and the package's `exports` name its entries.
const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as Manifest
const usesReact = manifest.peerDependencies?.react !== undefined

export default defineConfig({
  entry: Object.values(manifest.exports).flatMap((target) =>
    typeof target === 'string' ? [] : target['@x/source'],
  ),
  format: 'esm',
  target: 'es2022',
  platform: 'neutral',
  external: [/^node:/],
  removeNodeProtocol: false,
  sourcemap: true,
  clean: true,
  // Bundling drops the directive from the source, and server components need it.
  banner: usesReact ? { js: "'use client';" } : {},
  dts: {
    // A user's `lib` may not know `Symbol.dispose`.
    banner: '/// <reference lib="esnext.disposable" />',
    // tsup sets `baseUrl`, which TypeScript 6 deprecates.
    compilerOptions: { ignoreDeprecations: '6.0' },
  },
})
