import * as v from 'valibot'
import { titleSchema } from '../../shared/model.ts'
import { at, type Day, type Slot } from '../time.ts'

export const seriesLengths = [2, 4, 8, 12, 20, 52]

const timeOrBlank = v.pipe(v.string(), v.regex(/^(([01]\d|2[0-3]):[0-5]\d)?$/))

/** Any state that the form can be in, finished or not. It checks what storage brings back. */
export const draftSchema = v.object({
  title: v.string(),
  roomId: v.string(),
  start: timeOrBlank,
  end: timeOrBlank,
  weeks: v.picklist([1, ...seriesLengths]),
})

export type Draft = v.InferOutput<typeof draftSchema>
export type Problems = Partial<Record<keyof Draft, string>>

export const blankDraft = (): Draft => ({ title: '', roomId: '', start: '', end: '', weeks: 1 })

/** The draft's time on that day, if it has a start and a later end. */
export function slotOn(day: Day, draft: Draft): Slot | undefined {
  if (!draft.start || !draft.end) return undefined
  const slot = { start: at(day, draft.start), end: at(day, draft.end) }
  return slot.start < slot.end ? slot : undefined
}

/** What keeps the draft from being sent, by field. */
export function problemsOf(day: Day, draft: Draft): Problems {
  const problems: Problems = {}
  const title = v.safeParse(titleSchema, draft.title)
  if (!title.success) problems.title = `The title ${title.issues[0].message}.`
  if (!draft.roomId) problems.roomId = 'Choose a room.'
  if (!draft.start) problems.start = 'Choose a start.'
  if (!draft.end) problems.end = 'Choose an end.'
  else if (draft.start && !slotOn(day, draft)) problems.end = 'End after the start.'
  return problems
}
