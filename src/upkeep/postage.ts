import { deliverAll } from '../admin/aggregate.js'
import { warnUnlessHostedHere } from '../admin/arrangements/arranging.js'
import { publishing } from '../author/publishing.js'
import { mapLimited } from '../base/concurrency.js'
import { BlogError, UsageError } from '../base/errors.js'
import { bareHex } from '../base/hex.js'
import type { Blog } from '../folder/blog.js'
import { StampedNode } from '../folder/hosted/stamped-node.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import { currentBatch } from '../folder/session.js'
import type { BeeClient } from '../swarm/bee/bee-client.js'
import { listBatches } from '../swarm/bee/bee-facts.js'
import { BeeNode, beeOf } from '../swarm/bee/bee-node.js'
import { type Batch, PING_LABEL } from '../swarm/bee/postage.js'
import { awaitBatch, buyBatch, extendBatch, type Quote, quote } from '../swarm/bee/postage-market.js'
import { membersOnlyProblems } from './members-only.js'
import { type Forecast, forecast, postCost, withRoom } from './post-cost.js'

/** Is shown the price, and says whether to pay it. */
export type Agree = (quote: Quote & Forecast) => Promise<boolean>

/** An author who is about to leave a host buys through their own node. */
function ownClient(blog: Blog, purpose: string): BeeClient {
  if (blog.node instanceof StampedNode) blog.node = new BeeNode(blog.node.client)
  return beeOf(blog.requireOwnBatch(purpose))
}

export async function listPostage(blog: Blog) {
  const batches = await blog.requireNode('Postage').batches()
  const current = await currentBatch(blog, batches).catch((error) =>
    error instanceof BlogError ? undefined : Promise.reject(error),
  )
  const cost = await postCost(blog)
  const roomy = await mapLimited(batches, 4, (batch) => withRoom(blog, batch, cost))
  return { batches: roomy.map((batch) => ({ ...batch, inUse: batch.id === current?.id })) }
}

/** The start of an id will do. */
async function batchNamed(blog: Blog, given: string): Promise<Batch> {
  const client = ownClient(blog, 'Choosing a batch')
  const start = bareHex(given)
  const batches = await listBatches(client)
  const [match, second] = batches.filter(({ id }) => id.startsWith(start))
  if (second || start.length < 4)
    throw new UsageError(`"${given}" could be several batches. Give more of the id.`)
  if (match) return match
  throw new BlogError(
    `The node at ${client.url} has no batch ${given}. One that has expired is not listed, and cannot be extended. See "blog postage list", or run "blog postage buy".`,
  )
}

/** `batch` is the one that is being extended. */
async function agreed(blog: Blog, price: Quote, agree: Agree, batch?: Batch): Promise<Quote & Forecast> {
  const slots = 2 ** (price.depth - (batch?.bucketDepth ?? 16))
  const offer = {
    ...price,
    ...(await forecast(blog, { id: batch?.used ? batch.id : undefined, slots }, await postCost(blog))),
  }
  if (await agree(offer)) return offer
  throw new BlogError('Nothing was spent.')
}

async function settled(blog: Blog, id: string, price: Quote & Forecast, daysBefore?: number) {
  blog.reporter.info(`Paid for batch ${id}. Waiting for the node to see it, which takes about a minute.`)
  const batch = await awaitBatch(beeOf(blog.requireNode('Postage')), id, price, daysBefore)
  const problems = batch
    ? []
    : ['The batch is paid for, but the node does not show it yet. Look again with "blog postage list".']
  const { amount: _, ...offer } = price
  return { ...offer, id, ...batch, problems }
}

export async function buyPostage(
  blog: Blog,
  wanted: { bytes: number; days: number; label: string; pings?: boolean },
  agree: Agree,
) {
  const client = ownClient(blog, 'Buying postage')
  const price = await agreed(
    blog,
    await quote(client, wanted.pings ? { ...wanted, bytes: 1 } : wanted),
    agree,
  )
  return settled(blog, await buyBatch(client, price, wanted.pings ? PING_LABEL : wanted.label), price)
}

export async function extendPostage(
  blog: Blog,
  wanted: { id?: string; bytes?: number; days?: number },
  agree: Agree,
) {
  const { id, bytes = 0, days = 0 } = wanted
  if (!bytes && !days)
    throw new UsageError('Say how to extend the batch: --days <more days>, --size <new size>, or both.')
  const client = ownClient(blog, 'Extending a batch')
  const batch = await (id ? batchNamed(blog, id) : currentBatch(blog))
  if (batch.expired)
    throw new BlogError(
      'An expired batch cannot be extended. Run "blog postage buy", then "blog postage use <id>".',
    )
  const price = await quote(client, { bytes, days }, batch)
  if (!days && price.depth === batch.depth) {
    throw new BlogError(
      `The batch is made for ${Math.round(batch.bytes / 1e3) / 1e3} MB already. Give a larger --size.`,
    )
  }
  const offer = await agreed(blog, price, agree, batch)
  await extendBatch(client, batch, offer)
  return settled(blog, batch.id, offer, batch.days)
}

/** Stamps everything that is live with another batch, then makes that the blog's. */
export async function usePostage(blog: Blog, given: string) {
  const { id } = await batchNamed(blog, given)
  blog.batch = id
  const result = await publishing(blog, async (session) => {
    await deliverAll(session)
    for (const handle of localAuthors(blog))
      session.problems.push(...(await membersOnlyProblems(session, authorFeed(blog, handle), id)))
    return { id }
  })
  blog.saveConfig({ ...blog.flagged, batch: id, host: null })
  warnUnlessHostedHere(blog, 'batch')
  if (blog.env.BATCH_ID && !blog.env.BATCH_ID.toLowerCase().endsWith(id)) {
    blog.reporter.warn(
      'BATCH_ID names another batch, and wins over the config. Change or remove it, in .env too.',
    )
  }
  return result
}
