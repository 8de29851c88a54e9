import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { BeeClient } from './bee-client.js'

const POLL_MS = 100

/**
 * Uploads chunks through Bee's websocket, for which bee-js has no call. Bee acknowledges a chunk before the network
 * has it, so they go under a tag, and count as confirmed only once the tag has synced every one of them.
 *
 * With no batch, each chunk has its stamp before it.
 *
 * Returns false, whatever the reason, unless all are confirmed. The caller then sends them one by one, which is
 * harmless to repeat and reports the real fault.
 */
export async function streamChunks(
  client: BeeClient,
  batch: string | undefined,
  chunks: Buffer[],
  progress: (synced: number) => void,
) {
  const tag = await client
    .call((bee, options) => bee.createTag(options), { once: true })
    .catch(() => undefined)
  if (!tag) return false
  try {
    await sendAll(
      client,
      { ...(batch && { 'swarm-postage-batch-id': batch }), 'swarm-tag': String(tag.uid) },
      chunks,
    )
    for (
      let synced = 0, movedAt = Date.now();
      Date.now() - movedAt < client.timeoutMs;
      await sleep(POLL_MS)
    ) {
      const now = await client.call((bee, options) => bee.retrieveTag(tag.uid, options))
      if (now.synced > synced) [synced, movedAt] = [now.synced, Date.now()]
      progress(Math.min(synced, chunks.length))
      // A chunk that is only "seen" is queued under another tag, and nothing says that it has arrived.
      if (synced + now.seen >= chunks.length) return synced >= chunks.length
    }
    return false
  } catch {
    return false
  } finally {
    await client.call((bee, options) => bee.deleteTag(tag.uid, options), { once: true }).catch(() => {})
  }
}

async function sendAll(client: BeeClient, headers: Record<string, string>, chunks: Buffer[]): Promise<void> {
  const { WebSocket } = await import('ws')
  const socket = new WebSocket(`${client.bee.url.replace(/^http/i, 'ws')}/chunks/stream`, { headers })
  const silence = setTimeout(() => socket.terminate(), client.timeoutMs)
  let acknowledged = 0
  socket.on('error', () => {})
  socket.on('open', () => {
    for (const chunk of chunks) socket.send(chunk)
  })
  socket.on('message', () => {
    silence.refresh()
    if (++acknowledged === chunks.length) socket.close(1000)
  })
  await once(socket, 'close').finally(() => clearTimeout(silence))
  if (acknowledged < chunks.length) throw new Error('The stream ended early')
}
