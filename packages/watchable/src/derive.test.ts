import { shallowEqual } from '@x/core'
import { combine, derive, effect, watchable } from '@x/watchable'
import { describe, expect, test, vi } from 'vitest'

test('a text derived from height, weight and their BMI changes once', () => {
  const [height, weight] = [watchable(186), watchable(72)]
  const bmi = derive(() => weight.value / (height.value / 100) ** 2)
  const text = derive(() => `${height.value} cm, ${weight.value} kg: ${bmi.value.toFixed(1)}`)
  const listener = vi.fn()
  text.watch(listener)
  weight.value = 80
  expect(listener.mock.calls).toEqual([['186 cm, 80 kg: 23.1', '186 cm, 72 kg: 20.8']])
})

test('it is lazy and cached, and cannot be assigned', () => {
  const [source, unrelated] = [watchable(1), watchable(1)]
  const compute = vi.fn(() => source.value)
  const derived = derive(compute)
  source.value++
  expect(compute).not.toHaveBeenCalled()
  derived.value
  unrelated.value++
  expect(derived.peek()).toBe(2)
  expect(compute).toHaveBeenCalledOnce()
  expect(() => (derived.value = 1)).toThrow(TypeError)
})

test('an equal result keeps the earlier object, and equals sees only real values', () => {
  const source = watchable(1)
  const equals = vi.fn(shallowEqual)
  const parity = derive(() => ({ odd: source.value % 2 === 1 }), { equals })
  const first = parity.value
  source.value = 3
  expect(parity.value).toBe(first)
  expect(equals.mock.calls).toEqual([[{ odd: true }, { odd: true }]])
})

test('a branch that is no longer taken is not computed', () => {
  const user = watchable({ name: 'Ada' })
  const compute = vi.fn(() => user.value.name)
  const name = derive(compute)
  derive(() => (user.value ? name.value : 'nobody')).watch(() => {})
  user.value = undefined
  expect(compute).toHaveBeenCalledOnce()
})

test('what its computation writes is delivered after it has its value', () => {
  const side = watchable(0)
  const writer = derive(() => (side.value = 1))
  const seen = []
  side.watch(() => seen.push(writer.value))
  writer.value
  expect(seen).toEqual([1])
})

describe('errors', () => {
  function inverse(source) {
    return vi.fn(() => {
      if (source.value === 0) throw new RangeError('zero')
      return 1 / source.value
    })
  }

  test('each read rethrows until a source changes', () => {
    const source = watchable(0)
    const compute = inverse(source)
    const derived = derive(compute)
    expect(() => derived.value).toThrow('zero')
    expect(() => derived.peek()).toThrow('zero')
    expect(compute).toHaveBeenCalledOnce()
    source.value = 2
    expect(derived.value).toBe(0.5)
  })

  test('with a listener the write throws, and the listener goes on afterwards', () => {
    const source = watchable(1)
    const listener = vi.fn()
    derive(inverse(source)).watch(listener)
    expect(() => source.emit(0)).toThrow('zero')
    source.value = 2
    expect(listener.mock.calls).toEqual([[0.5, 1]])
  })

  test('watching one that is failing throws, and leaves nothing', () => {
    const onWatched = vi.fn()
    const source = watchable(0, { onWatched })
    const listener = vi.fn()
    expect(() => derive(inverse(source)).watch(listener)).toThrow('zero')
    source.value = 1
    expect(listener).not.toHaveBeenCalled()
    expect(onWatched).not.toHaveBeenCalled()
  })
})

describe('cycles', () => {
  function conditionalCycle() {
    const stopped = vi.fn()
    const closed = watchable(false, { onWatched: () => stopped })
    const a = derive(() => (closed.value ? b.value : 1))
    const b = derive(() => a.value + 1)
    return { closed, a, b, stopped }
  }

  test('a value that reads itself says so', () => {
    const self = derive(() => self.value)
    const peeking = derive(() => peeking.peek())
    expect(() => self.value).toThrow(/cycle/i)
    expect(() => peeking.value).toThrow(/cycle/i)
  })

  test.each(['ab', 'ba'])('one that appears later goes away again, read as %s', (order) => {
    const nodes = conditionalCycle()
    const read = () => [...order].map((name) => nodes[name].value).sort()
    expect(read()).toEqual([1, 2])
    nodes.closed.value = true
    for (const name of order) expect(() => nodes[name].value).toThrow(/cycle/i)
    nodes.closed.value = false
    expect(read()).toEqual([1, 2])
  })

  test.each(['a', 'b'])('an effect on %s gets the error once, and recovers', (name) => {
    const nodes = conditionalCycle()
    const seen = []
    effect(() => void seen.push(nodes[name].value))
    expect(() => nodes.closed.emit(true)).toThrow(/cycle/i)
    watchable(0).value++
    nodes.closed.value = false
    expect(seen).toEqual(name === 'a' ? [1, 1] : [2, 2])
  })

  test('a cycle does not keep itself watched', () => {
    const { closed, b, stopped } = conditionalCycle()
    const stop = b.watch(() => {})
    expect(() => closed.emit(true)).toThrow(/cycle/i)
    stop()
    expect(stopped).toHaveBeenCalledOnce()
  })

  test('two values may swap which depends on which', () => {
    const flipped = watchable(false)
    const a = derive(() => (flipped.value ? b.value + 1 : 0))
    const b = derive(() => (flipped.value ? 10 : a.value + 1))
    const seen = []
    effect(() => void seen.push([a.value, b.value]))
    flipped.value = true
    flipped.value = false
    expect(seen).toEqual([
      [0, 1],
      [11, 10],
      [0, 1],
    ])
  })
})

describe('a chain of 100,000', () => {
  test.each([
    ['only the one before', (previous) => previous.value + 1, 100_002],
    ['the head and then the one before', (previous, head) => head.value + previous.value, 200_002],
  ])('in which each reads %s is updated and unwatched', (_name, compute, expected) => {
    const stopped = vi.fn()
    const head = watchable(1, { onWatched: () => stopped })
    let last = head
    for (let index = 0; index < 100_000; index++) {
      const previous = last
      last = derive(() => compute(previous, head))
      last.value
    }
    const before = last.value
    const listener = vi.fn()
    const stop = last.watch(listener)
    head.value = 2
    expect(listener.mock.calls).toEqual([[expected, before]])
    stop()
    expect(stopped).toHaveBeenCalledOnce()
    head.value = 1
    expect(last.value).toBe(before)
  })
})

describe('combine', () => {
  test('it gives a tuple of the values', () => {
    const [name, age] = [watchable('Ada'), watchable(36)]
    const listener = vi.fn()
    combine([name, age.asReadonly()]).watch(listener)
    age.value++
    expect(listener.mock.calls).toEqual([
      [
        ['Ada', 37],
        ['Ada', 36],
      ],
    ])
  })

  test('it tracks only the sources that it was given', () => {
    const [listed, other] = [watchable(1), watchable(10)]
    const sources = [listed]
    const sum = combine(sources, ([value]) => value + other.value)
    sources[0] = other
    expect(sum.value).toBe(11)
    other.value = 20
    expect(sum.value).toBe(11)
    listed.value = 2
    expect(sum.value).toBe(22)
  })

  test('it validates a form', () => {
    const [email, agreed] = [watchable(''), watchable(false)]
    const seen = []
    const valid = combine([email, agreed], ([text, yes]) => text.includes('@') && yes)
    valid.subscribe((value) => seen.push(value))
    email.value = 'ada@example.com'
    agreed.value = true
    expect(seen).toEqual([false, true])
  })

  test('it takes equals', () => {
    const source = watchable('a')
    const tuple = combine([source], undefined, { equals: ([a], [b]) => a.length === b.length })
    tuple.value
    source.value = 'b'
    expect(tuple.value).toEqual(['a'])
  })

  test('it names a bad argument', () => {
    expect(() => combine(3)).toThrow('sources must be an array of watchables, got 3')
    expect(() => combine([watchable(1), null])).toThrow('sources[1] must be a watchable, got null')
    expect(() => combine([], 3)).toThrow('compute must be a function, got 3')
  })
})
