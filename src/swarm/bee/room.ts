/** How many buckets have each number of chunks. */
export type Spread = Map<number, number>

export interface Room {
  /** Chunks that are stamped, and how many more are as likely to fit as not. */
  chunks: number
  chunksLeft: number
  /** From 0 to 1. */
  full: number
}

export const emptySpread = (): Spread => new Map([[0, 1 << 16]])

export function spreadOf(buckets: number[]): Spread {
  const spread: Spread = new Map()
  for (const used of buckets) spread.set(used, (spread.get(used) ?? 0) + 1)
  return spread
}

/** The chance that a Poisson variable reaches `count`, which is above its mean. */
function chanceOfReaching(count: number, mean: number): number {
  // Stirling's formula, for the logarithm of the factorial.
  const logFactorial = count * Math.log(count) - count + Math.log(2 * Math.PI * count) / 2 + 1 / (12 * count)
  let sum = 0
  for (
    let k = count, term = Math.exp(count * Math.log(mean) - mean - logFactorial);
    term > sum * 1e-9;
    term *= mean / ++k
  )
    sum += term
  return Math.min(1, sum)
}

export function roomIn(spread: Spread, slots: number): Room {
  const kinds = [...spread]
  const buckets = kinds.reduce((sum, [, count]) => sum + count, 0)
  const chunks = kinds.reduce((sum, [used, count]) => sum + used * count, 0)
  const fits = (mean: number) =>
    kinds.reduce((log, [used, count]) => log + count * Math.log1p(-chanceOfReaching(slots - used, mean)), 0) >
    -Math.LN2
  let [low, high] = [0, Math.max(0, slots - Math.max(...spread.keys()))]
  while ((high - low) * buckets > 1) {
    const middle = (low + high) / 2
    if (fits(middle)) low = middle
    else high = middle
  }
  const chunksLeft = Math.round(low * buckets)
  return { chunks, chunksLeft, full: chunksLeft === 0 ? 1 : chunks / (chunks + chunksLeft) }
}

/** Never 0% for a batch that has something, nor 100% for one that has room. */
export const percentFull = ({ full }: Pick<Room, 'full'>): string =>
  `${full > 0 && full < 0.01 ? 'under 1' : Math.floor(full * 100)}% full`
