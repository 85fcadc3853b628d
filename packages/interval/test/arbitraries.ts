import { interval } from '@x/interval'
import fc from 'fast-check'

export const ALL_BOUNDS = ['[]', '[)', '(]', '()'] as const

/** The ends of an interval as small whole numbers, so that ties, and empty intervals, are common. */
export function shapes(greatest: number) {
  const end = fc.option(fc.integer({ min: 0, max: greatest }), { freq: 12 })
  return fc.tuple(end, end, fc.constantFrom(...ALL_BOUNDS)).map(([a, b, bounds]) => {
    const [start, end] = a !== null && b !== null && a > b ? [b, a] : [a, b]
    return { start, end, bounds }
  })
}

export function intervals(greatest: number) {
  return shapes(greatest).map(({ start, end, bounds }) => interval(start, end, { bounds }))
}
