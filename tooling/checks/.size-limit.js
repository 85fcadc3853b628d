// Each package's typical import, with the siblings that it pulls in, minified and gzipped.
const imports = [
  ['core', '{ deepEqual, Scope }', '20 kB'],
  ['watchable', '{ watchable, derive, effect, batch }', '20 kB'],
  ['listenables', '{ ChangeNotifier, listenables }', '20 kB'],
  ['ephemeral', '{ Ephemeral }', '20 kB'],
  ['retry', '{ retry }', '1.6 kB'],
  ['task', '{ taskRunner }', '20 kB'],
  ['telescope', '{ telescope }', '20 kB'],
  ['interval', '{ interval, IntervalSet }', '20 kB'],
  ['streams', '{ pipe, split }', '20 kB'],
  ['http', '{ ApiClient }', '20 kB'],
  ['query', '{ QueryClient }', '20 kB'],
  ['react', '{ useWatch }', '20 kB'],
]

export default imports.map(([name, names, limit]) => ({
  name: `@x/${name} ${names}`,
  path: `../../packages/${name}/dist/index.js`,
  import: names,
  ignore: ['react'],
  gzip: true,
  limit,
}))
