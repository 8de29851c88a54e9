/** Decides when the locker has its turn: soon after each change, now and then while she looks, and again after a failure. */

import { storage } from '../../base/storage.browser.js'
import type { Desk } from '../desk/desk.js'
import type { Sync } from './sync.js'

const AFTER_CHANGE_MS = 700
const LOOK_MS = 4000
const RETRY_MS = { first: 2000, longest: 30_000 }

export class Keeper {
  /** What ended the last turn, if it failed. */
  failure?: unknown
  private current?: { texts: Promise<void>; all: Promise<void>; done: Promise<void> }
  private timer?: ReturnType<typeof setTimeout>
  private isBehind = false
  private endedAt = 0
  private retryMs = RETRY_MS.first

  constructor(
    private readonly desk: Desk,
    private readonly sync: Sync,
  ) {}

  /** Something here may have changed. */
  soon(ms = AFTER_CHANGE_MS): void {
    this.isBehind = true
    if (!this.current && !this.sync.isStopped) this.timer ??= setTimeout(() => this.begin(), ms)
  }

  /** Something there may have. */
  look(): void {
    if (!this.timer && Date.now() - this.endedAt > LOOK_MS) this.begin()
  }

  /** A whole turn that begins after this call. */
  async now(): Promise<void> {
    await this.current?.done
    await this.begin().done
  }

  /** Takes in what the locker has now, or throws. */
  async freshen(): Promise<void> {
    await this.current?.done
    await this.begin().all
  }

  /** Waits for what is on its way from the locker. Throws only if this device has never had it. */
  async arrived(what: 'texts' | 'all'): Promise<void> {
    if (!this.sync.isKnown) await this.begin()[what]
    else if (this.sync.isTakingIn) await this.current?.[what].catch(() => {})
  }

  stop(): void {
    this.sync.isStopped = true
    clearTimeout(this.timer)
  }

  private begin() {
    if (this.current) return this.current
    clearTimeout(this.timer)
    Object.assign(this, { timer: undefined, isBehind: false })
    let textsAreIn = () => {}
    const all = this.takeIn(() => textsAreIn())
    const texts = Promise.race([all, new Promise<void>((resolve) => (textsAreIn = resolve))])
    texts.catch(() => {})
    this.current = { texts, all, done: this.finish(all) }
    return this.current
  }

  private async takeIn(onTexts: () => void): Promise<void> {
    const { index } = this.desk
    const isChanged = await this.sync.takeIn(() => {
      index.doubt()
      onTexts()
    })
    if (isChanged) index.doubt()
  }

  private async finish(takenIn: Promise<void>): Promise<void> {
    let next: number | undefined
    try {
      await takenIn
      if (await this.sync.sendOut()) next = 100
      Object.assign(this, { failure: undefined, retryMs: RETRY_MS.first })
    } catch (error) {
      next = this.retryMs
      Object.assign(this, { failure: error, retryMs: Math.min(2 * next, RETRY_MS.longest) })
    }
    await storage.save().catch(() => {})
    Object.assign(this, { current: undefined, endedAt: Date.now() })
    if (!storage.isReplaced && (next !== undefined || this.isBehind)) this.soon(next)
  }
}
