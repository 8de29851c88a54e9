import { forEachLimited, mapLimited } from '../../base/concurrency.js'
import { SETTLED_MS, type SwarmNode, type UploadOptions } from '../bee/swarm-node.js'
import type { Address, Chunk } from '../chunks/chunk.js'
import type { Update } from '../feeds/feed.js'
import { noteConfirmed } from '../store/confirmed.js'
import type { Table } from '../store/local-store.js'
import type { Swarm } from '../store/swarm.js'

const PARALLEL_UPLOADS = 32
/** Streaming wins clearly only on large uploads: see docs/performance.md. */
const STREAM_FROM = 500
const STREAM_WINDOW = 4000
/** How long after a run was cut short the node may still be pushing its chunks. */
const UNDER_WAY_MS = 300_000

export type Progress = (label: string, done: number, total: number) => void

/** Sends chunks to a node under one batch, and records those that the network has confirmed. */
export class Sender {
  sent = 0
  /** By node: when a run that has not ended in good order was last known to be sending. */
  private readonly sending: Table<number>
  private cutShortAt?: number
  private isRestamp = false

  constructor(
    readonly swarm: Swarm,
    readonly node: SwarmNode,
    readonly batch: string,
    private readonly progress: Progress,
  ) {
    this.sending = swarm.store.table('sending')
    this.cutShortAt = this.sending.get(node.client.url)
  }

  /** Every upload happens inside this. With `onWait`, Swarm has the chunks under another batch. */
  async during<T>(work: () => Promise<T>, onWait?: (message: string) => void): Promise<T> {
    const { client, state } = this.node
    await state.requirePeers()
    this.isRestamp = onWait !== undefined
    if (onWait && this.how.mayBeUnderWay && (await state.isNetworked())) {
      onWait('The last run was cut short. Waiting two minutes for the node to finish what that had begun.')
      await client.clock.sleep(SETTLED_MS)
      this.cutShortAt = undefined
    }
    this.sending.set(client.url, client.clock.now())
    const result = await work()
    this.sending.set(client.url, undefined)
    return result
  }

  private get how(): UploadOptions {
    const { cutShortAt } = this
    return {
      isRestamp: this.isRestamp,
      mayBeUnderWay: cutShortAt !== undefined && this.node.client.clock.now() - cutShortAt < UNDER_WAY_MS,
    }
  }

  /** Uploads content chunks, from the store or else from the network. `root` is recorded last, to vouch for the rest. */
  async content(label: string, addresses: Address[], root?: Address): Promise<void> {
    const { parallel, recordEvery } = this.node.pace
    const confirmed: Address[] = []
    const record = () => this.record(confirmed.splice(0).filter((address) => address !== root))
    let done = await this.stream(label, addresses, root)
    await forEachLimited(addresses.slice(done), parallel, async (address) => {
      await this.chunk({ address, data: await this.swarm.get(address) })
      this.progress(label, ++done, addresses.length)
      if (confirmed.push(address) >= recordEvery) await record()
    }).catch(async (error) => {
      await record().catch(() => {})
      throw error
    })
    await this.record(root ? [...confirmed, root] : confirmed)
  }

  async chunk(chunk: Chunk): Promise<void> {
    await this.node.upload(this.batch, chunk, this.how)
    this.sent++
  }

  async updates(updates: Update[]): Promise<void> {
    // A device that forgot an update which is out would sign another for the same index.
    await this.swarm.store.saved()
    await forEachLimited(updates, PARALLEL_UPLOADS, async ({ chunk }) => {
      await this.node.uploadSigned(this.batch, chunk, this.how)
      this.sent++
    })
    const addresses = updates.map(({ chunk }) => chunk.address)
    await this.record(addresses, () => noteConfirmed(this.swarm, addresses))
  }

  /** A node with no full peer confirms uploads all the same, so its peers are counted again first. */
  async record(addresses: Address[], alongside?: () => void): Promise<void> {
    if (addresses.length === 0) return
    const { client, state } = this.node
    await state.requirePeers((await state.isNetworked()) ? 0 : undefined)
    this.swarm.store.transaction(() => {
      this.swarm.store.markStamped(this.batch, addresses)
      this.sending.set(client.url, client.clock.now())
      alongside?.()
    })
  }

  /** Sends a large upload by the faster way, for as long as that works. Returns how many chunks are confirmed. */
  private async stream(label: string, addresses: Address[], root?: Address): Promise<number> {
    let done = 0
    while (addresses.length - done >= STREAM_FROM) {
      const window = addresses.slice(done, done + STREAM_WINDOW)
      const chunks = await mapLimited(window, PARALLEL_UPLOADS, async (address) => ({
        address,
        data: await this.swarm.get(address),
      }))
      const progress = (synced: number) => this.progress(label, done + synced, addresses.length)
      if (!(await this.node.stream(this.batch, chunks, progress))) break
      await this.record(window.filter((address) => address !== root))
      this.sent += window.length
      done += window.length
    }
    return done
  }
}
