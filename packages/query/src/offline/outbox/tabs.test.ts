import { describe, expect, test, vi } from 'vitest'
import { pass, useFakeTime } from '../../../test/harness.ts'
import { httpError, openApp, openStorage } from '../../../test/outbox-app.ts'
import { simulatedBrowser } from '../../../test/simulated-browser.ts'

useFakeTime()

async function openTabs(count, browserOptions, options = {}) {
  const browser = simulatedBrowser(browserOptions)
  const tabs = []
  while (tabs.length < count) {
    tabs.push(browser.open(({ storage }) => openApp(storage, options)))
    await pass(100)
  }
  return { browser, tabs }
}

async function add(tab, input) {
  const adding = tab.box.add('note', input)
  await pass(200)
  return adding
}

describe.each(['lagging', 'async', 'unwatched'])('with a storage that is %s', (kind) => {
  test('any tab adds, all show it, and one sends', async () => {
    const { tabs } = await openTabs(2, { kind })
    const [sender, other] = tabs
    await add(other, 'a')
    await add(sender, 'b')
    for (const tab of tabs)
      expect([tab.waiting().join(''), tab.shown().join('')]).toEqual(['ab', 'ab'])

    await sender.send.calls[0].resolve('A')
    await pass(200)
    expect([other.waiting(), other.shown()]).toEqual([['b'], ['a', 'b']])
    expect(other.client.dehydrate().queries[0]).toMatchObject({ data: ['a'], invalidated: true })
    expect([other.send.calls, other.onSuccess.mock.calls]).toEqual([[], []])
    expect(sender.onSuccess.mock.calls).toEqual([['A', 'a']])
  })

  test('errors, retry and discard reach every tab', async () => {
    const { tabs } = await openTabs(2, { kind })
    const [sender, other] = tabs
    const id = await add(sender, 'a')
    await sender.send.calls[0].reject(httpError(503))
    await pass(200)
    expect(other.box.waiting[0].error.status).toBe(503)
    await pass(1000)
    await sender.send.calls[1].reject(httpError(409))
    await pass(200)
    expect([other.box.failed[0].error.status, other.shown()]).toEqual([409, []])

    other.box.retry(id)
    await pass(200)
    expect([sender.send.calls.length, sender.shown()]).toEqual([3, ['a']])
    other.box.discard(id)
    await pass(200)
    expect([sender.send.calls[2].signal.aborted, sender.shown()]).toEqual([true, []])
  })

  test('retry ends the back-off from a tab that does not send', async () => {
    const { tabs } = await openTabs(2, { kind }, { backoff: () => 60_000 })
    const [sender, other] = tabs
    const id = await add(sender, 'a')
    await sender.send.calls[0].reject(httpError(503))
    other.box.retry(id)
    await pass(200)
    expect(sender.send.inputs()).toEqual(['a', 'a'])
  })

  test('tabs of an older release leave the sending to one with a new mutation', async () => {
    const { browser, tabs } = await openTabs(2, { kind })
    await add(tabs[0], 'a')
    const newer = browser.open(({ storage }) => openApp(storage, { aliases: ['memo'] }))
    void newer.box.add('memo', 'b')
    await add(newer, 'c')
    expect([tabs[0].send.calls[0].signal.aborted, newer.send.calls]).toEqual([false, []])

    await tabs[0].send.calls[0].resolve()
    await pass(2500)
    await newer.send.calls[0].resolve()
    await pass(200)
    newer.crash()
    await pass(200)
    expect(newer.send.inputs()).toEqual(['b', 'c'])
    expect(tabs.flatMap(({ send }) => send.inputs())).toEqual(['a', 'c'])
  })

  test.each([
    ['crashes', (tab) => tab.crash()],
    ['is disposed', (tab) => tab.box.dispose()],
  ])('another tab takes over when the sender %s during a request', async (_, end) => {
    const { tabs } = await openTabs(3, { kind })
    const id = await add(tabs[0], 'a')
    end(tabs[0])
    await pass(200)
    expect(tabs.map(({ send }) => send.calls.map((call) => call.id))).toEqual([[id], [id], []])
  })
})

/** Has a tab crash when its next change of a write's text is stored, before it can note that. */
function crashAfterChange(tab) {
  let hasChanged = false
  tab.fault = (method, key) => {
    if (hasChanged) return 'crash'
    hasChanged = method !== 'getItem' && key.split('.').length === 3
  }
}

describe.each(['lagging', 'async', 'unwatched'])('with a storage that is %s, a tab', (kind) => {
  const lists = (tab) => [tab.waiting(), tab.failed(), tab.shown()]

  test('drops a write that another discarded just before it crashed', async () => {
    const { tabs } = await openTabs(3, { kind }, { isOnline: false })
    const [sender, other, crashing] = tabs
    const id = await add(sender, 'a')
    crashAfterChange(crashing)
    crashing.box.discard(id)
    await pass(11_000)
    expect(crashing.isOpen()).toBe(false)
    for (const tab of [sender, other]) expect(lists(tab)).toEqual([[], [], []])
  })

  test('finds a refusal that the sender stored just before it crashed', async () => {
    const { tabs } = await openTabs(3, { kind })
    const [sender, ...others] = tabs
    await add(sender, 'a')
    crashAfterChange(sender)
    await sender.send.calls[0].reject(httpError(409))
    await pass(11_000)
    expect(sender.isOpen()).toBe(false)
    for (const tab of others) expect(lists(tab)).toEqual([[], ['a'], []])
  })

  test('drops a write whose add was rejected after its journal had been stored', async () => {
    const { browser, tabs } = await openTabs(2, { kind }, { isOnline: false })
    const [other, adder] = tabs
    await add(adder, 'a')
    // The journal is stored though the call fails, and the write cannot be removed for now.
    adder.fault = (method, key) => {
      if (method === 'removeItem') return 'before'
      if (method !== 'setItem' || key.split('.').length !== 2) return undefined
      adder.fault = (method) => (method === 'removeItem' ? 'before' : undefined)
      // This makes the other tab read the journal now, even if its storage tells it nothing.
      void other.box.add('note', 'c')
      return 'after'
    }
    const adding = adder.box.add('note', 'b').catch((error) => error.message)
    await pass(500)
    expect(await adding).toBe('setItem failed late')
    adder.crash()
    const next = browser.open(({ storage }) => openApp(storage, { isOnline: false }))
    await pass(200)
    for (const tab of [other, next]) expect(lists(tab)).toEqual([['a', 'c'], [], ['a', 'c']])
  })
})

test('a tab that opens while another discards a write and crashes drops that write', async () => {
  const { browser, tabs } = await openTabs(2, { kind: 'async' }, { isOnline: false })
  const [, crashing] = tabs
  const id = await add(crashing, 'a')
  const { removeItem } = crashing.storage
  const removals = []
  crashing.storage.removeItem = (key) => new Promise(() => removals.push(() => removeItem(key)))
  crashing.box.discard(id)
  await pass(100)
  const late = browser.open(({ storage }) => openApp(storage, { isOnline: false }))
  await pass(100)
  expect(late.waiting()).toEqual(['a'])
  void removals[0]()
  await pass(100)
  crashing.crash()
  await pass(11_000)
  expect(late.waiting()).toEqual([])
})

test('a sender that finds a write gone, after its removal had seemed to fail, tells the others', async () => {
  const { browser, tabs } = await openTabs(3, { kind: 'lagging' })
  const [sender, other, third] = tabs
  third.box.discard(await add(third, 'gone'))
  await pass(100)
  const journal = [...browser.texts].find(([, text]) => text.includes('discarded'))[0]
  await add(other, 'a')
  await pass(11_000)
  // A journal that goes has each tab read every write again. The sender gets to that only later.
  sender.fault = (method, key) => (key === 'box' ? 'before' : method === 'removeItem' && 'after')
  third.storage.removeItem(journal)
  await pass(100)
  await sender.send.calls.at(-1).resolve()
  sender.fault = undefined
  await pass(2000)
  expect(tabs.map((tab) => tab.waiting())).toEqual([[], [], []])
})

test('a write that one tab retries while another discards it and crashes is listed by all', async () => {
  const { browser, tabs } = await openTabs(2, { kind: 'lagging', delay: () => 50 })
  const [sender, crashing] = tabs
  const id = await add(sender, 'a')
  await sender.send.calls[0].reject(httpError(409))
  await pass(100)
  crashAfterChange(crashing)
  crashing.box.discard(id)
  await pass(10)
  const late = browser.open(({ storage }) => openApp(storage))
  await pass(10)
  sender.online.value = false
  sender.box.retry(id)
  await pass(11_000)
  expect([sender.waiting(), late.waiting()]).toEqual([['a'], ['a']])
})

test("tabs that add at once and crash, before either sees the other's texts, lose nothing", async () => {
  const { browser, tabs } = await openTabs(3, { kind: 'lagging', delay: () => 5000 })
  await Promise.all(tabs.map(({ box }, index) => box.add('note', index)))
  for (const tab of tabs) tab.crash()
  const next = browser.open(({ storage }) => openApp(storage))
  await pass()
  expect(next.waiting().sort()).toEqual([0, 1, 2])
})

test('a journal that the index has lost is found, though both tabs closed at once', async () => {
  const { browser, tabs } = await openTabs(2, { kind: 'lagging', delay: () => 5000 })
  for (const [index, tab] of tabs.entries()) {
    await tab.box.add('note', index)
    tab.crash()
  }
  const next = browser.open(({ storage }) => openApp(storage))
  await pass()
  expect(next.waiting().sort()).toEqual([0, 1])
})

test('a tab that drops a closed journal from the index puts it back', async () => {
  const { browser, tabs } = await openTabs(2, { kind: 'lagging', delay: () => 5000 })
  await tabs[1].box.add('note', 'a')
  tabs[1].crash()
  await tabs[0].box.add('note', 'b')
  await pass(5000)
  const next = browser.open(({ storage }) => openApp(storage))
  await pass()
  expect(next.waiting().sort()).toEqual(['a', 'b'])
})

test("the sender does not tidy away a closed tab's last write, which it cannot see yet", async () => {
  const { tabs } = await openTabs(2, { kind: 'lagging', delay: () => 3000, messageDelay: () => 1 })
  const [sender, other] = tabs
  await other.box.add('note', 'a')
  await pass(3000)
  await other.box.add('note', 'b')
  other.crash()
  await sender.send.calls[0].resolve()
  await pass(3000)
  expect(sender.send.inputs()).toEqual(['a', 'b'])
})

test('a write that was sent before another tab could read it invalidates its keys there', async () => {
  const { tabs } = await openTabs(2, { kind: 'lagging' }, { send() {} })
  await add(tabs[0], 'a')
  expect(tabs[1].client.inspect()).toMatchObject([{ isInvalid: true, layers: 0 }])
})

test('a retry by a tab that crashed before it could note it is sent once a tab finds it', async () => {
  const { browser, tabs } = await openTabs(2, { kind: 'lagging' })
  const [sender, other] = tabs
  const id = await add(sender, 'a')
  await sender.send.calls[0].reject(httpError(409))
  await pass(100)
  const { setItem } = other.storage
  other.storage.setItem = (key, text) => (setItem(key, text), queueMicrotask(other.crash))
  other.box.retry(id)
  await pass(100)
  expect([other.isOpen(), sender.failed()]).toEqual([false, ['a']])
  browser.open(({ storage }) => openApp(storage))
  await pass(10_100)
  expect([sender.send.inputs(), sender.failed()]).toEqual([['a', 'a'], []])
})

test('a write that one tab discards while the server refuses it stays discarded', async () => {
  const { browser, tabs } = await openTabs(2, { kind: 'lagging', delay: () => 50 })
  const [sender, other] = tabs
  const id = await add(sender, 'a')
  other.box.discard(id)
  await pass(10)
  await sender.send.calls[0].reject(httpError(409))
  await pass(200)
  expect([sender.failed(), other.failed()]).toEqual([[], []])
  expect([...browser.texts.values()].join()).not.toContain(id)
})

test('a tab that has missed more changes than a journal remembers catches up', async () => {
  const { tabs } = await openTabs(2, { kind: 'lagging' }, { isOnline: false, send: () => {} })
  const [sender, other] = tabs
  await Promise.all(Array.from({ length: 100 }, (_, index) => other.box.add('note', index)))
  await pass(100)
  other.fault = () => 'before'
  sender.online.value = true
  await pass(100)
  expect(other.waiting()).toHaveLength(100)
  other.fault = undefined
  await pass(1000)
  expect([other.waiting(), other.box.error]).toEqual([[], undefined])
})

test('where Web Locks are refused, as in a sandboxed frame, it works alone', async () => {
  const refuse = () => Promise.reject(new DOMException('Denied', 'SecurityError'))
  vi.stubGlobal('navigator', { locks: { request: refuse, query: refuse } })
  const { box, send } = openApp(openStorage())
  await box.add('note', 'a')
  await pass()
  expect(send.inputs()).toEqual(['a'])
})
