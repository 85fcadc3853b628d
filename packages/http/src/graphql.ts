export {
  GraphQLClient,
  type GraphQLDocument,
  type GraphQLOptions,
  type GraphQLQueryOptions,
} from './graphql/graphql-client.ts'
export { GraphQLResponseError, type GraphQLErrorEntry } from './graphql/graphql-response-error.ts'
