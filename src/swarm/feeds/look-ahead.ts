import { allowManyListeners } from '#base/turns'
import { forEachLimited } from '../../base/concurrency.js'
import { Probes } from '../bee/probes.js'
import { SwarmError } from '../chunks/errors.js'
import type { Swarm } from '../store/swarm.js'
import type { Feed } from './feed.js'
import { probeFeed } from './feed-writer.js'

/** As many feeds as may be asked about at once. */
export const FEEDS_AT_ONCE = 512

/** Asks the node early for what a command will probably need, so that its slow misses run side by side. */
export class LookAhead {
  /** The view of Swarm that shares the answers. */
  readonly swarm: Swarm
  private readonly over = new AbortController()
  private readonly running: Promise<unknown>[] = []
  private readonly cancel?: () => void

  /** After `patienceMs`, every request to the node fails. */
  constructor(swarm: Swarm, patienceMs?: number) {
    const { node } = swarm
    const { signal } = this.over
    allowManyListeners(signal)
    this.swarm = swarm.with({ signal, probes: node && new Probes(node, signal) })
    if (node && patienceMs)
      this.cancel = node.client.clock.after(patienceMs, () =>
        this.over.abort(node.client.silentFor(patienceMs)),
      )
  }

  /** `work` may only read. If it fails, so will the step that needs its answer. */
  start(work: () => Promise<unknown>): void {
    if (this.swarm.node) this.running.push(Promise.allSettled([(async () => work())()]))
  }

  /** For feeds that the command may write. */
  expect(feeds: () => Feed[]): void {
    this.start(() => forEachLimited(feeds(), FEEDS_AT_ONCE, (feed) => probeFeed(this.swarm, feed)))
  }

  async close(): Promise<void> {
    this.cancel?.()
    this.over.abort(new SwarmError('unreachable', 'the command has ended'))
    await Promise.all(this.running)
  }
}
