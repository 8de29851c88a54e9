import type { Bytes } from '#base/bytes'
import { unlessAborted } from '../../base/concurrency.js'
import type { Address } from '../chunks/chunk.js'
import type { Owner } from '../chunks/signer.js'
import type { SwarmNode } from './swarm-node.js'

/**
 * The questions about feeds that one command puts to a node, each asked once. Every feed ends in a miss, and a miss
 * can take a minute. So a command asks early whatever it expects to need, and later finds the answer here.
 */
export class Probes {
  private readonly answers = new Map<string, Promise<unknown>>()

  constructor(
    private readonly node: SwarmNode,
    /** Ends the questions that are still open. */
    private readonly signal: AbortSignal,
  ) {}

  download(address: Address, signal?: AbortSignal): Promise<Bytes | undefined> {
    return this.once(address, () => this.node.download(address, this.signal), signal)
  }

  lookup(feed: { owner: Owner; topic: string }, signal?: AbortSignal): Promise<number | undefined> {
    return this.once(`${feed.owner}/${feed.topic}`, () => this.node.lookup(feed, this.signal), signal)
  }

  forget(address: Address): void {
    this.answers.delete(address)
  }

  private once<T>(key: string, ask: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const answer = (this.answers.get(key) as Promise<T> | undefined) ?? ask()
    this.answers.set(key, answer)
    return unlessAborted(answer, signal)
  }
}
