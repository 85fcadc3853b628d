import { collectGarbage } from '@x/testing'
import { batch, derive, effect, events, watchable } from '@x/watchable'
import { expect, test } from 'vitest'

/** Each case gets a source that lives on, and returns what must go and what the user keeps. */
const cases = {
  'a derived value that was only read'(source) {
    const derived = derive(() => source.value)
    derived.value
    return [derived]
  },
  'derived values whose last watcher has left'(source) {
    const near = derive(() => source.value)
    const far = derive(() => near.value)
    const stop = far.watch(() => {})
    source.value++
    stop()
    return [near, stop]
  },
  'a cycle whose last watcher has left'(source) {
    const a = derive(() => (source.value > 0 ? b.value : 0))
    const b = derive(() => a.value)
    const stop = b.watch(() => {})
    expect(() => source.value++).toThrow(/cycle/i)
    stop()
    return [a]
  },
  'the listener of an ended subscription'(source) {
    const listener = () => {}
    const stop = source.watch(listener)
    source.value++
    stop()
    return [listener, stop]
  },
  'the listener of a disposed watchable'(source) {
    const listener = () => {}
    const stop = source.subscribe(listener)
    source.dispose()
    return [listener, stop]
  },
  'the function of a disposed effect'(source) {
    const run = () => void source.value
    const stop = effect(run)
    source.value++
    stop()
    return [run, stop]
  },
  'the value from before a batch'(source) {
    const old = (source.value = {})
    batch(() => source.emit(1))
    return [old]
  },
  'the listener of ended events'() {
    const channel = events()
    const listener = () => {}
    const stop = channel.watch(listener)
    stop()
    return [listener, [channel, stop]]
  },
  'an event that has been delivered'() {
    const channel = events({ replay: 1 })
    const event = {}
    channel.emit(event)
    channel.emit({})
    return [event, channel]
  },
}

function prepare(create) {
  const source = watchable(0)
  const [target, kept] = create(source)
  return { reference: new WeakRef(target), kept: [source, kept] }
}

test.each(Object.entries(cases))('%s is released', async (_name, create) => {
  const prepared = prepare(create)
  await collectGarbage()
  expect(prepared.reference.deref()).toBeUndefined()
})

test('a watched derived value lives as long as its source', async () => {
  const prepared = prepare((source) => {
    const derived = derive(() => source.value)
    derived.watch(() => {})
    return [derived]
  })
  await collectGarbage()
  expect(prepared.reference.deref()).toBeDefined()
})
