import { BlogError } from '../../base/errors.js'
import type { Address } from '../chunks/chunk.js'
import { CHUNK_SIZE } from '../chunks/chunk.js'
import { percentFull, roomIn, spreadOf } from './room.js'

export const WARN_DAYS = 14
const WARN_FILL = 0.8
export const DAY_SECONDS = 86_400

export interface Batch {
  id: string
  label: string
  usable: boolean
  immutable: boolean
  depth: number
  bucketDepth: number
  /** Chunks that each bucket can hold, and chunks in the fullest one. */
  slots: number
  used: number
  /** What can be stored before a bucket is likely to fill. */
  bytes: number
  /** Days left at today's price. */
  days: number
  expired: boolean
  /** It is an author's share of a host's batch, seen as a batch of one bucket. */
  isQuota?: true
  /** The chunks beyond a full quota that are there for taking posts down. */
  reserve?: number
  /** In PLUR: all that has been paid for each of its chunks. */
  amount?: string
}

/** A node, or a host in its place. */
export interface BucketSource {
  buckets(batch: string): Promise<number[]>
}

export const PING_LABEL = 'waggle-pings'

/** Pings all fall into one bucket, so they get a mutable batch of their own, which holds no content. */
export const isForPings = ({ label, immutable }: Batch): boolean => label === PING_LABEL && !immutable

/** Why a batch cannot take an upload, and the fix. */
export function whyUnusable(batch: Batch): string | undefined {
  const name = nameOf(batch)
  if (batch.expired) return `${name} has expired. Run "blog postage buy", then "blog postage use <id>".`
  if (isForPings(batch)) return `${name} is for pings. Buy one for the blog with "blog postage buy".`
  if (!batch.usable) return `${name} is not usable yet. A new batch needs about a minute: try again then.`
  if (batch.used >= batch.slots) return `${name} is full${overwriteNote(batch)}. ${howToGrow(batch)}`
  return undefined
}

const nameOf = ({ id, isQuota }: Batch) => (isQuota ? 'Your quota at the host' : `Batch ${id.slice(0, 8)}`)

const howToGrow = ({ isQuota }: Batch) =>
  isQuota
    ? 'Ask the admin to raise it with "blog author quota".'
    : 'Run "blog postage extend --size <size>", or move to a larger batch with "blog postage use <id>".'

const overwriteNote = (batch: Batch) =>
  batch.immutable ? '' : ', and being mutable it would overwrite older chunks'

/** There is nothing to upload under. `spare` is a batch that would do instead. */
export class NoBatchError extends BlogError {
  constructor(
    message: string,
    readonly hasExpired: boolean,
    readonly spare?: Batch,
  ) {
    super(message)
  }
}

/** The named batch, else the one used last, else the immutable one that lasts longest. */
export function chooseBatch(batches: Batch[], url: string, named?: string, last?: string): Batch {
  const id = named ?? last
  const wanted = batches.find((batch) => batch.id === id && !batch.expired)
  const [best] = batches
    .filter((batch) => !whyUnusable(batch))
    .sort((a, b) => Number(b.immutable) - Number(a.immutable) || b.days - a.days)
  const batch =
    wanted ?? (named ? undefined : (best ?? batches.find((each) => !each.expired && !isForPings(each))))
  if (batch) return batch
  if (!id)
    throw new NoBatchError(`The node at ${url} has no postage batch. Buy one with "blog postage buy".`, false)
  // Bee drops a batch from its list when it expires.
  const what =
    id === last || batches.some((each) => each.id === id)
      ? `Batch ${id.slice(0, 8)} has expired, so Swarm is dropping what it paid for.`
      : `The node at ${url} has no batch ${id}: it has expired, or belongs to another node.`
  const fix = best
    ? `"blog postage use ${best.id.slice(0, 8)}"`
    : '"blog postage buy", then "blog postage use <id>"'
  throw new NoBatchError(
    `${what} Run ${fix}: that sends everything again from this folder, to the same address.`,
    true,
    best,
  )
}

export async function batchWarnings(node: BucketSource, batch: Batch): Promise<string[]> {
  const name = nameOf(batch)
  const warnings = []
  if (batch.days < WARN_DAYS) {
    warnings.push(
      `${batch.isQuota ? "The host's batch" : name} expires in ${batch.days.toFixed(1)} days, and the blog with it. ${batch.isQuota ? 'Its admin has to run' : 'Run'} "blog postage extend --days 365".`,
    )
  }
  // The batch as a whole is never much fuller than its fullest bucket, which is known without asking.
  const room = batch.used / batch.slots > 0.7 && roomIn(spreadOf(await node.buckets(batch.id)), batch.slots)
  if (room && room.full > WARN_FILL) warnings.push(`${name} is ${percentFull(room)}. ${howToGrow(batch)}`)
  return warnings
}

export class NoRoomError extends BlogError {}

/** How full the fullest bucket can be once `addresses` are stamped too. Throws if they do not fit. */
export async function checkFit(
  node: BucketSource,
  batch: Batch,
  addresses: Iterable<Address>,
  exact = false,
) {
  const adding = new Map<number, number>()
  for (const address of addresses) {
    const bucket = Math.floor(Number.parseInt(address.slice(0, 8), 16) / 2 ** (32 - batch.bucketDepth))
    adding.set(bucket, (adding.get(bucket) ?? 0) + 1)
  }
  let fullest = batch.used
  for (const count of adding.values()) fullest = Math.max(fullest, batch.used + count)
  // The list of buckets is 2 MB, so it is fetched only when the worst case comes near the limit.
  if (exact || fullest / batch.slots > WARN_FILL) {
    const used = await node.buckets(batch.id)
    fullest = batch.used
    for (const [bucket, count] of adding) fullest = Math.max(fullest, (used[bucket] ?? 0) + count)
  }
  if (fullest > batch.slots && batch.isQuota) {
    const [needed, left] = [fullest - batch.used, batch.slots - batch.used].map((chunks) =>
      ((chunks * CHUNK_SIZE) / 1e6).toFixed(2),
    )
    throw new NoRoomError(
      `This upload takes ${needed} MB, and your quota at the host has ${left} MB left. Nothing was sent. ${howToGrow(batch)}`,
    )
  }
  if (fullest > batch.slots) {
    throw new NoRoomError(
      `This upload does not fit batch ${batch.id.slice(0, 8)}: one of its buckets would need ${fullest} of ` +
        `${batch.slots} slots${overwriteNote(batch)}. Nothing was sent. ${howToGrow(batch)}`,
    )
  }
  return fullest
}
