/*
 * Chunks on their way to a host, many to a request. How many depends on the line: a request that is too large for it
 * runs out of time and loses all that it carried, and small ones would waste a quick line on signatures.
 */

import type { Bytes } from '#base/bytes'
import { onNextTurn } from '#base/turns'
import type { Clock } from '../../base/clock.js'
import { HostRefusal } from './host-fetch.js'

const REQUESTS_AT_ONCE = 4
const FIRST_SIZE = 16
/** A request that takes less lets the next be larger, and one that takes more makes it smaller. */
const QUICK_MS = 3000
const SLOW_MS = 15_000

interface Waiting {
  frame: Bytes
  resolve(): void
  reject(error: unknown): void
}

export class Outbox {
  private readonly queue: Waiting[] = []
  private size = FIRST_SIZE
  private lanes = REQUESTS_AT_ONCE
  private running = 0

  constructor(
    private largest: number,
    private readonly clock: Clock,
    private readonly write: (frames: Bytes[]) => Promise<void>,
  ) {}

  /** Resolves when the host has confirmed it. */
  send(frame: Bytes): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.queue.push({ frame, resolve, reject }) === 1) onNextTurn(() => this.pump())
    })
  }

  private pump(): void {
    while (this.running < this.lanes && this.queue.length > 0)
      void this.carry(this.queue.splice(0, this.size))
  }

  private async carry(group: Waiting[]): Promise<void> {
    const started = this.clock.now()
    this.running++
    try {
      await this.write(group.map(({ frame }) => frame))
      const ms = this.clock.now() - started
      if (ms > SLOW_MS) this.size = Math.ceil(this.size / 2)
      else if (ms < QUICK_MS && group.length >= this.size) this.size = Math.min(this.largest, this.size * 2)
      for (const { resolve } of group) resolve()
    } catch (error) {
      if (group.length > 1 && this.shrinksFor(error, group.length)) this.queue.unshift(...group)
      else for (const { reject } of [...group, ...this.queue.splice(0)]) reject(error)
    } finally {
      this.running--
      onNextTurn(() => this.pump())
    }
  }

  /** For a proxy's limit on size, and for a line so slow that time ran out. */
  private shrinksFor(error: unknown, length: number): boolean {
    const status = error instanceof HostRefusal ? error.status : undefined
    if (status === 413) this.size = this.largest = Math.min(this.largest, length >> 1)
    if (status === 408) this.size = this.lanes = 1
    return status === 413 || status === 408
  }
}
