/** Buying and extending batches, in bytes and days. */

import { setTimeout as sleep } from 'node:timers/promises'
import { BlogError, messageOf } from '../../base/errors.js'
import { type BeeCall, type BeeClient, beeJs } from './bee-client.js'
import { listBatches } from './bee-facts.js'
import { type Batch, DAY_SECONDS, PING_LABEL } from './postage.js'
import { Refusal } from './refusal.js'

const GNOSIS_BLOCK_SECONDS = 5
/** The contract refuses a batch that is paid for fewer blocks. The margin covers those that pass while we ask. */
const MINIMUM_BLOCKS = 17_280 + 100
const TRANSACTION_MS = 600_000
const PATIENCE_MS = 300_000

export interface Quote {
  depth: number
  /** What it holds, and for how long, once paid. */
  bytes: number
  days: number
  /** In PLUR for each chunk of the batch as it is now, and in all as xBZZ. */
  amount: bigint
  cost: string
}

/** The price of keeping one chunk for a day. The time of a block is not Gnosis Chain's on every network. */
export async function dailyPrice(client: BeeClient): Promise<{ perDay: number; perBlock: number }> {
  const chain = await client.call((bee, options) => bee.getChainState(options))
  const batches = await client.call((bee, options) => bee.getGlobalPostageBatches(options)).catch(() => [])
  const sample = batches.toSorted((a, b) => b.batchTTL - a.batchTTL)[0]
  const blocksLeft = sample
    ? Number(BigInt(sample.value) - BigInt(chain.totalAmount)) / chain.currentPrice
    : 0
  const seconds = sample && blocksLeft > 1000 ? Math.round(sample.batchTTL / blocksLeft) : 0
  return {
    perDay: (chain.currentPrice * DAY_SECONDS) / (seconds > 0 ? seconds : GNOSIS_BLOCK_SECONDS),
    perBlock: chain.currentPrice,
  }
}

/** The price of a new batch or, given `batch`, of making it at least `bytes` large and `days` longer. */
export async function quote(
  client: BeeClient,
  wanted: { bytes: number; days: number },
  batch?: Batch,
): Promise<Quote> {
  const { Size, Utils } = beeJs()
  const { perDay, perBlock } = await dailyPrice(client)
  const depth = Math.max(Utils.getDepthForSize(Size.fromBytes(wanted.bytes)), batch?.depth ?? 0)
  const left = batch?.days ?? 0
  const days = Math.max(left + wanted.days, (MINIMUM_BLOCKS * perBlock) / perDay)
  // Each step of depth spreads the balance over twice the chunks, so it is paid for first.
  const amount = BigInt(Math.ceil((days * 2 ** (depth - (batch?.depth ?? depth)) - left) * perDay))
  const cost = Utils.getStampCost(batch?.depth ?? depth, amount)
  // Only for a clearer message: the node refuses what it cannot pay for in any case.
  const wallet = await client.call((bee, options) => bee.getWalletBalance(options)).catch(() => undefined)
  const bzzBalance = wallet?.bzzBalance ?? cost
  const [price, balance] = [cost, bzzBalance].map((bzz) =>
    String(Number(Number(bzz.toDecimalString()).toPrecision(4))),
  )
  if (bzzBalance.lt(cost)) {
    throw new BlogError(
      `This costs ${price} xBZZ, and the node's wallet has ${balance}. Fund the wallet, or ask for less.`,
    )
  }
  return {
    depth,
    bytes: Math.round(Utils.getStampEffectiveBytes(depth)),
    days,
    amount,
    cost: price as string,
  }
}

const spend = (client: BeeClient, request: BeeCall<unknown>) =>
  client.call(request, { once: true, timeoutMs: TRANSACTION_MS }).catch((error) => {
    if (error instanceof Refusal && (error.isForLackOfFunds || error.status === 403)) throw error
    throw new BlogError(
      `${messageOf(error)}\nThe payment may have gone through: see "blog postage list" before you try again.`,
    )
  })

/** Immutable unless it is for pings: a full mutable batch overwrites its own oldest chunks. Returns the new batch's id. */
export async function buyBatch(client: BeeClient, { amount, depth }: Quote, label: string): Promise<string> {
  const settings = { label, immutableFlag: label !== PING_LABEL, waitForUsable: false }
  return String(
    await spend(client, (bee, options) => bee.createPostageBatch(amount, depth, settings, options)),
  )
}

export async function extendBatch(client: BeeClient, batch: Batch, { amount, depth }: Quote): Promise<void> {
  if (amount > 0n) await spend(client, (bee, options) => bee.topUpBatch(batch.id, amount, options))
  if (depth > batch.depth) await spend(client, (bee, options) => bee.diluteBatch(batch.id, depth, options))
}

/** The batch once the node shows it as quoted, or `undefined` after five minutes. */
export async function awaitBatch(
  client: BeeClient,
  id: string,
  { depth, days }: Quote,
  before = 0,
): Promise<Batch | undefined> {
  for (const start = Date.now(); Date.now() - start < PATIENCE_MS; await sleep(1000)) {
    const batch = (await listBatches(client).catch(() => [])).find((candidate) => candidate.id === id)
    // The days left are an estimate that moves with the price, so half of what was added will do.
    const isPaid = batch && (before === 0 || batch.days >= (before + days) / 2 - 0.01)
    if (isPaid && batch.usable && batch.depth >= depth) return batch
  }
  return undefined
}
