import type { HonoRequest } from 'hono'
import * as v from 'valibot'
import { Refusal } from './refusal.ts'

/** The input as the schema gives it, or a refusal that names the first field at fault. */
export function check<T>(schema: v.GenericSchema<unknown, T>, input: unknown, name: string): T {
  const result = v.safeParse(schema, input, { abortEarly: true })
  if (result.success) return result.output
  const [issue] = result.issues
  throw new Refusal(400, `${v.getDotPath(issue) ?? name} ${issue.message}.`)
}

/** Reads a body that must be a JSON object of the schema's shape. */
export async function readJson<T>(
  request: HonoRequest,
  schema: v.GenericSchema<unknown, T>,
): Promise<T> {
  if (!/^application\/json\s*(;|$)/i.test(request.header('Content-Type') ?? '')) {
    throw new Refusal(415, 'Content-Type must be application/json.')
  }
  const bytes = await request.arrayBuffer()
  let body: unknown
  try {
    body = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes))
  } catch {
    throw new Refusal(400, 'The body is not valid JSON in UTF-8.')
  }
  if (typeof body !== 'object' || body === null || Array.isArray(body)) {
    throw new Refusal(400, 'The body must be a JSON object.')
  }
  return check(schema, body, 'The body')
}
