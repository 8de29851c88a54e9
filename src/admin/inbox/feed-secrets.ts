/** Each person's Atom feed of the inbox has a secret in its address, since feed readers cannot sign. */

import { randomHex, sha256Hex } from '#base/crypto'
import type { Blog } from '../../folder/blog.js'
import { privateDir } from '../../folder/files.js'
import { Trays } from '../../folder/inbox/tray.js'
import { readLocal, saveLocal } from '../../folder/local-json.js'
import { FeedSecrets, INBOX_DIR, WAITING_VERSION } from '../../formats/inbox/waiting.js'
import type { Owner } from '../../swarm/chunks/signer.js'

const FILE = {
  name: `${INBOX_DIR}/feeds.json`,
  schema: FeedSecrets,
  version: WAITING_VERSION,
  fix: 'Delete it, and everybody gets a new address for their feed.',
}

export const secretOf = (blog: Blog, owner: Owner, renew = false): string =>
  new Trays(blog).alone(() => {
    const { secrets = {} } = readLocal(blog, FILE) ?? {}
    const secret = (!renew && secrets[owner]) || randomHex(20)
    privateDir(blog.dir, 'inbox')
    saveLocal(blog, FILE, { version: WAITING_VERSION, secrets: { ...secrets, [owner]: secret } })
    return secret
  })

/** By their hashes, so that the time it takes says nothing. */
export const ownerOfSecret = (blog: Blog, secret: string): Owner | undefined =>
  Object.entries(readLocal(blog, FILE)?.secrets ?? {}).find(
    ([, known]) => sha256Hex(known) === sha256Hex(secret),
  )?.[0]
