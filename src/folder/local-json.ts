/** The small JSON files in `.blog/`, which outlast the store. */

import type * as v from 'valibot'
import { stringOf } from '#base/bytes'
import { join } from '#base/paths'
import { BlogError, checkVersion } from '../base/errors.js'
import { validate } from '../formats/parts/schema.js'
import type { Blog } from './blog.js'
import { privateDir, readIfThere, replaceFile } from './files.js'

export interface LocalJson<S extends v.GenericSchema> {
  name: string
  schema: S
  version: number
  /** What to do about a damaged one. */
  fix: string
}

/** `undefined` if there is no such file. */
export function readLocal<S extends v.GenericSchema>(
  { dir }: Pick<Blog, 'dir'>,
  file: LocalJson<S>,
): v.InferOutput<S> | undefined {
  const damaged = (why: string) => new BlogError(`${file.name} is damaged (${why}). ${file.fix}`)
  const bytes = readIfThere(join(dir, file.name))
  if (!bytes) return undefined
  let data: unknown
  try {
    data = JSON.parse(stringOf(bytes))
  } catch {
    throw damaged('it is not JSON')
  }
  checkVersion(file.name, data, file.version)
  return validate(file.schema, data, damaged)
}

export function saveLocal<S extends v.GenericSchema>(
  { dir }: Pick<Blog, 'dir'>,
  { name }: LocalJson<S>,
  data: v.InferOutput<S>,
): void {
  const [path, text] = [join(dir, name), `${JSON.stringify(data, null, 2)}\n`]
  const before = readIfThere(path)
  if (before && stringOf(before) === text) return
  privateDir(dir, '')
  replaceFile(path, text)
}
