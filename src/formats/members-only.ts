/** What is encrypted of a members-only post: one line of JSON that lists its files, then their bytes. The source is first. */
import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import { LIMITS } from '../post/limits.js'
import { isSafePath } from '../post/names.js'
import { invalid } from '../swarm/chunks/errors.js'
import { count, list, text, validate } from './entry.js'
import { parseJson } from './json-file.js'

const VERSION = 1
const WHAT = 'The members-only post'

export interface BundledFile {
  path: string
  bytes: Buffer
}

const Listing = v.object({
  files: v.pipe(
    list(
      v.object({ path: text(isSafePath, 'a safe path'), size: count(LIMITS.sealedBytes) }),
      LIMITS.filesPerPost + 1,
    ),
    v.minLength(1),
  ),
})

export function pack(files: BundledFile[]): Buffer {
  const listing = { version: VERSION, files: files.map(({ path, bytes }) => ({ path, size: bytes.length })) }
  return Buffer.concat([Buffer.from(`${JSON.stringify(listing)}\n`), ...files.map(({ bytes }) => bytes)])
}

export function unpack(bundle: Buffer): BundledFile[] {
  let at = bundle.indexOf('\n') + 1
  const listing = parseJson(bundle.subarray(0, at), WHAT)
  checkVersion(WHAT, listing, VERSION)
  return validate(Listing, listing, (why) => invalid(`${WHAT} is malformed: ${why}`)).files.map(
    ({ path, size }) => {
      at += size
      if (at > bundle.length) throw invalid(`${WHAT} is cut short`)
      return { path, bytes: bundle.subarray(at - size, at) }
    },
  )
}
