import { listenables } from '@x/listenables'
import { useListenable } from '@x/react'
import { watchable } from '@x/watchable'
import type { ReactNode } from 'react'

const trip = listenables(
  { from: watchable('Lisbon'), to: watchable('Porto') },
  {
    get route(): string {
      return `${this.from.value} → ${this.to.value}`
    },
    swap(): void {
      const start = this.from.value
      this.from.value = this.to.value
      this.to.value = start
    },
  },
)

export default function GroupedListenables(): ReactNode {
  const { from, to, route } = useListenable(trip)
  return (
    <>
      <label>
        From
        <input value={from.value} onChange={(event) => from.emit(event.target.value)} />
      </label>
      <label>
        To
        <input value={to.value} onChange={(event) => to.emit(event.target.value)} />
      </label>
      <button onClick={() => trip.swap()}>Swap</button>
      <output>{route}</output>
    </>
  )
}
