import { buildSchema, graphql, type ExecutionResult } from 'graphql'
import * as v from 'valibot'
import { equipmentKinds, type Room, type RoomFilter } from '../shared/model.ts'

const schema = buildSchema(`
  enum Equipment { ${equipmentKinds.join(' ')} }
  type Room { id: ID!, name: String!, seats: Int!, equipment: [Equipment!]! }
  type Query {
    rooms(name: String! = "", minSeats: Int! = 0, equipment: [Equipment!]! = []): [Room!]!
  }
`)

export const graphqlRequestSchema = v.object(
  {
    query: v.string('must be text'),
    variables: v.nullish(v.record(v.string(), v.unknown(), 'must be an object')),
    operationName: v.nullish(v.string('must be text')),
  },
  'is required',
)

/** The same request in a URL, where the variables are JSON text. */
export const graphqlQuerySchema = v.object(
  {
    ...graphqlRequestSchema.entries,
    variables: v.optional(
      v.pipe(v.string(), v.parseJson({}, 'must be JSON'), graphqlRequestSchema.entries.variables),
    ),
  },
  'is required',
)

/** Answers a GraphQL request about these rooms. */
export function searchRooms(
  rooms: Room[],
  { query, variables, operationName }: v.InferOutput<typeof graphqlRequestSchema>,
): Promise<ExecutionResult> {
  const rootValue = { rooms: (search: RoomFilter) => rooms.filter((room) => matches(room, search)) }
  return graphql({ schema, rootValue, source: query, variableValues: variables, operationName })
}

function matches(room: Room, { name, minSeats, equipment }: RoomFilter): boolean {
  return (
    room.name.toLowerCase().includes(name.trim().toLowerCase()) &&
    room.seats >= minSeats &&
    equipment.every((kind) => room.equipment.includes(kind))
  )
}
