/** Ethereum's V3 keystore, as swarm-cli and Bee write it. */

import { createCipheriv, pbkdf2Sync, randomBytes, randomUUID, scryptSync, timingSafeEqual } from 'node:crypto'
import * as v from 'valibot'
import { BlogError } from '../../base/errors.js'
import { isHex, unhex } from '../../base/hex.js'
import { keccak256 } from '../../swarm/chunks/keccak.js'
import { Signer } from '../../swarm/chunks/signer.js'

export const KEYSTORE_VERSION = 3
const MAX_MEMORY = 1100 << 20
const SCRYPT = { dklen: 32, n: 1 << 17, r: 8, p: 1 }

const Hex = v.pipe(v.string(), v.toLowerCase(), v.check(isHex))
const upTo = (limit: number) => v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(limit))
const Common = { salt: Hex, dklen: v.pipe(upTo(64), v.minValue(32)) }

const Crypto = v.object({
  cipher: v.literal('aes-128-ctr'),
  ciphertext: Hex,
  cipherparams: v.object({ iv: v.pipe(Hex, v.length(32)) }),
  mac: v.pipe(Hex, v.length(64)),
  kdfparams: v.union([
    v.object({ ...Common, n: upTo(1 << 20), r: upTo(8), p: upTo(16) }),
    v.object({ ...Common, c: upTo(10_000_000), prf: v.literal('hmac-sha256') }),
  ]),
})

function derive(password: string, params: v.InferOutput<typeof Crypto>['kdfparams']): Buffer {
  const salt = unhex(params.salt)
  if ('c' in params) return pbkdf2Sync(password, salt, params.c, params.dklen, 'sha256')
  try {
    return scryptSync(password, salt, params.dklen, {
      N: params.n,
      r: params.r,
      p: params.p,
      maxmem: MAX_MEMORY,
    })
  } catch {
    throw new BlogError(
      "The keystore's scrypt settings cannot be used. Export the key again with the usual ones.",
    )
  }
}

/** In counter mode, the same step encrypts and decrypts. */
const crypt = (key: Buffer, iv: Buffer, data: Buffer) =>
  createCipheriv('aes-128-ctr', key.subarray(0, 16), iv).update(data)

const macOf = (key: Buffer, ciphertext: Buffer) => keccak256(key.subarray(16, 32), ciphertext)

/** The password is stretched once for all of them, since that takes a while. Each has an IV of its own. */
export function encryptKeys(signers: Signer[], password: string): object[] {
  const kdfparams = { ...SCRYPT, salt: randomBytes(32).toString('hex') }
  const key = derive(password, kdfparams)
  return signers.map((signer) => {
    const iv = randomBytes(16)
    const ciphertext = crypt(key, iv, signer.revealSecret())
    const crypto = {
      cipher: 'aes-128-ctr',
      ciphertext: ciphertext.toString('hex'),
      cipherparams: { iv: iv.toString('hex') },
      kdf: 'scrypt',
      kdfparams,
      mac: macOf(key, ciphertext).toString('hex'),
    }
    return { version: KEYSTORE_VERSION, id: randomUUID(), address: signer.owner, crypto }
  })
}

export const encryptKey = (signer: Signer, password: string): object =>
  encryptKeys([signer], password)[0] as object

/** What has been derived already, by the password and the settings. */
export type Stretched = Map<string, Buffer>

/** A function that opens the keystore with a password, or `undefined` if the text is not one. */
export function parseKeystore(text: string): ((password: string) => Signer) | undefined {
  try {
    return keystoreIn(JSON.parse(text))
  } catch {
    // The parser's message is not passed on: it could quote a secret.
    return undefined
  }
}

export function keystoreIn(data: unknown, stretched: Stretched = new Map()) {
  const given = data as { crypto?: unknown; Crypto?: unknown } | null | undefined
  const result = v.safeParse(Crypto, given?.crypto ?? given?.Crypto)
  if (!result.success) return undefined
  const parsed = result.output
  return (password: string): Signer => {
    const id = JSON.stringify([password, parsed.kdfparams])
    const [key, ciphertext] = [
      stretched.get(id) ?? derive(password, parsed.kdfparams),
      unhex(parsed.ciphertext),
    ]
    stretched.set(id, key)
    const matches = timingSafeEqual(macOf(key, ciphertext), unhex(parsed.mac))
    const signer =
      matches && Signer.fromHex(crypt(key, unhex(parsed.cipherparams.iv), ciphertext).toString('hex'))
    if (!signer)
      throw new BlogError(
        'The password does not open this keystore. Check it, and BLOG_KEY_PASSWORD if that is set.',
      )
    return signer
  }
}
