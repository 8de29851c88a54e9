/*
 * An invitation's token carries its own terms, under a tag that only the admin key can make. So a host honours one from
 * the admin's laptop before it has heard of it. It is the time that it was made, in milliseconds (6 bytes), how long it
 * works, in seconds (4), and the tag (14).
 */

import { timingSafeEqual } from 'node:crypto'
import { unhex } from '../../base/hex.js'
import type { Invite } from '../../formats/arrangements.js'
import { ROLES, type Role } from '../../formats/author-list.js'
import { digest } from '../../post/names.js'
import type { Signer } from '../../swarm/chunks/signer.js'

/** Whom it admits: an author with a new handle, one who has lost a key, or somebody else in an author's place. */
const KINDS = { new: {}, replace: { replace: true }, fresh: { replace: true, fresh: true } } as const
type Kind = keyof typeof KINDS

/** Each set of terms, by the name that it has under the tag. */
const TERMS = Object.entries(KINDS).flatMap(([kind, terms]) =>
  [undefined, ...ROLES].map((role) => ({ name: nameOf(kind, role), terms: { ...terms, role } })),
)

function nameOf(kind: string, role?: Role): string {
  return role ? `${kind} ${role}` : kind
}

const tagOf = (admin: Signer, handle: string, kind: string, times: Buffer) =>
  admin.tag(`waggle invitation 1 ${handle} ${kind} ${times.toString('hex')}`).subarray(0, 14)

export const hashOfToken = (token: string): string => digest(token, 64)

export function makeToken(
  admin: Signer,
  handle: string,
  { kind, role }: { kind: Kind; role?: Role },
  made: number,
  seconds: number,
): string {
  const times = Buffer.alloc(10)
  times.writeUIntBE(made, 0, 6)
  times.writeUInt32BE(seconds, 6)
  return Buffer.concat([times, tagOf(admin, handle, nameOf(kind, role), times)]).toString('hex')
}

/** `undefined` unless this key made the token for this handle. */
export function readToken(admin: Signer, handle: string, token: string): Invite | undefined {
  const [times, tag] = [unhex(token.slice(0, 20)), unhex(token.slice(20))]
  const { terms } = TERMS.find(({ name }) => timingSafeEqual(tag, tagOf(admin, handle, name, times))) ?? {}
  if (!terms) return undefined
  const made = times.readUIntBE(0, 6)
  const expires = new Date(made + 1000 * times.readUInt32BE(6)).toISOString()
  return { hash: hashOfToken(token), handle, made, expires, ...terms }
}
