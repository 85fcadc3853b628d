import { useProvided, useWatch } from '@x/react'
import type { ReactNode } from 'react'
import { equipmentKinds } from '../../shared/model.ts'
import { Icon } from '../ui/icon.tsx'
import { RoomSearch } from './room-search.ts'
import './search-bar.css'

export function SearchBar(): ReactNode {
  const search = useProvided(RoomSearch)
  const name = useWatch(search.name)
  const minSeats = useWatch(search.minSeats)
  const equipment = useWatch(search.equipment)
  const isSearching = useWatch(() => search.rooms.isCalculating)

  return (
    <div className="search-bar" role="search">
      <label className="search-name">
        {isSearching ? <span className="spinner" /> : <Icon name="search" />}
        <input
          type="search"
          aria-label="Search rooms"
          placeholder="Search rooms"
          maxLength={80}
          value={name}
          onChange={(event) => search.name.emit(event.target.value)}
        />
      </label>
      <select
        aria-label="Size"
        value={minSeats}
        onChange={(event) => search.minSeats.emit(Number(event.target.value))}
      >
        <option value={0}>Any size</option>
        {[4, 8, 12, 20].map((seats) => (
          <option key={seats} value={seats}>
            {seats}+ seats
          </option>
        ))}
      </select>
      <div className="equipment" role="group" aria-label="Equipment">
        {equipmentKinds.map((kind) => (
          <button
            key={kind}
            aria-pressed={equipment.includes(kind)}
            onClick={() => search.toggle(kind)}
          >
            <Icon name={kind} />
            {kind}
          </button>
        ))}
      </div>
    </div>
  )
}
