import { refuse } from './checks.ts'

/** Accepts an object, such as options, where a bare value would be ignored in silence. */
export function checkObject(name: string, value: unknown): void {
  if (typeof value !== 'object' || value === null) refuse(name, 'an object', value, TypeError)
}
