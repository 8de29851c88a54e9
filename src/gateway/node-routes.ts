import type { Address } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { addFileChunks, siteParts } from '../swarm/manifests/walk.js'
import { addressIn } from './data-routes.js'
import { type Exchange, HttpError, type Route, sendJson } from './http.js'
import type { LocalNode } from './local-node.js'

/** The release of Bee whose answers the contract tests hold this server to. */
const VERSIONS = { version: '2.8.1-waggle', apiVersion: '8.1.0' }
const [DEPTH, BUCKET_DEPTH] = [32, 16]
/** The local batch is free and never runs out. This is the longest life that bee-js accepts. */
const CENTURY_SECONDS = 3_155_695_200

/** Bee's routes about the node itself: health, postage, pins and retrievability. */
export function nodeRoutes(node: LocalNode): Route[] {
  const { store } = node
  const pins = store.table<true>('pin')
  const json = (body: (exchange: Exchange) => unknown) => async (exchange: Exchange) =>
    sendJson(exchange.response, 200, await body(exchange))

  const batch = () => ({
    batchID: node.batch,
    utilization: node.buckets.reduce((most, count) => Math.max(most, count)),
    usable: true,
    label: 'blog serve',
    depth: DEPTH,
    amount: '0',
    bucketDepth: BUCKET_DEPTH,
    blockNumber: 0,
    immutableFlag: true,
    exists: true,
    batchTTL: CENTURY_SECONDS,
  })

  const buckets = () => ({
    depth: DEPTH,
    bucketDepth: BUCKET_DEPTH,
    bucketUpperBound: 2 ** (DEPTH - BUCKET_DEPTH),
    buckets: Array.from(node.buckets, (collisions, bucketID) => ({ bucketID, collisions })),
  })

  const ofBatch = (body: () => unknown) =>
    json((exchange) =>
      addressIn(exchange) === node.batch
        ? body()
        : Promise.reject(new HttpError(404, 'issuer does not exist')),
    )

  /** Like Bee, this covers a signed chunk alone, or a whole file or manifest, and follows no feed. */
  async function isWhole(address: Address): Promise<boolean> {
    if (store.getSigned(address)) return true
    try {
      const isManifest = await new Manifest(node.source)
        .node(address)
        .catch((error) => (isFault(error, 'invalid') ? undefined : Promise.reject(error)))
      const { nodes, files } = isManifest
        ? await siteParts(node.source, address)
        : { nodes: [address], files: [] }
      const chunks = new Set<Address>()
      for (const ref of [...nodes, ...files.map((file) => file.ref)])
        await addFileChunks(node.source, ref, chunks)
      return [...chunks].every((chunk) => store.get(chunk))
    } catch (error) {
      if (isFault(error, 'lost', 'invalid')) return false
      throw error
    }
  }

  async function pin(exchange: Exchange) {
    const address = addressIn(exchange)
    if (pins.get(address)) return sendJson(exchange.response, 200, { message: 'OK', code: 200 })
    if (!(await isWhole(address))) throw new HttpError(404, 'pin collection failed')
    pins.set(address, true)
    sendJson(exchange.response, 201, { message: 'Created', code: 201 })
  }

  function pinned(exchange: Exchange) {
    if (!pins.get(addressIn(exchange))) throw new HttpError(404)
    return { reference: addressIn(exchange) }
  }

  function unpin(exchange: Exchange) {
    pins.set(pinned(exchange).reference, undefined)
    return { message: 'OK', code: 200 }
  }

  const needsChain = () =>
    Promise.reject(new HttpError(501, 'blog serve has one free batch, and no blockchain to buy on'))

  return [
    ['GET', /^\/health$/, json(() => ({ status: 'ok', ...VERSIONS }))],
    ['GET', /^\/readiness$/, json(() => ({ status: 'ready', ...VERSIONS }))],
    ['GET', /^\/node$/, json(() => ({ beeMode: 'dev', chequebookEnabled: false, swapEnabled: false }))],
    ['GET', /^\/peers$/, json(() => ({ peers: [] }))],
    ['GET', /^\/stamps$/, json(() => ({ stamps: [batch()] }))],
    ['GET', /^\/stamps\/([^/]+)$/, ofBatch(batch)],
    ['GET', /^\/stamps\/([^/]+)\/buckets$/, ofBatch(buckets)],
    ['GET', /^\/(?:chainstate|wallet)$/, needsChain],
    [
      'GET',
      /^\/stewardship\/([^/]+)$/,
      json(async (exchange) => ({ isRetrievable: await isWhole(addressIn(exchange)) })),
    ],
    ['GET', /^\/pins$/, json(() => ({ references: pins.entries().map(([address]) => address) }))],
    ['GET', /^\/pins\/([^/]+)$/, json(pinned)],
    ['POST', /^\/pins\/([^/]+)$/, pin],
    ['DELETE', /^\/pins\/([^/]+)$/, json(unpin)],
  ]
}
