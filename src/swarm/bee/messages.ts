/** GSOC and PSS, through Bee. Both reach only a full node that is listening at that moment. */
import type { BeeRequestOptions, Topic } from '@ethersphere/bee-js'
import { signedAddress } from '../chunks/signed-chunk.js'
import { type BeeClient, beeJs, beeJsModule } from './bee-client.js'
import type { Channel, Recipient } from './own-node.js'

const PING_TIMEOUT_MS = 10_000
const PSS_TIMEOUT_MS = 120_000
const [FIRST_RETRY_MS, LAST_RETRY_MS] = [1000, 60_000]
/** A connection can die without a word, so each is replaced after this long. */
const RENEW_MS = 600_000

/** bee-js's public `pssSend` garbles the recipient, and Bee then encrypts for anyone who knows the topic. */
interface PssModule {
  send(
    ...request: [BeeRequestOptions, Topic, target: string, data: Uint8Array, batch: string, recipient: string]
  ): Promise<void>
}

/** `undefined` unless the node is a full one. */
export async function inboxOf(client: BeeClient, channel: Channel): Promise<Recipient | undefined> {
  if ((await client.call((bee, options) => bee.getNodeInfo(options))).beeMode !== 'full') return undefined
  const { overlay, pssPublicKey } = await client.call((bee, options) => bee.getNodeAddresses(options))
  const target = overlay.toHex().slice(0, 4)
  // bee-js mines the key, which takes a curve multiplication for each try. Mining the identifier takes a hash.
  const [{ owner }, id] = [channel.pingKey, Buffer.alloc(32)]
  for (let nonce = 1; !signedAddress(id, owner).startsWith(target); nonce++) id.writeUInt32BE(nonce, 28)
  return { target, pssKey: pssPublicKey.toCompressedHex(), pingId: id.toString('hex') }
}

export async function sendPing(
  client: BeeClient,
  batch: string,
  channel: Channel,
  { pingId }: Recipient,
): Promise<void> {
  const key = channel.pingKey.revealSecret()
  await client.call(
    (bee, options) => bee.gsocSend(batch, key, pingId, String(Date.now()), undefined, options),
    {
      once: true,
      timeoutMs: PING_TIMEOUT_MS,
    },
  )
}

/** Only the inbox's node can decrypt it. Nothing says whether it has arrived. */
export async function sendMessage(
  client: BeeClient,
  batch: string,
  channel: Channel,
  inbox: Recipient,
  message: string,
): Promise<void> {
  const pss = beeJsModule<PssModule>('modules/pss.js')
  await client.call(
    (_, options) =>
      pss.send(
        options,
        beeJs().Topic.fromString(channel.topic),
        inbox.target,
        Buffer.from(message),
        batch,
        inbox.pssKey,
      ),
    { timeoutMs: PSS_TIMEOUT_MS },
  )
}

export interface Listener {
  onPing(): void
  onMessage(message: string): void
}

/** Listens, connecting again whenever it has to, until the returned function is called. */
export function listenAt(
  { bee }: BeeClient,
  channel: Channel,
  inbox: Recipient,
  listener: Listener,
): () => void {
  const stops = [
    keepSubscribed((events) =>
      bee.gsocSubscribe(channel.pingKey.owner, inbox.pingId, {
        ...events,
        onMessage: () => listener.onPing(),
      }),
    ),
    keepSubscribed((events) =>
      bee.pssSubscribe(beeJs().Topic.fromString(channel.topic), {
        ...events,
        onMessage: (bytes) => listener.onMessage(bytes.toUtf8()),
      }),
    ),
  ]
  return () => {
    for (const stop of stops) stop()
  }
}

function keepSubscribed(
  subscribe: (events: { onError(): void; onClose(): void }) => { cancel(): void },
): () => void {
  let [stopped, retryMs] = [false, FIRST_RETRY_MS]
  let timer: NodeJS.Timeout
  let subscription: { cancel(): void }
  function connect(): void {
    const started = Date.now()
    timer = setTimeout(() => subscription.cancel(), RENEW_MS)
    subscription = subscribe({
      // A close always follows.
      onError() {},
      onClose() {
        clearTimeout(timer)
        retryMs = Date.now() - started > LAST_RETRY_MS ? FIRST_RETRY_MS : retryMs
        if (!stopped) timer = setTimeout(connect, retryMs)
        retryMs = Math.min(retryMs * 2, LAST_RETRY_MS)
      },
    })
  }
  connect()
  return () => {
    stopped = true
    clearTimeout(timer)
    subscription.cancel()
  }
}
