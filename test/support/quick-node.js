// A node for thousands of runs: it has chunks, feeds and one batch, and bee-js reaches it without a socket.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { readCatalogueHead } from '../../dist/formats/catalogue.js'
import { compareCatalogues } from '../../dist/formats/catalogue-reader.js'
import { parseChunk } from '../../dist/swarm/chunks/chunk.js'
import { readFile } from '../../dist/swarm/chunks/file-reader.js'
import { signedAddress, splitSignedChunk } from '../../dist/swarm/chunks/signed-chunk.js'
import { readFeedManifest, readUpdate, updateAddress } from '../../dist/swarm/feeds/feed.js'
import { A } from './proxy.js'

const require = createRequire(import.meta.url)
const axios = createRequire(require.resolve('@ethersphere/bee-js'))('axios')
const nodes = new Map()
const overHttp = axios.defaults.adapter
axios.defaults.adapter = async (config) => {
  const node = nodes.get(config.baseURL)
  if (!node) return (axios.getAdapter?.(overHttp) ?? overHttp)(config)
  const [status, body, headers = {}] = node.answer(config)
  const data =
    config.responseType === 'arraybuffer' && !Buffer.isBuffer(body) ? Buffer.from(JSON.stringify(body)) : body
  const response = { status, data, headers, config }
  if (status >= 400) throw new axios.AxiosError(body.message, 'ERR_BAD_REQUEST', config, undefined, response)
  return response
}

const BATCH = { batchID: A, utilization: 0, usable: true, label: '', depth: 26, amount: '1', bucketDepth: 16 }
const hex = (number) => number.toString(16).padStart(16, '0')
const refusal = (code, message) => [code, { code, message }]

export class QuickNode {
  chunks = new Map()
  /** How many more uploads it takes before it cuts them off, which is what Ctrl-C leaves too. */
  allowed = Number.POSITIVE_INFINITY
  onUpload = () => {}

  static async start() {
    const node = new QuickNode()
    // For the stream of chunks, which it refuses.
    node.server = createServer((_, response) => response.writeHead(404).end())
    await once(node.server.listen(0, '127.0.0.1'), 'listening')
    node.env = { BEE_URL: `http://127.0.0.1:${node.server.address().port}`, BATCH_ID: A }
    nodes.set(node.env.BEE_URL, node)
    return node
  }

  get = async (address) => this.chunks.get(address)

  latest(feed) {
    let index = -1
    while (this.chunks.has(updateAddress(feed, index + 1))) index++
    return index
  }

  answer({ method, url, params, data }) {
    const [route, first, second] = url.split('/')
    if (route === 'node') return [200, { beeMode: 'dev', chequebookEnabled: false, swapEnabled: false }]
    if (route === 'peers') return [200, { peers: [] }]
    if (route === 'stamps')
      return [200, { stamps: [{ ...BATCH, blockNumber: 1, immutableFlag: true, batchTTL: 1e7 }] }]
    if (method === 'post') {
      if (this.allowed-- <= 0) return refusal(400, 'cut off')
      const bytes = Buffer.from(data)
      const reference =
        route === 'soc' ? signedAddress(Buffer.from(second, 'hex'), first) : parseChunk(bytes).address
      this.chunks.set(
        reference,
        route === 'soc' ? Buffer.concat([Buffer.from(second + params.sig, 'hex'), bytes]) : bytes,
      )
      this.onUpload(bytes)
      return [201, { reference }]
    }
    if (route === 'feeds') {
      const index = this.latest({ owner: first, topic: second })
      const headers = { 'swarm-feed-index': hex(index), 'swarm-feed-index-next': hex(index + 1) }
      return index < 0 ? refusal(404, 'no update found') : [200, Buffer.alloc(0), headers]
    }
    return route === 'chunks' && this.chunks.has(first)
      ? [200, this.chunks.get(first)]
      : refusal(404, 'not found')
  }

  /** The posts that readers see at an author's address, each with its `text`, which includes its files. */
  async postsAt(address) {
    const feed = this.chunks.has(address) && (await readFeedManifest(this, address))
    const index = feed ? this.latest(feed) : -1
    if (index < 0) return []
    const { root } = readUpdate(
      index,
      splitSignedChunk(this.chunks.get(updateAddress(feed, index)), feed.owner),
    )
    const { entries } = await compareCatalogues(
      this,
      undefined,
      (await readCatalogueHead(this, root)).catalogue,
    )
    for (const entry of entries) {
      const refs = [entry.source, ...(entry.files ?? []).map(({ ref }) => ref)]
      entry.text = (await Promise.all(refs.map((ref) => readFile(this, ref, 1 << 20)))).join()
    }
    return entries
  }

  close() {
    nodes.delete(this.env.BEE_URL)
    this.server.close().closeAllConnections()
  }
}
