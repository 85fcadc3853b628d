import { QueryClient } from '@x/query'
import { Provider, useWatch } from '@x/react'
import { useQuery } from '@x/react/query'
import { memoryStorage, persist } from '@x/telescope'
import { watchable } from '@x/watchable'
import { renderToString } from 'react-dom/server'
import { expect, test, vi } from 'vitest'
import { settle, show } from '../test/render.tsx'

/** Hydrates `html` with `element`, and checks that React kept the server's element. */
async function hydrate(html: string, element) {
  const container = document.body.appendChild(document.createElement('div'))
  container.innerHTML = html
  const fromServer = container.firstChild
  const view = show(element, { container, hydrate: true })
  await settle()
  expect(container.firstChild).toBe(fromServer)
  return view
}

test('serverValue hydrates without an error, and then the stored value shows', async () => {
  const Theme = ({ theme }) => <p>{useWatch(theme, { serverValue: 'light' })}</p>
  const html = renderToString(<Theme theme={watchable('light')} />)

  const storage = memoryStorage()
  const earlier = watchable('light')
  const saving = persist(earlier, { key: 'theme', storage })
  earlier.emit('dark')
  await saving.flush()
  const theme = watchable('light')
  persist(theme, { key: 'theme', storage })

  const view = await hydrate(html, <Theme theme={theme} />)
  expect([html, view.text()]).toEqual(['<p>light</p>', 'dark'])
})

test('a dehydrated query hydrates without a request, and one that the server left loads', async () => {
  const fetch = vi.fn(() => 'from the browser')
  function Item({ id }) {
    const { state } = useQuery({ key: [id], fetch, staleTime: 60_000 })
    return <p>{`${state.value ?? state.status};`}</p>
  }
  const page = (create) => (
    <Provider create={create}>
      <Item id="a" />
      <Item id="b" />
    </Provider>
  )
  const onServer = new QueryClient()
  await onServer.fetch({ key: ['a'], fetch: () => 'from the server' })
  const html = renderToString(page(() => onServer))
  const sent = JSON.stringify(onServer.dehydrate())

  const view = await hydrate(
    html,
    page(() => {
      const client = new QueryClient()
      client.hydrate(JSON.parse(sent))
      return client
    }),
  )
  expect(html).toBe('<p>from the server;</p><p>loading;</p>')
  expect([view.text(), fetch.mock.calls.length]).toEqual(['from the server;from the browser;', 1])
})
