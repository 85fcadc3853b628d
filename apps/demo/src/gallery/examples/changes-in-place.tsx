import { useWatch } from '@x/react'
import { browserStorage, persist, telescope } from '@x/telescope'
import type { ReactNode } from 'react'

const list = telescope({ items: ['Passport', 'Charger'], packed: new Set<string>() })
persist(list, { key: 'packing-list', storage: browserStorage() })

function add(form: FormData): void {
  const item = form.get('item')
  if (typeof item === 'string' && !list.value.items.includes(item)) list.value.items.push(item)
}

function toggle(item: string): void {
  if (!list.value.packed.delete(item)) list.value.packed.add(item)
}

export default function ChangesInPlace(): ReactNode {
  const { items, packed } = useWatch(list)
  return (
    <>
      <form className="row" action={add}>
        <input name="item" aria-label="Item" placeholder="Toothbrush" required />
        <button>Add</button>
      </form>
      {items.map((item) => (
        <label key={item}>
          <input type="checkbox" checked={packed.has(item)} onChange={() => toggle(item)} />
          {item}
        </label>
      ))}
      <output>
        {packed.size} of {items.length} packed
      </output>
    </>
  )
}
