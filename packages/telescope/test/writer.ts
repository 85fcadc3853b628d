// A process of its own, for the tests of fileStorage: writer.js <task> <directory> <name>
import { persist, telescope } from '@x/telescope'
import { fileStorage } from '@x/telescope/node'

const [task, directory = '', name = ''] = process.argv.slice(2)

// Root may write anywhere, so permissions can be tested only as someone else.
if (task === 'once' && process.getuid?.() === 0) {
  process.setgid?.(65534)
  process.setuid?.(65534)
}

const state = telescope({ name, count: 0, filler: '' })
const errors: unknown[] = []
const saved = persist(state, {
  key: 'state',
  storage: fileStorage(directory),
  onError: (error) => errors.push(error),
})
await saved.ready
const loaded = state.value.count

function write(): Promise<void> {
  const count = state.value.count + 1
  state.value = { name, count, filler: `${name}${count % 10}`.repeat(50_000) }
  return saved.flush()
}

if (task === 'once') {
  const code = await write().catch((error) => error.code)
  console.log(JSON.stringify({ loaded, count: state.value.count, code, errors: errors.length }))
} else {
  for (let round = 0; task === 'for ever' || round < 40; round++) {
    await write()
    console.log(state.value.count)
  }
  process.exitCode = errors.length
}
