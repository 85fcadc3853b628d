import { useProvided } from '@x/react'
import { useQuery } from '@x/react/query'
import type { ReactNode } from 'react'
import type { Room } from '../../shared/model.ts'
import { RoomsApi } from '../network/rooms-api.ts'

/** All rooms, whatever the search shows. However many components ask, there is one request. */
export function useRooms(): Room[] {
  const api = useProvided(RoomsApi)
  const { state } = useQuery({
    key: ['rooms'],
    fetch: ({ signal }) => api.rooms(signal),
    staleTime: Infinity,
  })
  return state.getOrElse([])
}

export function RoomName({ id }: { id: string }): ReactNode {
  return useRooms().find((room) => room.id === id)?.name ?? id
}
