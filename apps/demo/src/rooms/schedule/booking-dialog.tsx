import { useProvided } from '@x/react'
import { Task } from '@x/task'
import { useEffect, useRef, type ReactNode } from 'react'
import type { Booking } from '../../shared/model.ts'
import { explain, isRefusal } from '../network/explain.ts'
import { RoomName } from '../search/rooms.tsx'
import { dayOf, formatDay, formatSlot } from '../time.ts'
import { Notices } from '../ui/notices.ts'
import './booking-dialog.css'
import { Schedule } from './schedule.ts'

interface BookingDialogProps {
  booking: Booking
  onClose: () => void
  onCancelled: () => void
}

export function BookingDialog({ booking, onClose, onCancelled }: BookingDialogProps): ReactNode {
  const schedule = useProvided(Schedule)
  const notices = useProvided(Notices)
  const dialog = useRef<HTMLDialogElement>(null)
  useEffect(() => dialog.current?.showModal(), [])

  async function cancelBooking(): Promise<void> {
    dialog.current?.close()
    onCancelled()
    const task = await Task.run(() => schedule.cancel(booking))
    if (task.isFailure) {
      const verb = isRefusal(task.error) ? 'cancel' : 'confirm the cancelling of'
      notices.warn(`Could not ${verb} “${booking.title}”. ${explain(task.error)}`)
    } else {
      notices.confirm(`Cancelled “${booking.title}”.`)
    }
  }

  return (
    <dialog
      className="card"
      aria-labelledby="dialog-title"
      closedby="any"
      ref={dialog}
      onClose={onClose}
    >
      <h2 id="dialog-title">{booking.title}</h2>
      <dl>
        <dt>Room</dt>
        <dd>
          <RoomName id={booking.roomId} />
        </dd>
        <dt>Day</dt>
        <dd>{formatDay(dayOf(booking.start))}</dd>
        <dt>Time</dt>
        <dd>{formatSlot(booking)}</dd>
      </dl>
      <div className="actions">
        <button onClick={() => dialog.current?.close()}>Close</button>
        <button className="destructive" onClick={() => void cancelBooking()}>
          Cancel booking
        </button>
      </div>
    </dialog>
  )
}
