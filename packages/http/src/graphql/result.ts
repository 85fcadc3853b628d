import { isPlainObject, type StandardSchemaV1 } from '@x/core/internal'
import { HttpError, ValidationError } from '../errors.ts'
import { GraphQLResponseError, type GraphQLErrorEntry } from './graphql-response-error.ts'

/** The body of a GraphQL response. */
export interface Result {
  data?: unknown
  errors?: GraphQLErrorEntry[] | null
}

type ResultSchema = StandardSchemaV1<unknown, Result>

/** Accepts a GraphQL response that has errors, or data that fits `dataSchema`. */
export function resultSchema(dataSchema: StandardSchemaV1 | undefined): ResultSchema {
  const validate: ResultSchema['~standard']['validate'] = async (body) => {
    if (!isResult(body)) return { issues: [{ message: 'not a GraphQL response' }] }
    if (!dataSchema || body.errors?.length) return { value: body }
    const checked = await dataSchema['~standard'].validate(body.data)
    return checked.issues ? checked : { value: { data: checked.value } }
  }
  return { '~standard': { version: 1, vendor: '@x/http', validate } }
}

/** The data of a result without errors. */
export function dataOf({ data, errors }: Result, options?: ErrorOptions): unknown {
  if (errors?.length) throw new GraphQLResponseError(errors, data, options)
  return data
}

/** With a failing status, plain JSON may be a proxy's. Only GraphQL's own type is the server's. */
export async function dataOfFailure(error: unknown, schema: ResultSchema): Promise<unknown> {
  if (!(error instanceof HttpError && isResult(error.body))) throw error
  const { request, response, body } = error
  const type = response.headers.get('Content-Type') ?? ''
  if (!/^application\/graphql-response\+json\b/i.test(type)) throw error

  const checked = await schema['~standard'].validate(body)
  if (checked.issues) throw new ValidationError(request, response, body, checked.issues)
  return dataOf(checked.value, { cause: error })
}

function isResult(body: unknown): body is Result {
  if (!isPlainObject(body)) return false
  const errors = body.errors ?? []
  return Array.isArray(errors) && (errors.length > 0 || isPlainObject(body.data))
}
