import { BlogError } from '../../base/errors.js'
import type { BeeClient } from './bee-client.js'
import { isRefusal } from './refusal.js'

const TRANSFER_MS = 900_000
/** Confirmed by the network, like every other upload. */
const headers = { 'swarm-deferred-upload': 'false' }

/** A list of readers, and the history of who could read when. */
export interface Grant {
  list: string
  history: string
}

/** The node's public key. A node that has none, such as `blog serve`, has no access control either. */
export async function nodeKey(client: BeeClient): Promise<string> {
  const { publicKey } = await client
    .call((bee, options) => bee.getNodeAddresses(options))
    .catch((error) => {
      if (![401, 403, 404, 501].some((status) => isRefusal(error, status))) throw error
      throw new BlogError(
        `Members-only posts need a real Bee node of your own, and ${client.url} is not one. Name one with --bee.`,
      )
    })
  return publicKey.toCompressedHex()
}

export async function createGrant(client: BeeClient, batch: string, keys: string[]): Promise<Grant> {
  const { ref, historyref } = await client.call((bee, options) =>
    bee.createGrantees(batch, keys, { ...options, headers }),
  )
  return { list: ref.toHex(), history: historyref.toHex() }
}

/** Revoking gives later uploads a new key. Adding does not. */
export async function changeGrant(
  client: BeeClient,
  batch: string,
  grant: Grant,
  change: { add?: string[]; revoke?: string[] },
): Promise<Grant> {
  // The history is keyed by the second.
  await client.clock.sleep(1100)
  const { ref, historyref } = await client.call((bee, options) =>
    bee.patchGrantees(batch, grant.list, grant.history, change, { ...options, headers }),
  )
  return { list: ref.toHex(), history: historyref.toHex() }
}

/** Access control alone would hide only the reference, so the chunks are encrypted too. */
export async function uploadEncrypted(
  client: BeeClient,
  batch: string,
  history: string,
  bytes: Buffer,
): Promise<string> {
  const settings = { act: true, actHistoryAddress: history, encrypt: true, deferred: false }
  const { reference } = await client.call((bee, options) => bee.uploadData(batch, bytes, settings, options), {
    timeoutMs: TRANSFER_MS,
  })
  return reference.toHex()
}

/** `undefined` if this node may not read it, or it is gone: Bee answers both alike. */
export async function downloadEncrypted(
  client: BeeClient,
  ref: string,
  publisher: string,
  history: string,
): Promise<Buffer | undefined> {
  try {
    const settings = { actPublisher: publisher, actHistoryAddress: history }
    return Buffer.from(
      (
        await client.call((bee, options) => bee.downloadData(ref, settings, options), {
          timeoutMs: TRANSFER_MS,
        })
      ).toUint8Array(),
    )
  } catch (error) {
    if (isRefusal(error, 404)) return undefined
    throw error
  }
}
