/** What is encrypted of a members-only post: one line of JSON that lists its files, then their bytes. The source is first. */

import * as v from 'valibot'
import { type Bytes, bytesOf, concat, findBytes, stringOf } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { checkVersion } from '../base/errors.js'
import { toHex } from '../base/hex.js'
import { LIMITS } from '../post/limits.js'
import { isSafePath } from '../post/names.js'
import { invalid } from '../swarm/chunks/errors.js'
import type { Signer } from '../swarm/chunks/signer.js'
import { parseJson } from './parts/json-file.js'
import { count, list, text, validate } from './parts/schema.js'
import { seal, unseal } from './parts/sealed.js'

export const BUNDLE_VERSION = 1
const WHAT = 'The members-only post'

export interface BundledFile {
  path: string
  bytes: Bytes
}

export const BundleListing = v.object({
  files: v.pipe(
    list(
      v.object({ path: text(isSafePath, 'a safe path'), size: count(LIMITS.membersOnlyBytes) }),
      LIMITS.filesPerPost + 1,
    ),
    v.minLength(1),
  ),
})

export function pack(files: BundledFile[]): Bytes {
  const listing = {
    version: BUNDLE_VERSION,
    files: files.map(({ path, bytes }) => ({ path, size: bytes.length })),
  }
  return concat([bytesOf(`${JSON.stringify(listing)}\n`), ...files.map(({ bytes }) => bytes)])
}

export function unpack(bundle: Bytes): BundledFile[] {
  let at = findBytes(bundle, '\n') + 1
  const listing = parseJson(bundle.subarray(0, at), WHAT)
  checkVersion(WHAT, listing, BUNDLE_VERSION)
  return validate(BundleListing, listing, (why) => invalid(`${WHAT} is malformed: ${why}`)).files.map(
    ({ path, size }) => {
      at += size
      if (at > bundle.length) throw invalid(`${WHAT} is cut short`)
      return { path, bytes: bundle.subarray(at - size, at) }
    },
  )
}

/** Changes when a post does, and tells nothing about it to anyone without the key. */
export const keyedVersion = (signer: Signer, bundle: Bytes): string =>
  toHex(signer.tag(`waggle sealed 1 ${sha256Hex(bundle)}`))

export interface Member {
  key: string
  name?: string
}

/** Who the members are, for the author's key alone. */
export const encryptMemberList = (signer: Signer, members: Member[]): string =>
  stringOf(seal(signer, 'readers', members), 'base64')

export function decryptMemberList(signer: Signer, stored: string): Member[] {
  const members = unseal(signer, 'readers', bytesOf(stored, 'base64'))
  if (!members) throw invalid('the list of members cannot be decrypted with this key')
  return members as Member[]
}
