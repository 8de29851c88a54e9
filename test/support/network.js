import { setTimeout as sleep } from 'node:timers/promises'
import { Folder } from './folder.js'

/** True under `npm run test:bee`. */
export const REAL = process.env.TEST_MODE === 'bee'
const PRIVATE_CHAINS = [1337, 31337, 12345]

export async function buyBatch(url, size = '2GB', ...flags) {
  const { chainID } = await (await fetch(`${url}/wallet`)).json()
  if (!PRIVATE_CHAINS.includes(chainID))
    throw new Error(`${url} is on chain ${chainID}. These tests spend only on a private chain.`)
  return new Folder().json(
    'postage',
    'buy',
    '--bee',
    url,
    '--size',
    size,
    '--days',
    '20',
    '--label',
    'waggle-test',
    '--yes',
    ...flags,
  )
}

async function realNode(url) {
  const { batches } = await new Folder().json('postage', 'list', '--bee', url)
  const roomy = batches.find(
    (batch) =>
      batch.label === 'waggle-test' && batch.usable && batch.days > 15 && batch.slots - batch.used > 16,
  )
  return { url, batch: (roomy ?? (await buyBatch(url))).id }
}

/** A node that only reads, and has seen nothing of this run: the one in BEE_READER, or else the last of the three. */
export const readerIn = ({ nodes }) =>
  REAL && process.env.BEE_READER ? { url: process.env.BEE_READER } : nodes[2]

/** Three nodes, each with a batch: the ones in BEE_URLS, or else one `blog serve` standing for all three. */
export async function network() {
  if (!REAL) {
    const server = await new Folder().serve()
    return { nodes: [server, server, server], stop: server.stop }
  }
  const urls = (process.env.BEE_URLS ?? '').split(/[\s,]+/).filter(Boolean)
  if (urls.length < 3) {
    throw new Error(
      'Name three Bee nodes of a private network, such as BEE_URLS=http://localhost:1633,http://localhost:1635,http://localhost:1637',
    )
  }
  return { nodes: await Promise.all(urls.slice(0, 3).map(realNode)), stop() {} }
}

export const envOf = ({ url, batch }) => ({ BEE_URL: url, BATCH_ID: batch })

/** A node that has just failed to find a chunk does not ask again for a minute, so real nodes get that long. */
export async function eventually(check) {
  for (const start = Date.now(); ; await sleep(1000)) {
    try {
      return await check()
    } catch (error) {
      if (!REAL || Date.now() - start > 90_000) throw error
    }
  }
}
