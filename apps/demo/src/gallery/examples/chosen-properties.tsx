import { PropertyChangeNotifier } from '@x/listenables'
import { useListenable } from '@x/react'
import type { ReactNode } from 'react'

type Side = 'home' | 'away'

class Match extends PropertyChangeNotifier<Side> {
  home = 0
  away = 0

  score(side: Side): void {
    this[side]++
    this.notifyListeners(side)
  }
}

const match = new Match()

function Panel({ title, sides }: { title: string; sides?: Side[] }): ReactNode {
  // Each panel shows both numbers, so that you can see which changes it hears of.
  const { home, away } = useListenable(match, sides)
  return (
    <output>
      {title}: <b>{`${home}–${away}`}</b>
    </output>
  )
}

export default function ChosenProperties(): ReactNode {
  return (
    <>
      <div className="row">
        <button onClick={() => match.score('home')}>Home scores</button>
        <button onClick={() => match.score('away')}>Away scores</button>
      </div>
      <Panel title="Hears of home goals" sides={['home']} />
      <Panel title="Hears of away goals" sides={['away']} />
      <Panel title="Hears of all" />
    </>
  )
}
