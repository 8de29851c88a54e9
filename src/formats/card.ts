/** A card is an author's signed request to join one blog: `waggle-card.<payload>.<signature>[.<endorsement>...]`. */

import * as v from 'valibot'
import { bytesOf, stringOf } from '#base/bytes'
import { BlogError, checkVersion } from '../base/errors.js'
import { isHex } from '../base/hex.js'
import { LIMITS } from '../post/limits.js'
import { recoverOwner, type Signer } from '../swarm/chunks/signer.js'
import { filledLine, Handle, Ref, text, validate } from './parts/schema.js'

export const CARD_VERSION = 1
const PREFIX = 'waggle-card'

export const Card = v.object({
  version: v.literal(CARD_VERSION),
  /** The blog's address. */
  blog: Ref,
  handle: Handle,
  name: filledLine(LIMITS.name),
  topic: v.pipe(v.string(), v.maxLength(200)),
  owner: text((value) => isHex(value, 20), 'an Ethereum address'),
})
export type Card = v.InferOutput<typeof Card>

/** `formerKeys` sign too, to show that the author has handed over to the new key. */
export function makeCard(
  signer: Signer,
  fields: Omit<Card, 'version' | 'owner'>,
  formerKeys: Signer[],
): string {
  const payload = stringOf(
    bytesOf(JSON.stringify({ version: CARD_VERSION, ...fields, owner: signer.owner })),
    'base64url',
  )
  const signed = `${PREFIX}.${payload}`
  return [
    signed,
    ...[signer, ...formerKeys].map((key) => stringOf(key.sign(bytesOf(signed)), 'base64url')),
  ].join('.')
}

const refuse = (why: string) =>
  new BlogError(
    `The card is not valid: ${why}. Ask the author to run "blog join" again and send the whole line.`,
  )

/** What a card claims. It takes no time, and proves nothing. */
export function parseCard(written: string) {
  // Mail and chat wrap long lines.
  const [prefix, payload = '', ...signatures] = written.replace(/\s+/g, '').split('.')
  if (prefix !== PREFIX) throw refuse(`it does not start with "${PREFIX}."`)
  let data: unknown
  try {
    data = JSON.parse(stringOf(bytesOf(payload, 'base64url')))
  } catch {
    throw refuse('it is damaged or cut short')
  }
  checkVersion('The card', data, CARD_VERSION)
  return { card: validate(Card, data, refuse), payload, signatures }
}

export function readCard(written: string, blog: string): Card & { endorsedBy: string[] } {
  const { card, payload, signatures } = parseCard(written)
  const [signer, ...endorsedBy] = signatures.slice(0, 100).map((signature) => {
    const bytes = bytesOf(signature, 'base64url')
    const exact = stringOf(bytes, 'base64url') === signature
    return (exact && recoverOwner(bytesOf(`${PREFIX}.${payload}`), bytes)) || ''
  })
  if (signer !== card.owner) throw refuse('its signature does not match')
  if (card.blog !== blog)
    throw new BlogError(
      `The card was made for another blog (${card.blog}). Ask the author to run "blog join ${blog} ${card.handle}".`,
    )
  return { ...card, endorsedBy }
}
