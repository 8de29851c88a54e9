/** All of a person's keys in one file: a V3 keystore for each, under one password. */

import * as v from 'valibot'
import { BlogError, checkVersion } from '../../base/errors.js'
import { isHandle } from '../../post/names.js'
import type { Signer } from '../../swarm/chunks/signer.js'
import { encryptKeys, keystoreIn, type Stretched } from './keystore.js'

export const KEY_RING_VERSION = 1

const KeyRing = v.object({
  version: v.literal(KEY_RING_VERSION),
  /** The host or the node that has what these keys have published. */
  from: v.optional(v.string()),
  keys: v.pipe(
    v.array(v.object({ name: v.pipe(v.string(), v.check(isHandle)), keystore: v.unknown() })),
    v.minLength(1),
  ),
})

export interface NamedKey {
  name: string
  signer: Signer
}

export function encryptKeyRing(keys: NamedKey[], password: string, from?: string): object {
  const keystores = encryptKeys(
    keys.map(({ signer }) => signer),
    password,
  )
  return {
    version: KEY_RING_VERSION,
    from,
    keys: keys.map(({ name }, i) => ({ name, keystore: keystores[i] })),
  }
}

/** `undefined` if the text is not one. No parser's message is passed on: it could quote a secret. */
export function parseKeyRing(text: string) {
  let data: unknown
  try {
    data = JSON.parse(text)
  } catch {
    return undefined
  }
  if (!v.is(v.object({ keys: v.array(v.unknown()) }), data)) return undefined
  checkVersion('The backup', data, KEY_RING_VERSION)
  const damaged = new BlogError('The backup is damaged. Use another copy of it.')
  if (!v.is(KeyRing, data) || new Set(data.keys.map(({ name }) => name)).size < data.keys.length)
    throw damaged
  const stretched: Stretched = new Map()
  const keys = data.keys.map(({ name, keystore }) => {
    const open = keystoreIn(keystore, stretched)
    if (!open) throw damaged
    return { name, open }
  })
  return { from: data.from, keys }
}
