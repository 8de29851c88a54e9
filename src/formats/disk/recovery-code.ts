/*
 * A recovery code is an author's whole key, in a form that survives paper, mail and a password manager: "WAGGLE1", then
 * the key and three bytes of checksum in Crockford's base32, in fourteen groups of four.
 */

import { base32crockford } from '@scure/base'
import { bytesOf, concat, sameBytes, stringOf } from '#base/bytes'
import { sha256 } from '#base/crypto'
import { BlogError, NewerFormatError } from '../../base/errors.js'
import { Signer } from '../../swarm/chunks/signer.js'

const PREFIX = 'WAGGLE1'
const KEY_BYTES = 32
const LENGTH = 56
/** What wrapping, quoting and word processors put into a line. */
const FILLING = /[\s\p{Pd}\p{Cf}\p{Pi}\p{Pf}−'"`„‚>]/gu
/** The start of a code of any version, as no sentence about Waggle and no file's name has it. */
const START = /WAGG[1IL]E([\dIL])(?:(?:[\s\p{Pd}−]+[\dA-Z]{3,5}){3}|[\dA-Z]{20})/u

const checksumOf = (secret: Uint8Array) => sha256(concat([bytesOf(PREFIX), secret])).subarray(0, 3)

export function recoveryCodeOf(signer: Signer): string {
  const secret = signer.revealSecret()
  const letters = base32crockford.encode(concat([secret, checksumOf(secret)]))
  return [PREFIX, ...(letters.match(/.{4}/g) ?? [])].join('-')
}

const inCapitals = (text: string) => text.normalize('NFKC').toUpperCase()

/** The letters after each place that may be the prefix. Whatever follows a code runs on into it, and is cut off. */
function candidatesIn(text: string): string[] {
  const joined = inCapitals(text).replace(FILLING, '')
  return [...joined.matchAll(/WAGG[1IL]E[1IL](?=([0-9A-Z]{0,56}))/g)].map(([, letters = '']) => letters)
}

function signerOf(letters: string): Signer | undefined {
  if (letters.length < LENGTH || letters.includes('U')) return undefined
  const bytes = base32crockford.decode(letters)
  const secret = bytes.subarray(0, KEY_BYTES)
  return sameBytes(checksumOf(secret), bytes.subarray(KEY_BYTES))
    ? Signer.fromHex(stringOf(secret, 'hex'))
    : undefined
}

/** True of a damaged one too, which is as secret as a whole one. */
export const looksLikeRecoveryCode = (text: string): boolean =>
  START.test(inCapitals(text)) || candidatesIn(text).some(signerOf)

/** No error repeats any of the text. */
export function parseRecoveryCode(text: string): Signer {
  const candidates = candidatesIn(text)
  const [signer, ...others] = candidates.flatMap((letters) => signerOf(letters) ?? [])
  if (others.some(({ owner }) => owner !== signer?.owner))
    throw new BlogError('There are several recovery codes here. Give only the one for this blog.')
  if (signer) return signer
  const [, version] = START.exec(inCapitals(text)) ?? []
  if (!version)
    throw new BlogError(`That is not a recovery code. One begins with ${PREFIX}, and has 14 more groups.`)
  if (Number(version) > 1)
    throw new NewerFormatError(
      `This recovery code is mistyped, or is from a newer Waggle. Check that it begins with ${PREFIX}.`,
    )
  throw new BlogError(
    candidates.some(({ length }) => length === LENGTH)
      ? 'The recovery code has a mistake in it. Compare it with the one that you saved, group by group.'
      : `The recovery code is not complete. It has 14 groups of four letters and digits after ${PREFIX}.`,
  )
}
