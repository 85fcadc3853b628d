import { useWatch } from '@x/react'
import { createRegistry } from '@x/watchable'
import type { ReactNode } from 'react'

type Drink = 'tea' | 'coffee'

const votes = createRegistry<Record<Drink, number>>()

function Vote({ id }: { id: Drink }): ReactNode {
  // The first `get` of an id sets its value, and later ones share it.
  const count = useWatch(votes.get(id, 0))
  return (
    <button onClick={() => votes.update(id, (value) => value + 1)}>
      Vote for {id}: {count}
    </button>
  )
}

function Lead(): ReactNode {
  const lead = useWatch(() => votes.get('tea', 0).value - votes.get('coffee', 0).value)
  if (lead === 0) return 'It is a tie'
  return `${lead > 0 ? 'Tea' : 'Coffee'} leads by ${Math.abs(lead)}`
}

export default function StateSharedById(): ReactNode {
  return (
    <>
      <div className="row">
        <Vote id="tea" />
        <Vote id="coffee" />
      </div>
      <output>
        <Lead />
      </output>
    </>
  )
}
