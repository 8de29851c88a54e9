/*
 * With a yearly `budget`, the host extends the batch by itself. Each payment is written down before it is made, and
 * struck off only if the node refuses it outright. So a crash or a lost answer can only make it spend less.
 */

import { warnUnlessHostedHere } from '../admin/arrangements/arranging.js'
import { instantOn } from '../base/clock.js'
import type { Blog } from '../folder/blog.js'
import { readLocal, saveLocal } from '../folder/local-json.js'
import { currentBatch } from '../folder/session.js'
import { ARRANGEMENTS_VERSION, SPENDING_FILE, Spending } from '../formats/arrangements.js'
import { beeJs } from '../swarm/bee/bee-client.js'
import { beeOf } from '../swarm/bee/bee-node.js'
import { type Batch, DAY_SECONDS } from '../swarm/bee/postage.js'
import { dailyPrice, extendBatch, quote } from '../swarm/bee/postage-market.js'
import { Refusal } from '../swarm/bee/refusal.js'
import { roomIn, spreadOf } from '../swarm/bee/room.js'
import type { SwarmNode } from '../swarm/bee/swarm-node.js'

const DAY_MS = DAY_SECONDS * 1000
const YEAR_DAYS = 365
/** The price can multiply within weeks, and with it the days left shrink. So it acts early, and buys a season. */
const WHEN = { days: 45, full: 0.8 }
const ADDED_DAYS = 90
/** The node may be slow to show a payment. */
const PAUSE_MS = DAY_MS
const PLUR_PER_BZZ = 1e16

const FILE = {
  name: SPENDING_FILE,
  schema: Spending,
  version: ARRANGEMENTS_VERSION,
  fix: 'Nothing is spent until it is mended. Deleting it starts the year again.',
}

const readSpending = (blog: Pick<Blog, 'dir'>): Spending =>
  readLocal(blog, FILE) ?? { version: ARRANGEMENTS_VERSION, payments: [] }

const plurOf = (bzz: number): bigint => BigInt(Math.floor(bzz * 1e8)) * BigInt(PLUR_PER_BZZ / 1e8)
const bzzOf = (plur: bigint): number => Number((Number(plur) / PLUR_PER_BZZ).toPrecision(4))
const costOf = (amount: bigint, { depth }: Pick<Batch, 'depth'>): bigint => amount << BigInt(depth)

/** In the last 365 days. A payment that seems to lie in the future counts too. */
const spentIn = ({ payments }: Spending, now: number): bigint =>
  payments.reduce(
    (sum, { at, plur }) => (Date.parse(at) > now - YEAR_DAYS * DAY_MS ? sum + BigInt(plur) : sum),
    0n,
  )

/** For a folder that comes from a backup. */
export function doubtSpending(folder: Pick<Blog, 'dir'>): void {
  if (readLocal(folder, FILE)) saveLocal(folder, FILE, { ...readSpending(folder), restored: true })
}

/** After a restore, whatever the batch has gained since the backup is taken for the host's own payment. */
function noteBatch(blog: Blog, batch: Batch): Spending {
  const { restored, seen, ...spending } = readSpending(blog)
  const amount = batch.amount ?? '0'
  const gained = restored && seen?.batch === batch.id ? BigInt(amount) - BigInt(seen.amount) : 0n
  if (gained > 0n) spending.payments.push({ at: instantOn(blog.clock), plur: String(costOf(gained, batch)) })
  saveLocal(blog, FILE, { ...spending, seen: { batch: batch.id, amount } })
  return readSpending(blog)
}

async function isFilling(node: SwarmNode, batch: Batch): Promise<boolean> {
  if (batch.used / batch.slots <= 0.7) return false
  return (
    batch.used >= batch.slots || roomIn(spreadOf(await node.buckets(batch.id)), batch.slots).full > WHEN.full
  )
}

/** Extends the batch if it needs that and the budget allows. Returns why it needs more than it got, if it does. */
export async function renew(blog: Blog): Promise<string | undefined> {
  const { node, clock, config } = blog
  if (!node || !config.budget) return undefined
  const batch = await currentBatch(blog)
  const spending = blog.store.recordsTransaction(() => noteBatch(blog, batch))
  const [isEnding, isFull] = [batch.days < WHEN.days, await isFilling(node, batch)]
  if (
    (!isEnding && !isFull) ||
    spending.payments.some(({ at }) => Math.abs(clock.now() - Date.parse(at)) < PAUSE_MS)
  )
    return undefined

  const [budget, { perDay }] = [plurOf(config.budget), await dailyPrice(beeOf(node))]
  const left = budget - spentIn(spending, clock.now())
  const perDayInAll = Number(costOf(BigInt(Math.ceil(perDay)), batch))
  const affordableDays = Math.floor((0.99 * Number(left)) / perDayInAll)
  // Twice the room costs twice as much from then on, and running out of time is worse than running out of room.
  const grownDays = Math.max(batch.days / 2, ADDED_DAYS)
  const grows =
    isFull && 2 * YEAR_DAYS * perDayInAll <= Number(budget) && 2 * grownDays - batch.days <= affordableDays
  const wanted = grows
    ? { bytes: beeJs().Utils.getStampEffectiveBytes(batch.depth + 1) * 0.99, days: grownDays - batch.days }
    : { bytes: 0, days: isEnding ? Math.min(ADDED_DAYS, affordableDays) : 0 }
  const short = `The budget of ${config.budget} xBZZ a year has ${bzzOf(left > 0n ? left : 0n)} left, which is too little to ${isEnding ? `extend the batch, whose end is ${Math.floor(batch.days)} days away` : 'make the batch larger, and it is nearly full'}. Raise it with "blog postage budget", or run "blog postage extend".`
  if (!grows && wanted.days < 1) return short

  const price = await quote(beeOf(node), wanted, batch)
  const payment = { at: instantOn(clock), plur: String(costOf(price.amount > 0n ? price.amount : 0n, batch)) }
  const record = (payments: Spending['payments']) => saveLocal(blog, FILE, { ...spending, payments })
  const mayPay = blog.store.recordsTransaction(() => {
    // Another host in this folder may have paid meanwhile.
    if (BigInt(payment.plur) > left || readSpending(blog).payments.length !== spending.payments.length)
      return false
    record([...spending.payments, payment])
    return true
  })
  if (!mayPay) return short
  await extendBatch(beeOf(node), batch, price).catch((error) => {
    if (error instanceof Refusal && !grows) record(spending.payments)
    throw error
  })
  blog.reporter.info(
    `Paid ${price.cost} xBZZ from the budget. The batch now lasts ${Math.round(price.days)} days${grows ? ', and has twice the room' : ''}.`,
  )
  return undefined
}

/** Shows the budget, after setting it if `bzz` is given. 0 ends it. */
export async function budget(blog: Blog, bzz?: number) {
  const node = blog.requireOwnBatch('A budget')
  if (bzz !== undefined) blog.saveConfig({ budget: bzz || null })
  warnUnlessHostedHere(blog, 'budget')
  const [batch, { perDay }] = [await currentBatch(blog), await dailyPrice(beeOf(node))]
  const yearly = bzzOf(costOf(BigInt(Math.ceil(perDay * YEAR_DAYS)), batch))
  const { budget = null } = blog.config
  if (budget && budget < yearly)
    blog.reporter.warn(
      `The batch costs ${yearly} xBZZ a year at today's price, so this budget will not keep it.`,
    )
  return { budget, spent: bzzOf(spentIn(readSpending(blog), blog.clock.now())), yearly }
}
