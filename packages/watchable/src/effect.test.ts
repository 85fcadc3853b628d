import { derive, effect, untracked, watchable } from '@x/watchable'
import { describe, expect, test, vi } from 'vitest'

describe('ownership', () => {
  test.each([
    ['directly', (run) => run()],
    ['under untracked', untracked],
  ])("an effect made %s ends with its parent's run", (_name, call) => {
    const source = watchable(0)
    const log = []
    const stop = effect(() => {
      const run = source.value
      call(() => effect(() => () => log.push(`child ${run}`)))
      return () => log.push(`parent ${run}`)
    })
    source.value++
    stop[Symbol.dispose]()
    expect(log).toEqual(['child 0', 'parent 0', 'child 1', 'parent 1'])
  })

  test('a child never sees a change that its parent guards against', () => {
    const user = watchable({ name: 'Ada' })
    const signedIn = derive(() => user.value !== undefined)
    const seen = []
    effect(() => {
      // The child reads first, so the write reaches it before the parent.
      if (user.peek()) effect(() => void seen.push(user.value.name))
      signedIn.value
    })
    user.value = { name: 'Grace' }
    user.value = undefined
    expect(seen).toEqual(['Ada', 'Grace'])
  })

  test('an effect does not own those that a derived value or a subscriber makes', () => {
    const source = watchable(0)
    const run = vi.fn(() => void source.value)
    effect(() => {
      derive(() => effect(run)).value
      watchable(0).subscribe(() => effect(run))
    })()
    source.value++
    expect(run).toHaveBeenCalledTimes(4)
  })

  test('one that disposes of itself still has the rest of that run undone', () => {
    const source = watchable(0)
    const log = []
    const stop = effect(() => {
      if (source.value === 0) return
      stop()
      effect(() => () => log.push('child'))
      return () => log.push('own')
    })
    source.value++
    expect(log).toEqual(['child', 'own'])
  })
})

describe('errors', () => {
  test('a first run that throws leaves no effect, even after writing its own source', () => {
    const source = watchable(0)
    const run = vi.fn(() => {
      source.value++
      throw new Error('first')
    })
    expect(() => effect(run)).toThrow('first')
    source.value++
    expect(run).toHaveBeenCalledOnce()
  })

  test('after a later run or a clean-up has thrown, the effect goes on', () => {
    const source = watchable(0)
    const seen = []
    effect(() => {
      seen.push(source.value)
      if (source.value === 1) throw 'run'
      return () => {
        throw 'clean-up'
      }
    })
    expect(() => source.emit(1)).toThrow(expect.objectContaining({ errors: ['clean-up', 'run'] }))
    source.value = 2
    expect(seen).toEqual([0, 1, 2])
  })

  test('effects that keep waking each other are stopped, and all work again afterwards', () => {
    const [on, ping, pong] = [watchable(false), watchable(0), watchable(0)]
    const shown = derive(() => ping.value)
    const bystander = vi.fn()
    shown.watch(bystander)
    effect(() => void (on.value && pong.emit(shown.value + 1)))
    effect(() => void (on.value && ping.emit(pong.value + 1)))
    expect(() => on.emit(true)).toThrow(/cycle.*100 rounds/i)
    expect(ping.value).toBeLessThan(210)
    on.value = false
    ping.value = -1
    expect(bystander).toHaveBeenLastCalledWith(-1, expect.any(Number))
    expect(() => on.emit(true)).toThrow(/cycle/i)
  })

  test('so is a listener, or a watched derived value, that keeps writing its source', () => {
    const [first, second] = [watchable(0), watchable(0)]
    first.watch((value) => first.emit(value + 1))
    expect(() => first.emit(1)).toThrow(/cycle/i)
    expect(() => derive(() => second.value++).watch(() => {})).toThrow(/cycle/i)
    expect(() => second.emit(-1)).not.toThrow()
  })

  test('the limit is on rounds, not on effects', () => {
    const source = watchable(0)
    const run = vi.fn(() => void source.value)
    for (let index = 0; index < 1000; index++) effect(run)
    source.value++
    expect(run).toHaveBeenCalledTimes(2000)
  })
})
