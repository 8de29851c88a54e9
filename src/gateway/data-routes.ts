import { unhex } from '../base/hex.js'
import { CHUNK_SIZE, parseChunk, SPAN_SIZE } from '../swarm/chunks/chunk.js'
import { addressOfCid } from '../swarm/chunks/cid.js'
import { FileWriter, writeStream } from '../swarm/chunks/file-writer.js'
import {
  type SignedChunk,
  signedAddress,
  splitSignedChunk,
  verifySignedChunk,
} from '../swarm/chunks/signed-chunk.js'
import { type Feed, indexBytes, writeFeedManifest } from '../swarm/feeds/feed.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { editManifest } from '../swarm/manifests/manifest-edit.js'
import { INDEX_DOCUMENT } from '../swarm/manifests/website.js'
import { sendFile, sniff } from './download.js'
import { type Exchange, HttpError, hexParam, type Route, readBody, redirect, sendJson } from './http.js'
import type { LocalNode } from './local-node.js'
import { serveSite } from './site-server.js'

const CHUNK_BYTES = SPAN_SIZE + CHUNK_SIZE
const SIGNED_HEAD = 97
const BINARY = 'application/octet-stream'

export const addressIn = ({ params }: Exchange): string =>
  addressOfCid(params[0] ?? '') ?? hexParam(params[0], 'path', 'address')

const feedIn = ({ params }: Exchange): Feed => ({
  owner: hexParam(params[0], 'path', 'owner', 20),
  topic: hexParam(params[1], 'path', 'topic'),
})

/** Bee's routes for storing and fetching: chunks, signed chunks, feeds, bytes and websites. */
export function dataRoutes(node: LocalNode): Route[] {
  const { store } = node

  async function created({ response }: Exchange, reference: string) {
    await node.commit()
    sendJson(response, 201, { reference })
  }

  async function postChunk(exchange: Exchange) {
    node.checkBatch(exchange.request, true)
    const data = await readBody(exchange.request, CHUNK_BYTES + SIGNED_HEAD)
    if (data.length < SPAN_SIZE) throw new HttpError(400, 'insufficient data length')
    const chunk = parseChunk(data)
    if (!chunk) throw new HttpError(500, 'create chunk error')
    node.put(chunk)
    await created(exchange, chunk.address)
  }

  function getChunk(exchange: Exchange) {
    const address = addressIn(exchange)
    const data = store.get(address) ?? store.getSigned(address)
    if (!data) throw new HttpError(404, 'chunk not found')
    exchange.response
      .writeHead(200, { 'Content-Type': 'binary/octet-stream', 'Content-Length': data.length })
      .end(data)
  }

  async function postSigned(exchange: Exchange) {
    const { owner, topic: id } = feedIn(exchange)
    const signature = hexParam(new URLSearchParams(exchange.search).get('sig') ?? '', 'query', 'sig')
    node.checkBatch(exchange.request, true)
    const body = await readBody(exchange.request, CHUNK_BYTES)
    if (body.length < SPAN_SIZE) throw new HttpError(400, 'short chunk data')
    const chunk = verifySignedChunk(
      Buffer.concat([unhex(id + signature), body]),
      signedAddress(unhex(id), owner),
    )
    if (!chunk) throw new HttpError(401, 'invalid chunk')
    // Like the nodes that store a chunk on Swarm, this keeps the last that was written to an address.
    store.setSigned(chunk.address, chunk.data)
    node.stamp(chunk.address)
    await created(exchange, chunk.address)
  }

  /** The content that a signed chunk wraps or, for a v1 feed update, points at. */
  async function sendSigned(
    exchange: Exchange,
    chunk: SignedChunk,
    root: string,
    headers: Record<string, string>,
  ) {
    const source = node.through(chunk)
    const all = { ...headers, 'Content-Type': BINARY, 'Swarm-Soc-Signature': chunk.signature.toString('hex') }
    if (exchange.request.headers['swarm-only-root-chunk'] !== 'true') {
      return sendFile(exchange, source, root, { ...all, ETag: `"${root}"` })
    }
    const data = await source.get(root)
    exchange.response.writeHead(200, { ...all, 'Content-Length': data.length }).end(data)
  }

  function getSigned(exchange: Exchange) {
    const { owner, topic: id } = feedIn(exchange)
    const data = store.getSigned(signedAddress(unhex(id), owner))
    const chunk = data && splitSignedChunk(data, owner)
    if (!chunk) throw new HttpError(404, 'requested chunk cannot be retrieved')
    return sendSigned(exchange, chunk, chunk.wrapped.address, {})
  }

  function getFeed(exchange: Exchange) {
    const update = node.latest(feedIn(exchange))
    if (!update) throw new HttpError(404, 'no update found')
    // Bee falls back on reading the 40 bytes as content when what they point at is missing.
    const isV1 = update.time !== undefined && store.has(update.root)
    return sendSigned(exchange, update.chunk, isV1 ? update.root : update.chunk.wrapped.address, {
      'Swarm-Feed-Index': indexBytes(update.index).toString('hex'),
      'Swarm-Feed-Index-Next': indexBytes(update.index + 1).toString('hex'),
      'Swarm-Feed-Resolved-Version': isV1 ? 'v1' : 'v2',
    })
  }

  function postFeed(exchange: Exchange) {
    const feed = feedIn(exchange)
    node.checkBatch(exchange.request)
    return created(exchange, writeFeedManifest(node, feed))
  }

  async function postBytes(exchange: Exchange) {
    node.checkBatch(exchange.request)
    await created(exchange, (await writeStream(node, exchange.request)).address)
  }

  async function postFile(exchange: Exchange) {
    const { request } = exchange
    node.checkBatch(request)
    let type = request.headers['content-type']
    if (/^(?:multipart\/form-data|application\/x-tar)/.test(type ?? ''))
      throw new HttpError(501, 'uploading a folder needs a real Bee node')
    const given = new URLSearchParams(exchange.search).get('name')
    if (given?.startsWith('/'))
      throw new HttpError(400, 'invalid query params', [{ field: 'name', error: 'want startsnotwith:/' }])
    const writer = new FileWriter(node)
    for await (const bytes of request) {
      type ??= sniff(bytes)
      writer.write(bytes)
    }
    const ref = writer.end().address
    const name = given || ref
    const entries = new Map()
      .set('/', { ref: '', metadata: { [INDEX_DOCUMENT]: name } })
      .set(name, { ref, metadata: { 'Content-Type': type ?? sniff(Buffer.alloc(0)), Filename: name } })
    await created(exchange, await editManifest(new Manifest(node.source), node, entries))
  }

  function getBytes(exchange: Exchange) {
    const address = addressIn(exchange)
    return sendFile(exchange, node.source, address, { 'Content-Type': BINARY, ETag: `"${address}"` })
  }

  return [
    ['POST', /^\/chunks$/, postChunk],
    ['GET', /^\/chunks\/([^/]+)$/, getChunk],
    ['POST', /^\/soc\/([^/]+)\/([^/]+)$/, postSigned],
    ['GET', /^\/soc\/([^/]+)\/([^/]+)$/, getSigned],
    ['POST', /^\/feeds\/([^/]+)\/([^/]+)$/, postFeed],
    ['GET', /^\/feeds\/([^/]+)\/([^/]+)$/, getFeed],
    ['POST', /^\/bytes$/, postBytes],
    ['GET', /^\/bytes\/([^/]+)$/, getBytes],
    ['POST', /^\/bzz$/, postFile],
    ['GET', /^\/bzz\/([^/]+)$/, ({ response, path, search }) => redirect(response, 308, `${path}/${search}`)],
    [
      'GET',
      /^\/bzz\/([^/]+)\/(.*)$/s,
      (exchange) => serveSite(node, exchange, addressIn(exchange), exchange.params[1] ?? ''),
    ],
  ]
}
