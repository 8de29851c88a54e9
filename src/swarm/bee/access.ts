import { BlogError } from '../../base/errors.js'
import type { BeeClient } from './bee-client.js'
import type { AccessControl } from './own-node.js'
import { isRefusal } from './refusal.js'

const TRANSFER_MS = 900_000
/** Confirmed by the network, like every other upload. */
const headers = { 'swarm-deferred-upload': 'false' }

export const accessThrough = (client: BeeClient): AccessControl => ({
  /** A node that has no key, such as `blog serve`, has no access control either. */
  async nodeKey() {
    const { publicKey } = await client
      .call((bee, options) => bee.getNodeAddresses(options))
      .catch((error) => {
        if (![401, 403, 404, 501].some((status) => isRefusal(error, status))) throw error
        throw new BlogError(
          `Members-only posts need a real Bee node of your own, and ${client.url} is not one. Name one with --bee.`,
        )
      })
    return publicKey.toCompressedHex()
  },

  async createGrant(batch, keys) {
    const { ref, historyref } = await client.call((bee, options) =>
      bee.createGrantees(batch, keys, { ...options, headers }),
    )
    return { list: ref.toHex(), history: historyref.toHex() }
  },

  async changeGrant(batch, grant, change) {
    // The history is keyed by the second.
    await client.clock.sleep(1100)
    const { ref, historyref } = await client.call((bee, options) =>
      bee.patchGrantees(batch, grant.list, grant.history, change, { ...options, headers }),
    )
    return { list: ref.toHex(), history: historyref.toHex() }
  },

  /** Access control alone would hide only the reference, so the chunks are encrypted too. */
  async upload(batch, history, bytes) {
    const settings = { act: true, actHistoryAddress: history, encrypt: true, deferred: false }
    const { reference } = await client.call(
      (bee, options) => bee.uploadData(batch, bytes, settings, options),
      {
        timeoutMs: TRANSFER_MS,
      },
    )
    return reference.toHex()
  },

  async download(ref, publisher, history) {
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
  },
})
