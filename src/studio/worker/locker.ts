/** A writer's locker, from her side. Each part is a random nonce (12 bytes), then AES-256-GCM under a key from hers. */

import { type Bytes, bytesOf, concat, stringOf } from '#base/bytes'
import { randomBytes, sha256Hex } from '#base/crypto'
import { mapLimited } from '../../base/concurrency.js'
import { checkVersion } from '../../base/errors.js'
import type { HostClient } from '../../folder/hosted/host-client.js'
import { HostRefusal, jsonIn, whole } from '../../folder/hosted/host-fetch.js'
import { LOCKER_VERSION, LockerIndex } from '../../formats/disk/locker-index.js'
import { CommitAnswer, LockerHead, PART_BYTES } from '../../formats/locker.js'
import { validate } from '../../formats/parts/schema.js'
import type { Signer } from '../../swarm/chunks/signer.js'

const NONCE_BYTES = 12
/** Leaves room in a part for the nonce and the tag. */
const PIECE_BYTES = PART_BYTES - 64
const PARTS_AT_ONCE = 3
/** For what is small. A line that has gone dead must not hold up the next try for minutes. */
const SOON = { timeoutMs: 15_000 }

export class Locker {
  private readonly key: Promise<CryptoKey>

  constructor(
    private readonly host: () => HostClient,
    signer: Signer,
  ) {
    const secret = new Uint8Array(signer.tag('waggle locker 1'))
    this.key = crypto.subtle.importKey('raw', secret, 'AES-GCM', false, ['encrypt', 'decrypt'])
  }

  head(): Promise<LockerHead> {
    return this.host().json('locker/head', {}, LockerHead, SOON)
  }

  /** Returns its parts. */
  put(bytes: Bytes): Promise<string[]> {
    const starts = Array.from(
      { length: Math.ceil(bytes.length / PIECE_BYTES) || 1 },
      (_, i) => i * PIECE_BYTES,
    )
    return mapLimited(starts, PARTS_AT_ONCE, async (start) => {
      const [iv, piece] = [new Uint8Array(randomBytes(NONCE_BYTES)), bytes.slice(start, start + PIECE_BYTES)]
      const sealed = await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, await this.key, piece)
      const part = concat([iv, new Uint8Array(sealed)])
      const name = stringOf(await this.host().send('locker/put', part, whole))
      if (name !== sha256Hex(part)) throw this.host().odd('it does not confirm the upload')
      return name
    })
  }

  /** `undefined` if the host has lost or damaged any of them. */
  async get(parts: string[]): Promise<Bytes | undefined> {
    const pieces = await mapLimited(parts, PARTS_AT_ONCE, async (part) => {
      const sealed = await this.host()
        .send('locker/get', bytesOf(JSON.stringify({ part })), whole)
        .catch((error) =>
          error instanceof HostRefusal && error.status === 404 ? undefined : Promise.reject(error),
        )
      if (!sealed || sha256Hex(sealed) !== part) return undefined
      const iv = sealed.slice(0, NONCE_BYTES)
      return crypto.subtle.decrypt({ name: 'AES-GCM', iv }, await this.key, sealed.slice(NONCE_BYTES)).then(
        (piece) => new Uint8Array(piece),
        () => undefined,
      )
    })
    return pieces.length > 0 && pieces.every((piece) => piece !== undefined) ? concat(pieces) : undefined
  }

  async index(head: LockerHead): Promise<LockerIndex | undefined> {
    const bytes = await this.get(head.index)
    if (!bytes) return undefined
    const data = jsonIn(bytes)
    checkVersion('What the host keeps of your drafts', data, LOCKER_VERSION)
    return validate(LockerIndex, data, (why) => this.host().odd(why))
  }

  /** Puts `index` on top of `head`. */
  async commit(head: LockerHead, index: LockerIndex): Promise<CommitAnswer> {
    const parts = [...new Set(index.files.flatMap(([, { parts }]) => parts))]
    const own = await this.put(bytesOf(JSON.stringify(index)))
    return this.host().json('locker/commit', { ...head, index: own, parts }, CommitAnswer, SOON)
  }
}
