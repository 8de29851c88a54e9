import { forEachLimited, mapLimited, together } from '../../base/concurrency.js'
import { Refusal } from '../bee/refusal.js'
import { type Address, ZERO_ADDRESS } from '../chunks/chunk.js'
import { type Fault, isFault, SwarmError } from '../chunks/errors.js'
import { parseFileNode } from '../chunks/file-reader.js'
import { type Feed, feedAddress, updateAddress } from '../feeds/feed.js'
import { FeedLog } from '../feeds/feed-log.js'
import { fetchUpdate } from '../feeds/feed-reader.js'
import { Manifest } from '../manifests/manifest.js'
import { LINKED } from '../manifests/website.js'
import { mayBeDenied } from '../store/confirmed.js'
import type { Swarm } from '../store/swarm.js'
import { rewritten } from './uploader.js'

const PARALLEL = 16
const PARALLEL_UPDATES = 64
const RETRIEVAL_MS = 1000

interface Item {
  address: Address
  isNode?: boolean
  /** For a manifest node: whether its entry is somebody else's file. For a chunk: whether it is part of one. */
  linked?: boolean
}

/** Finds out which chunks of some feeds can no longer be had. Chunks that feeds share are looked at once. */
export class Audit {
  readonly faults = new Map<Address, Fault>()
  /** Chunks above a lost one. The network's answer for them says nothing about themselves. */
  readonly doubtful = new Set<Address>()
  /** The chunks of files that a site only links to. */
  readonly linked = new Set<Address>()
  /** The indexes of the faulty updates of each feed. */
  readonly faultyUpdates = new Map<Feed, number[]>()
  /** Those of them that are there, and lead to a version that is not. */
  readonly dangling = new Set<Address>()
  /** What the network has just confirmed, and the node cannot show yet. */
  readonly unverified = new Set<Address>()
  /** False if the node would not ask the network, so that its own copies may have answered. */
  askedNetwork = true
  private readonly children = new Map<Address, Address[]>()
  /** What Bee's traversal from a manifest node leaves out: its own entry and, if it is over a chunk long, its forks. */
  private readonly uncovered = new Map<Address, Address[]>()
  private readonly answers = new Map<Address, Promise<boolean>>()
  private readonly sizes = new Map<Address, number>()
  private readonly roots = new Map<Address, Promise<boolean>>()
  private updates = 0

  constructor(
    private readonly swarm: Swarm,
    private readonly progress: (done: number, total: number) => void,
  ) {}

  get checked(): number {
    return this.children.size + this.updates
  }

  /** The feed manifest, every update up to `index`, the root that each leads to, and all of the version at `root`. */
  async feed(feed: Feed, index: number, root: Address): Promise<void> {
    const faulty: number[] = []
    await forEachLimited(Array(index + 1).keys(), PARALLEL_UPDATES, async (at) => {
      const address = updateAddress(feed, at)
      await together([this.note(address, () => this.update(feed, at, root)), this.isWhole(address)])
      if (this.faults.has(address)) faulty.push(at)
      this.progress(this.checked + 1, this.checked + 1 + index - at)
      this.updates++
    })
    this.faultyUpdates.set(feed, faulty)
    for (const address of [feedAddress(feed), root]) {
      await this.walk(address)
      await this.isWhole(address)
    }
  }

  /** Takes a dangling update off the list of faults. */
  excuse(feed: Feed, index: number): void {
    for (const found of [this.faults, this.dangling]) found.delete(updateAddress(feed, index))
    this.faultyUpdates.set(feed, this.faultyUpdates.get(feed)?.filter((other) => other !== index) ?? [])
  }

  private async update(feed: Feed, index: number, currentRoot: Address): Promise<void> {
    const { swarm } = this
    const log = new FeedLog(swarm.store, feed)
    const update = swarm.node ? await fetchUpdate(swarm, feed, index) : log.get(index)
    if (!update) throw new SwarmError('lost', 'no such update')
    if (!log.get(index)) log.keep(update, true)
    // A node may go on showing the first update that it saw at an index.
    const roots = [rewritten(swarm.store).get(update.chunk.address) ?? [], update.root].flat()
    if (!swarm.node || update.time === undefined || roots.includes(currentRoot)) return
    for (const root of roots) if (await this.hasRoot(root)) return
    // What came back may be our own original, in place of a substitute that the node denies.
    if (!(await (swarm.probes ?? swarm.node).download(update.chunk.address)))
      return void this.unverified.add(update.chunk.address)
    this.dangling.add(update.chunk.address)
    throw new SwarmError('lost', 'the update leads to no site')
  }

  /** Leaves no copy on the node, which would hide the version's loss from the next check. */
  private hasRoot(root: Address): Promise<boolean> {
    const { node, signal } = this.swarm
    const answer =
      this.roots.get(root) ?? Promise.resolve(node?.download(root, signal, { cache: false })).then(Boolean)
    this.roots.set(root, answer)
    return answer
  }

  private async note<T>(address: Address, read: () => Promise<T>): Promise<T | undefined> {
    try {
      return await read()
    } catch (error) {
      if (!(error instanceof SwarmError)) throw error
      if (!this.faults.has(address))
        this.faults.set(address, error.fault === 'invalid' ? 'corrupt' : error.fault)
      return undefined
    }
  }

  private async fetch(address: Address): Promise<void> {
    const { swarm } = this
    try {
      swarm.store.put({ address, data: await swarm.fetch(address) })
    } catch (error) {
      if (!isFault(error, 'lost') || !(await mayBeDenied(swarm, address))) throw error
      this.unverified.add(address)
    }
  }

  /** Fetches every chunk from the node and keeps a copy. Below a faulty chunk it goes on from the local one. */
  private async walk(root: Address): Promise<void> {
    const { swarm } = this
    const manifest = new Manifest(swarm)
    const visited = new Set<string>()
    for (let level: Item[] = [{ address: root, isNode: true }]; level.length > 0; ) {
      const below: Item[] = []
      await forEachLimited(level, PARALLEL, async ({ address, isNode, linked }) => {
        const role = `${address} ${isNode} ${linked}`
        if (visited.has(role)) return
        visited.add(role)
        if (linked && !isNode) this.linked.add(address)
        if (!this.children.has(address)) {
          this.children.set(address, [])
          if (swarm.node) await this.note(address, () => this.fetch(address))
          this.progress(this.checked, this.checked + below.length + 1)
        }
        if (this.faults.has(address) && !swarm.store.has(address)) return
        const parts = await this.note(address, async () => parseFileNode(await swarm.get(address)).children)
        const items: Item[] = (parts ?? []).map((part) => ({
          address: part.address,
          linked: linked && !isNode,
        }))
        // A long node may be unreadable because of one of its own chunks, which is then the one to blame.
        const read = () => manifest.node(address)
        const node =
          isNode && (await (items.length > 0 ? read().catch(() => undefined) : this.note(address, read)))
        if (node) {
          const entry =
            node.entry === '' || node.entry === ZERO_ADDRESS ? [] : [{ address: node.entry, linked }]
          const forks = node.forks.map((fork) => ({
            address: fork.child,
            isNode: true,
            linked: !!fork.metadata?.[LINKED],
          }))
          this.uncovered.set(
            address,
            [...entry, ...(items.length > 0 ? forks : [])].map((item) => item.address),
          )
          items.push(...entry, ...forks)
        }
        this.children.set(
          address,
          items.map((item) => item.address),
        )
        below.push(...items)
      })
      level = below
    }
  }

  /** Asks the network itself. One question covers a whole subtree, so a healthy site takes few. */
  private isWhole(address: Address): Promise<boolean> {
    const answer = this.answers.get(address) ?? this.ask(address)
    this.answers.set(address, answer)
    return answer
  }

  private async ask(address: Address): Promise<boolean> {
    const { node } = this.swarm
    if (!node || !this.askedNetwork) return true
    const timeoutMs = Math.min(node.client.timeoutMs + this.sizeOf(address) * RETRIEVAL_MS, 86_400_000)
    const retrievable = () =>
      node.isRetrievable(address, timeoutMs).catch((error) => {
        if (!(error instanceof Refusal) || ![401, 403, 404, 405, 501].includes(error.status)) throw error
        this.askedNetwork = false
        return true
      })
    const whole = this.faults.has(address) ? false : await this.note(address, retrievable)
    const next = (whole ? this.uncovered : this.children).get(address) ?? []
    const belowIsWhole = (await mapLimited(next, 2, (child) => this.isWhole(child))).every(Boolean)
    if (!whole && !this.faults.has(address)) {
      if (belowIsWhole && (await mayBeDenied(this.swarm, address))) return !!this.unverified.add(address)
      if (belowIsWhole) this.faults.set(address, 'lost')
      else this.doubtful.add(address)
    }
    return whole === true && belowIsWhole
  }

  private sizeOf(address: Address): number {
    const size =
      this.sizes.get(address) ??
      (this.children.get(address) ?? []).reduce((sum, child) => sum + this.sizeOf(child), 1)
    this.sizes.set(address, Math.min(size, this.children.size))
    return this.sizes.get(address) as number
  }
}
