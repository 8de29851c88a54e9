import { LRUCache } from 'lru-cache'

/** For each key, so many at once and so many more each second. They are in memory alone. */
export class Allowances {
  private readonly known = new LRUCache<string, { left: number; at: number }>({ max: 20_000 })

  constructor(
    private readonly burst: number,
    private readonly perSecond: number,
  ) {}

  left(key: string): number {
    const before = this.known.get(key)
    return before
      ? Math.min(this.burst, before.left + ((Date.now() - before.at) * this.perSecond) / 1000)
      : this.burst
  }

  /** Says whether there was anything left to spend. */
  spend(key: string): boolean {
    const left = this.left(key)
    if (left >= 1) this.known.set(key, { left: left - 1, at: Date.now() })
    return left >= 1
  }
}
