import { DisposedError } from '@x/core'
import { Services } from '@x/listenables'
import { holdService, startServices } from '@x/listenables/internal'
import { getEventListeners } from 'node:events'
import { describe, expect, test, vi } from 'vitest'
import { Logged } from '../test/logged.ts'

function stubPage(visibilityState) {
  const page = Object.assign(new EventTarget(), { visibilityState })
  vi.stubGlobal('document', page)
  const turn = (state) => {
    page.visibilityState = state
    page.dispatchEvent(new Event('visibilitychange'))
  }
  return { page, turn }
}

describe('controllers', () => {
  test('onInit runs once, at registration, and onDispose once, before the scope goes', () => {
    const controller = new Logged()
    expect(controller.log).toEqual([])
    const services = new Services()
    expect(services.register(controller)).toBe(controller)
    services.register(controller)
    new Services().register(controller)
    services[Symbol.dispose]()
    controller.dispose()
    expect(controller.log).toEqual(['init', 'dispose', 'scope'])
    expect(() => controller.notifyListeners()).toThrow(DisposedError)
    expect(() => new Services().register(controller)).toThrow(DisposedError)
  })

  test('onPause and onResume follow the page, until disposal', () => {
    const { page, turn } = stubPage('visible')
    const controller = new Services().register(new Logged())
    ;['visible', 'hidden', 'hidden', 'visible'].forEach(turn)
    expect(controller.log).toEqual(['init', 'pause', 'resume'])
    controller.dispose()
    expect(getEventListeners(page, 'visibilitychange')).toEqual([])
  })

  test('one that starts on a hidden page is paused', () => {
    stubPage('hidden')
    expect(new Services().register(new Logged()).log).toEqual(['init', 'pause'])
  })

  test('one whose onInit throws is disposed, and not registered', () => {
    class Broken extends Logged {
      onInit() {
        super.onInit()
        throw new Error('no start')
      }
    }
    const [services, controller] = [new Services(), new Broken()]
    expect(() => services.register(controller)).toThrow('no start')
    expect([services.has(Broken), controller.log]).toEqual([false, ['init', 'dispose', 'scope']])
  })

  test('one whose onDispose throws is still disposed', () => {
    const controller = new Services().register(new Logged())
    controller.addListener(() => JSON.parse('{'))
    expect(() => controller.dispose()).toThrow(SyntaxError)
    expect([controller.log.at(-1), controller.hasListeners]).toEqual(['scope', false])
  })

  test('one that was never registered still gets onDispose', () => {
    const controller = new Logged()
    controller.dispose()
    expect(controller.log).toEqual(['dispose'])
  })

  test('a held one can be found, and does nothing until it is started', () => {
    const [kept, discarded] = [new Services(), new Services()]
    const [started, unstarted] = [new Logged(), new Logged()]
    holdService(kept, started)
    holdService(discarded, unstarted)
    expect(kept.find(Logged).log).toEqual([])
    startServices(kept)
    startServices(kept)
    discarded.dispose()
    expect([started.log, unstarted.log]).toEqual([['init'], []])
  })
})
