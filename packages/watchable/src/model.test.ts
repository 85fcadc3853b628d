import { batch, derive, effect, watchable } from '@x/watchable'
import fc from 'fast-check'
import { expect, test } from 'vitest'

// Cycles make errors by the thousand, and their stack traces would take most of the time.
Error.stackTraceLimit = 0

const SOURCES = 4
const FAILED = 'failed'

const index = fc.nat(11)
const smallValue = fc.nat(3)
const recipe = fc.record({
  condition: index,
  whenEven: fc.array(index, { maxLength: 3 }),
  whenOdd: fc.array(index, { maxLength: 3 }),
  throwsOn: fc.nat(9),
})
const write = fc.record({
  kind: fc.constant('write'),
  source: fc.nat(SOURCES - 1),
  value: smallValue,
})
const read = fc.record({ kind: fc.constant('read'), node: index })
const watch = fc.record({ kind: fc.constantFrom('watch', 'effect'), node: index })
const unwatch = fc.record({ kind: fc.constant('unwatch'), watcher: index })
const relay = fc.record({ kind: fc.constant('relay'), node: index, source: fc.nat(SOURCES - 1) })
const batched = fc.record({
  kind: fc.constant('batch'),
  steps: fc.array(fc.oneof(write, write, read, unwatch), { maxLength: 6 }),
})

function outcome(get) {
  try {
    return get()
  } catch {
    return FAILED
  }
}

/** Reads earlier nodes only, unless cycles are wanted. Few values make equal results common. */
function evaluate({ condition, whenEven, whenOdd, throwsOn }, reach, get) {
  const inputs = get(condition % reach) % 2 ? whenOdd : whenEven
  const result = inputs.reduce((sum, input) => sum + get(input % reach), 1) % 4
  if (result === throwsOn) throw 'unlucky'
  return result
}

/** The real graph beside a model that caches nothing, and recomputes all that it is asked for. */
function createWorld(recipes, cyclic) {
  const size = SOURCES + recipes.length
  const reachOf = (node) => (cyclic ? size : node)
  const values = Array(SOURCES).fill(0)
  const watched = values.map(() => false)
  const nodes = values.map((value, source) =>
    watchable(value, {
      onWatched() {
        watched[source] = true
        return () => (watched[source] = false)
      },
    }),
  )
  for (const each of recipes) {
    const reach = reachOf(nodes.length)
    nodes.push(derive(() => evaluate(each, reach, (input) => nodes[input].value)))
  }
  const compute = (node, touched, path = []) => {
    if (path.includes(node)) throw 'cycle'
    touched?.add(node)
    if (node < SOURCES) return values[node]
    const get = (input) => compute(input, touched, [...path, node])
    return evaluate(recipes[node - SOURCES], reachOf(node), get)
  }
  const model = (node, touched?) => outcome(() => compute(node, touched))
  return { size, values, watched, nodes, model }
}

function check(recipes, steps, cyclic) {
  const { size, values, watched, nodes, model } = createWorld(recipes, cyclic)
  const watchers = []
  // A failed assertion in a listener would pass for the error of a throwing node.
  const faults = []
  let relays = 0

  const set = (source, value) => {
    values[source] = value
    nodes[source].value = value
  }
  const addWatcher = (kind, node, then?) => {
    const watcher = { kind, node, last: model(node), calls: 0, stop: undefined, stopped: false }
    const hear = (value, previous = watcher.last) => {
      const isRepeat = kind === 'watch' && value === previous
      if (watcher.stopped || isRepeat || value !== model(node) || previous !== watcher.last) {
        faults.push({ ...watcher, value, previous })
      }
      watcher.last = value
      watcher.calls++
      then?.(value)
    }
    if (kind === 'effect') watcher.stop = effect(() => hear(outcome(() => nodes[node].value)))
    else if (watcher.last !== FAILED) watcher.stop = nodes[node].watch(hear)
    if (watcher.stop) watchers.push(watcher)
  }
  const perform = (step) => {
    const node = step.node % size
    if (step.kind === 'write') set(step.source, step.value)
    else if (step.kind === 'batch') batch(() => step.steps.forEach(perform))
    else if (step.kind === 'read') {
      if (outcome(() => nodes[node].value) !== model(node)) faults.push(step)
    } else if (step.kind === 'unwatch') {
      for (const watcher of watchers.splice(step.watcher % watchers.length, 1)) {
        watcher.stopped = true
        watcher.stop()
      }
    } else if (step.kind === 'relay') {
      addWatcher('watch', node, (value) => relays++ < 10 && set(step.source, value))
    } else addWatcher(step.kind, node)
  }

  for (const step of steps) {
    relays = 0
    const before = new Map(watchers.map((watcher) => [watcher, watcher.last]))
    for (const watcher of watchers) watcher.calls = 0
    const threw = outcome(() => perform(step)) === FAILED

    const needed = new Set()
    let mayThrow = relays > 0
    for (const watcher of watchers) {
      const now = model(watcher.node, needed)
      if (now === FAILED && watcher.kind === 'watch') mayThrow = true
      else if (watcher.last !== now) faults.push({ ...watcher, now })
      // With writes from listeners there are several deliveries, and each error is a new one.
      if (relays > 0 || now === FAILED || !before.has(watcher)) continue
      if (watcher.calls !== Number(now !== before.get(watcher))) faults.push({ ...watcher, now })
    }
    if (threw && !mayThrow) faults.push('threw')
    if (!cyclic || watchers.length === 0) {
      if (watched.some((is, source) => is !== needed.has(source))) faults.push({ watched, needed })
    }
  }
  expect(faults).toEqual([])
  expect(nodes.map((node) => outcome(() => node.value))).toEqual(
    nodes.map((_, node) => model(node)),
  )
}

test.each([
  ['acyclic', false],
  ['sometimes cyclic', true],
])('random %s graphs agree with a model that recomputes everything', (_name, cyclic) => {
  const step = fc.oneof(write, write, write, batched, batched, read, watch, watch, unwatch, relay)
  fc.assert(
    fc.property(
      fc.array(recipe, { minLength: 1, maxLength: 8 }),
      fc.array(step, { maxLength: 40, size: 'max' }),
      (recipes, steps) => check(recipes, steps, cyclic),
    ),
    { numRuns: 500 },
  )
})
