import { parseChunk } from '../../dist/swarm/chunks/chunk.js'
import { signedAddress, splitSignedChunk } from '../../dist/swarm/chunks/signed-chunk.js'
import { readFeedManifest, readUpdate, updateAddress } from '../../dist/swarm/feeds/feed.js'
import { Swarm } from '../../dist/swarm/store/swarm.js'
import { Folder } from './folder.js'
import { IdleClock } from './idle-clock.js'
import { copyOnto } from './prepared.js'
import { A, beeError, FaultyNode, jsonAnswer } from './proxy.js'

const SKIP_MS = 60_000
const PROBE_MS = 1000
const hex = (number) => number.toString(16).padStart(16, '0')
const bytesOf = (text) => Buffer.from(text, 'hex')

/** Bee 2.8.1 as a node of a large network: its misses are slow, it denies what it has just missed, and it keeps no uploads. */
class NetworkNode extends FaultyNode {
  mode = 'light'
  fullPeers = 8
  lightPeers = 0
  /** Its cache and its pins. The first copy of a chunk stays. */
  cached = new Map()
  pinned = new Map()
  /** Until when each address is denied. */
  skipped = new Map()
  pushing = new Set()
  /** Given an upload, how long its push takes and whether it fails. */
  push = () => ({ ms: 0 })
  /** Given the latest index, the one at which a lookup stops. */
  stopsAt = (latest) => latest

  async handle(incoming, response) {
    const { clock } = this.network
    clock.count('busy', 1)
    await super.handle(incoming, response).finally(() => clock.count('busy', -1))
    if (response.writableEnded || response.destroyed) return
    clock.count('hung', 1)
    response.on('close', () => clock.count('hung', -1))
  }

  async becomeCopyOf(other) {
    await super.becomeCopyOf(other)
    for (const name of ['cached', 'pinned', 'skipped']) this[name] = new Map(other[name])
  }

  /** For use while a request is being handled. */
  async wait(ms) {
    const { clock } = this.network
    if (ms === 0) return
    clock.count('busy', -1)
    await clock.sleep(ms)
    clock.count('busy', 1)
  }

  isDenied(address) {
    return this.fullPeers === 0 || this.skipped.get(address) > this.network.clock.now()
  }

  /** A chunk, if the node has it or the network gives it. Only a real search takes `missMs`. */
  async retrieve(address, { missMs = this.network.missMs, cache = true } = {}) {
    const own = this.pinned.get(address) ?? this.cached.get(address)
    if (own || this.isDenied(address)) return own
    const data = this.behind.store.get(address) ?? this.behind.store.getSigned(address)
    if (data && cache) this.cached.set(address, data)
    if (data) return data
    await this.wait(missMs)
    this.skipped.set(address, this.network.clock.now() + SKIP_MS)
    return undefined
  }

  /** Index 0 is waited for, and each further probe for a second. */
  async lookup(feed) {
    let latest = -1
    while (await this.retrieve(updateAddress(feed, latest + 1), latest < 0 ? {} : { missMs: PROBE_MS }))
      latest++
    if (latest < 0) return undefined
    const index = this.stopsAt(latest)
    return readUpdate(index, splitSignedChunk(await this.retrieve(updateAddress(feed, index)), feed.owner))
  }

  async forward(request) {
    const [, route, first = '', second = '', ...rest] = request.path.split('?')[0].split('/')
    if (route === 'node')
      return jsonAnswer(200, { beeMode: this.mode, chequebookEnabled: true, swapEnabled: true })
    if (route === 'peers') {
      const peers = (length, fullNode) => Array.from({ length }, () => ({ address: A, fullNode }))
      return jsonAnswer(200, { peers: [...peers(this.fullPeers, true), ...peers(this.lightPeers, false)] })
    }
    if (this.mode === 'ultra-light' && route === 'chainstate')
      return beeError(500, 'block number unavailable')
    if (this.mode === 'ultra-light' && route === 'stamps') return beeError(403, 'Chain is disabled')
    if (request.method === 'POST' && route === 'chunks')
      return this.upload(request, parseChunk(request.body).address)
    if (request.method === 'POST' && route === 'soc')
      return this.upload(
        request,
        signedAddress(bytesOf(second), first),
        bytesOf(second + request.path.split('sig=')[1]),
      )
    if (request.method === 'DELETE' && this.pinned.delete(first))
      return jsonAnswer(200, { message: 'OK', code: 200 })

    if (route === 'chunks') {
      const isDenied = this.isDenied(first)
      const body = await this.retrieve(first, { cache: request.headers['swarm-cache'] !== 'false' })
      return body
        ? { status: 200, body }
        : isDenied
          ? beeError(500, 'read chunk failed')
          : beeError(404, 'chunk not found')
    }
    if (route === 'bytes' && this.isDenied(first)) return beeError(404, 'Not Found')
    if (route === 'stewardship') {
      if (this.isDenied(first)) return jsonAnswer(200, { isRetrievable: false })
      const answer = await super.forward(request)
      if (!JSON.parse(answer.body).isRetrievable) await this.wait(this.network.missMs)
      return answer
    }
    if (route === 'feeds') {
      const update = await this.lookup({ owner: first, topic: second })
      const headers = update && {
        'swarm-feed-index': hex(update.index),
        'swarm-feed-index-next': hex(update.index + 1),
      }
      return update ? { status: 200, headers, body: '' } : beeError(404, 'no update found')
    }
    if (route === 'bzz') {
      const update = await this.lookup(await readFeedManifest(new Swarm({ store: this.behind.store }), first))
      if (!update) return beeError(404, 'no update found')
      return super.forward({ ...request, path: ['/bzz', update.root, second, ...rest].join('/') })
    }
    return super.forward(request)
  }

  async upload(request, address, head = Buffer.alloc(0)) {
    const created = jsonAnswer(201, { reference: address })
    const data = Buffer.concat([head, request.body])
    if (request.headers['swarm-pin'] === 'true') {
      this.pinned.set(address, this.pinned.get(address) ?? data)
      return created
    }
    if (this.fullPeers === 0) this.cached.set(address, data)
    if (this.fullPeers === 0 || this.pushing.has(address)) return created
    const { ms, fails } = this.push(request)
    this.pushing.add(address)
    try {
      await this.wait(ms)
      return fails ? beeError(500, 'chunk write error') : await super.forward(request)
    } finally {
      this.pushing.delete(address)
    }
  }
}

/** Nodes on one network, and on one clock that skips their waits. */
export class SlowNetwork {
  clock = new IdleClock()
  missMs = 3000
  nodes = []

  /** Given a FaultyNode, its nodes are further ways into that one's network. */
  constructor(other) {
    this.other = other
  }

  async node(settings) {
    const node = await NetworkNode.start((this.other ?? this.nodes[0])?.behind)
    this.nodes.push(Object.assign(node, { network: this, env: { ...node.env, BATCH_ID: A } }, settings))
    return node
  }

  /** Puts a folder on this clock, and on a node if one is given. */
  join(folder, node) {
    return Object.assign(folder, { clock: this.clock, env: node?.env ?? {} })
  }

  /** A blog that has gone live through a node, long enough ago for the node to deny nothing. */
  async blog(node, authors = ['alice']) {
    const blog = this.join(await Folder.blog(authors), node)
    await blog.json('push')
    this.clock.ahead += 3 * SKIP_MS
    return blog
  }

  /** A network like this closed one, with copies of its first node and of a blog. */
  async copyWith(blog) {
    const net = new SlowNetwork()
    Object.assign(net.clock, { start: this.clock.start, ahead: this.clock.ahead })
    const node = await net.node()
    return { net, node, blog: net.join(await copyOnto(node, { node: this.nodes[0], blog }), node) }
  }

  async close() {
    for (const node of this.nodes.toReversed()) await node.close()
    this.clock.stop()
  }
}
