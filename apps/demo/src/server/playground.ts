import { Hono } from 'hono'
import { randomUUID } from 'node:crypto'
import * as v from 'valibot'
import { readJson } from './input.ts'

/** Routes for the gallery's examples. They store nothing. */
export const playground = new Hono()
  .get('/time', (context) => context.json({ now: new Date() }))
  .post('/echo', async (context) => context.json(await readJson(context.req, v.unknown())))
  .get('/session', (context) => {
    const received = context.req.header('Session-Id') ?? null
    context.header('Session-Id', received ?? randomUUID().slice(0, 8))
    return context.json({ received })
  })
