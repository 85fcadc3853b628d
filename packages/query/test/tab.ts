import { onTestFinished, vi } from 'vitest'

/**
 * Opens a window that is driven through the DevTools protocol alone. Playwright's own pages always
 * count as visible and focused.
 */
export async function openTab(browser, url) {
  const root = await browser.newBrowserCDPSession()
  const { targetId } = await root.send('Target.createTarget', { url, newWindow: true })
  onTestFinished(() => root.send('Target.closeTarget', { targetId }))
  const { sessionId } = await root.send('Target.attachToTarget', { targetId, flatten: false })
  const { windowId } = await root.send('Browser.getWindowForTarget', { targetId })

  const waiting = []
  root.on('Target.receivedMessageFromTarget', ({ message }) => {
    const reply = JSON.parse(message)
    waiting[reply.id]?.(reply)
  })

  async function send(method, params = {}) {
    const id = waiting.length
    const reply = new Promise((resolve) => waiting.push(resolve))
    const message = JSON.stringify({ id, method, params })
    await root.send('Target.sendMessageToTarget', { sessionId, message })
    const { result, error = result.exceptionDetails } = await reply
    if (error) throw new Error(`${method} failed: ${JSON.stringify(error)}`)
    return result
  }

  const run = (expression) =>
    send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }).then(
      ({ result }) => result.value,
    )
  const until = (condition) =>
    vi.waitUntil(() => run(condition).catch(() => false), { timeout: 20_000 })

  async function causeEvent(type, cause) {
    await run(`app.expectEvent('${type}')`)
    await cause()
    await run(`app.events.${type}`)
  }

  await until(`'app' in globalThis && document.readyState === 'complete'`)
  await send('Network.enable')
  await send('Page.bringToFront')
  await until('document.hasFocus()')
  return {
    run,
    until,
    setVisible: (isVisible) =>
      causeEvent('visibilitychange', () =>
        root.send('Browser.setWindowBounds', {
          windowId,
          bounds: { windowState: isVisible ? 'normal' : 'minimized' },
        }),
      ),
    setOnline: (isOnline) =>
      causeEvent(isOnline ? 'online' : 'offline', () =>
        send('Network.emulateNetworkConditions', {
          offline: !isOnline,
          latency: 0,
          downloadThroughput: -1,
          uploadThroughput: -1,
        }),
      ),
    setFocused: (isFocused) =>
      causeEvent(isFocused ? 'focus' : 'blur', () =>
        run(isFocused ? 'window.focus()' : 'app.focusFrame()'),
      ),
  }
}
