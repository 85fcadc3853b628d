import { shorten } from './checks.ts'

/** One reason why a value failed a schema. */
export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

/** Test `issues`, not `value`: valibot returns a value on failure too. */
type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] }

/** A schema of any library that follows Standard Schema, such as zod or valibot. */
export interface StandardSchemaV1<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: string
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

/** The first issue with its path, and how many follow: `user.age: Too small (and 2 more)`. */
export function describeIssues(issues: readonly SchemaIssue[]): string {
  const [first, ...rest] = issues
  const path = first?.path?.map((step) => String(typeof step === 'object' ? step.key : step))
  const prefix = path?.length ? `${shorten(path.join('.'))}: ` : ''
  const message = shorten(first?.message ?? 'invalid')
  return prefix + message + (rest.length ? ` (and ${rest.length} more)` : '')
}
