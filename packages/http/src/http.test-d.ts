import {
  ApiClient,
  AuthLink,
  HttpError,
  RetryLink,
  type ApiClientOptions,
  type AuthLinkOptions,
  type Link,
  type RequestOptions,
  type SendOptions,
  type WithResponse,
} from '@x/http'
import { CacheLink } from '@x/http/cache'
import { GraphQLClient } from '@x/http/graphql'
import * as valibot from 'valibot'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'

const api = new ApiClient({ fetch, links: [new CacheLink(), (request, next) => next(request)] })
const graphql = new GraphQLClient(api)

test("a body has the schema's output type, the given type, or unknown", () => {
  expectTypeOf(api.get('/')).resolves.toBeUnknown()
  expectTypeOf(api.post<number>('/')).resolves.toBeNumber()
  expectTypeOf(api.put('/', { schema: z.string().transform(Number) })).resolves.toBeNumber()
  expectTypeOf(api.delete('/', { schema: valibot.string() })).resolves.toBeString()
  expectTypeOf<HttpError['body']>().toBeUnknown()
  // @ts-expect-error The schema gives a string.
  void api.get<number>('/', { schema: z.string() })
})

test('options that would be lost do not compile', () => {
  // @ts-expect-error The method is that of the call.
  void api.get('/', { method: 'POST' })
  // @ts-expect-error `send` parses nothing.
  void api.send('/', { schema: z.string() })
  // @ts-expect-error An object has no form in a query.
  void api.get('/', { query: { filter: { a: 1 } } })
})

test('findLink gives the type that it is asked for', () => {
  expectTypeOf(api.findLink(RetryLink)).toEqualTypeOf<RetryLink | undefined>()
  expectTypeOf<CacheLink>().toExtend<Link>()
})

declare class TypedDocumentString<Result, Variables> extends String {
  __apiType?: (variables: Variables) => Result
  private value: string
}
declare const user: TypedDocumentString<{ name: string }, { id: number }>
interface Filter {
  size: number
}
declare const filter: Filter
declare const users: TypedDocumentString<{ names: string[] }, { first?: number }>

test('a typed document gives the types of the data and the variables', () => {
  expectTypeOf(graphql.query(user, { id: 1 })).resolves.toEqualTypeOf<{ name: string }>()
  expectTypeOf(graphql.mutate(users)).resolves.toEqualTypeOf<{ names: string[] }>()
  // @ts-expect-error A required variable is missing.
  void graphql.query(user)
  // @ts-expect-error The variable has another type.
  void graphql.query(user, { id: '1' })
  // @ts-expect-error A mutation is always a POST.
  void graphql.mutate(users, {}, { method: 'GET' })
  // @ts-expect-error A parsed document is no string.
  void graphql.query({ kind: 'Document' })
})

test("a plain document gives the schema's type, the given type, or unknown", () => {
  expectTypeOf(graphql.query('{a}')).resolves.toBeUnknown()
  expectTypeOf(graphql.query('{a}', filter)).resolves.toBeUnknown()
  expectTypeOf(graphql.query<number>('{a}', { b: 1 })).resolves.toBeNumber()
  expectTypeOf(graphql.query('{a}', {}, { schema: z.number() })).resolves.toBeNumber()
})

test('as and withResponse decide the type of the result', () => {
  expectTypeOf(api.get('/', { as: 'text' })).resolves.toBeString()
  expectTypeOf(api.post('/', { as: 'blob' })).resolves.toEqualTypeOf<Blob>()
  expectTypeOf(api.get<number>('/', { as: 'json' })).resolves.toBeNumber()
  expectTypeOf(
    api.get('/', { as: 'text', schema: z.string().transform(Number) }),
  ).resolves.toBeNumber()
  expectTypeOf(api.get<number>('/', { withResponse: true })).resolves.toEqualTypeOf<
    WithResponse<number>
  >()
  expectTypeOf(api.put('/', { schema: z.string(), withResponse: true })).resolves.toEqualTypeOf<
    WithResponse<string>
  >()
  expectTypeOf(api.get('/', { as: 'text', withResponse: true })).resolves.toEqualTypeOf<
    WithResponse<string>
  >()
  // @ts-expect-error There is no such format.
  void api.get('/', { as: 'xml' })
})

test('a subclass can override a method with one signature', () => {
  class Logged extends ApiClient {
    override get<T = unknown>(path: string, options?: RequestOptions<T>): Promise<T> {
      return super.get(path, options)
    }
  }
  expectTypeOf<Logged>().toExtend<ApiClient>()
})

test('options for fetch and for the client can be given to each other', () => {
  expectTypeOf<RequestInit>().toExtend<SendOptions>()
  expectTypeOf<SendOptions>().toExtend<RequestInit>()
  void new ApiClient({ credentials: 'include', headers: { 'X-Team': undefined } })
  void api.get('/', { headers: { Authorization: null } })
})

test('a wrapper that is typed through Parameters gets headers that fetch takes', () => {
  expectTypeOf<Parameters<ApiClient['post']>[1]>().toEqualTypeOf<RequestOptions | undefined>()
  expectTypeOf<Parameters<ApiClient['send']>[1]>().toEqualTypeOf<SendOptions | undefined>()
  expectTypeOf<ConstructorParameters<typeof ApiClient>[0]>().toEqualTypeOf<
    ApiClientOptions | undefined
  >()
})

test('refresh is given a signal, and one that needs none can be called without', () => {
  const plain: AuthLinkOptions = { token: () => 'a', refresh: async () => undefined }
  void new AuthLink({ ...plain, refresh: () => plain.refresh() })
  void new AuthLink({
    ...plain,
    refresh: async ({ signal }) => expectTypeOf(signal).toEqualTypeOf<AbortSignal>(),
  })
  // @ts-expect-error It is given no string.
  void new AuthLink({ ...plain, refresh: async (token: string) => token })
})
