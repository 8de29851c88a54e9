/** The parts that the schemas are made of. */
import * as v from 'valibot'
import { isHex } from '../../base/hex.js'
import { isHandle, isSlug } from '../../post/names.js'
import { oneLine } from '../../post/text.js'
import { isAddress } from '../../swarm/chunks/chunk.js'

export const text = (test: (value: string) => boolean, what: string) =>
  v.pipe(v.string(), v.maxLength(2000), v.check(test, `is not ${what}`))
export const line = (limit: number) => v.pipe(v.string(), v.maxLength(limit), v.transform(oneLine))
export const filledLine = (limit: number) => v.pipe(line(limit), v.nonEmpty('is empty'))
export const count = (limit: number) => v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(limit))
export const list = <T extends v.GenericSchema>(item: T, limit: number) =>
  v.pipe(v.array(v.unknown()), v.maxLength(limit), v.array(item))

export const Ref = text(isAddress, 'a Swarm address')
/** Of any length, since a dry run leaves some references empty. */
export const Hex = text((value) => value === '' || isHex(value), 'hex')
export const hexOf = (bytes: number) => text((value) => isHex(value, bytes), `${bytes * 2} hex digits`)
export const Slug = text(isSlug, 'a valid slug')
export const Handle = text(isHandle, 'a valid handle')

/** The parts of valibot's schemas that hold other schemas. */
type Shape = { pipe?: Shape[]; wrapped?: Shape; item?: Shape; entries?: Record<string, Shape> }

/** Every address in `data` at a place where the schema has a `Ref`. The rest of the data need not be valid. */
export function refsIn(schema: v.GenericSchema | Shape, data: unknown): string[] {
  if (schema === Ref) return typeof data === 'string' && isAddress(data) ? [data] : []
  const { pipe, wrapped, item, entries = {} } = schema as Shape
  if (pipe) return pipe.flatMap((part) => refsIn(part, data))
  if (wrapped) return refsIn(wrapped, data)
  if (item) return Array.isArray(data) ? data.flatMap((each) => refsIn(item, each)) : []
  return Object.entries(entries).flatMap(([key, field]) => refsIn(field, Object(data)[key]))
}

/** The validated value, or what `fail` makes of a sentence that names the first field at fault. */
export function validate<T extends v.GenericSchema>(schema: T, data: unknown, fail: (why: string) => Error) {
  const result = v.safeParse(schema, data, { abortEarly: true })
  if (result.success) return result.output as v.InferOutput<T>
  const [issue] = result.issues
  const field = v.getDotPath(issue)
  const why = /^Invalid/.test(issue.message) ? explain(issue) : issue.message
  throw fail(field ? `"${field.slice(0, 80)}" ${why}` : why)
}

function explain({ type, expected, received }: v.BaseIssue<unknown>): string {
  if (received === 'undefined') return 'is missing'
  if (expected === 'never') return 'is not a known field'
  if (type === 'max_length') return `is too long (${received}, and must be ${expected})`
  return `must be ${expected ?? type}, not ${received.slice(0, 40)}`
}
