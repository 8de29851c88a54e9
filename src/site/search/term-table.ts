import { randomInt } from 'node:crypto'

/** Numbers strings where they stand in a text. A `Map` would need each cut out first, and takes several times as long. */
export class TermTable {
  readonly terms: string[] = []
  /** Random, so that no author can choose words that collide. */
  private readonly seed = randomInt(2 ** 31)
  /** Pairs of a hash and one more than where its term's record begins. At most half are in use. */
  private slots = new Int32Array(1 << 12)
  /** Records, each of an id in two halves, a length, and the characters. */
  private records = new Uint16Array(1 << 12)
  private used = 0

  idOf(text: string, start = 0, end = text.length): number {
    let hash = this.seed
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1)
      hash ^= hash >>> 15
    }
    const { slots, records } = this
    const mask = slots.length - 2
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const record = (slots[slot + 1] as number) - 1
      if (record < 0) return this.add(text, start, end, hash, slot)
      if (slots[slot] !== hash || records[record + 2] !== end - start) continue
      let at = start
      while (at < end && records[record + 3 + at - start] === text.charCodeAt(at)) at++
      if (at === end) return ((records[record] as number) << 16) | (records[record + 1] as number)
    }
  }

  private add(text: string, start: number, end: number, hash: number, slot: number): number {
    const [id, record] = [this.terms.length, this.used]
    this.used += 3 + end - start
    if (this.used > this.records.length) {
      const old = this.records
      this.records = new Uint16Array(this.used * 2)
      this.records.set(old)
    }
    const { records, slots } = this
    records[record] = id >> 16
    records[record + 1] = id
    records[record + 2] = end - start
    for (let at = start; at < end; at++) records[record + 3 + at - start] = text.charCodeAt(at)
    // Made anew, or it would keep the whole text in memory.
    this.terms.push(Reflect.apply(String.fromCharCode, null, records.subarray(record + 3, this.used)))
    slots[slot] = hash
    slots[slot + 1] = record + 1
    if (this.terms.length * 4 > this.slots.length) this.spread()
    return id
  }

  private spread(): void {
    const old = this.slots
    this.slots = new Int32Array(old.length * 2)
    const mask = this.slots.length - 2
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue
      let slot = (old[from] as number) & mask
      while (this.slots[slot + 1] !== 0) slot = (slot + 2) & mask
      this.slots[slot] = old[from] as number
      this.slots[slot + 1] = old[from + 1] as number
    }
  }
}
