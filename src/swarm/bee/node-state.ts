import { BlogError } from '../../base/errors.js'
import { SwarmError } from '../chunks/errors.js'
import type { Endpoint } from './endpoint.js'
import { cannotUpload } from './refusal.js'

/** How long an answer about the node is believed. A watcher outlives many connections. */
const FRESH_MS = 5000

/** What a node says of itself. A public gateway says nothing. */
export interface Facts {
  /** `full`, `light` or `ultra-light`, or `dev` for one that is its own whole network, as `blog serve` is. */
  mode?: string
  peers?: number
  /** Only full nodes store chunks. */
  fullPeers?: number
}

/** Whether nothing that is sent to the node goes further, and nothing that it fails to find is known to be missing. */
export const isCutOff = ({ mode = 'dev', peers, fullPeers }: Facts): boolean =>
  fullPeers === 0 && (mode !== 'dev' || peers !== 0)

/** What a node can do at the moment. */
export class NodeState {
  private last?: { at: number; facts: Promise<Facts> }

  constructor(
    private readonly client: Endpoint,
    private readonly ask: () => Promise<Facts>,
  ) {}

  /** `maxAgeMs` is how old an earlier answer may be. */
  facts(maxAgeMs = FRESH_MS): Promise<Facts> {
    const now = this.client.clock.now()
    if (!this.last || now - this.last.at >= maxAgeMs) this.last = { at: now, facts: this.ask() }
    return this.last.facts
  }

  /** Whether the node has a network behind it, which can be slow to show what it holds. */
  async isNetworked(): Promise<boolean> {
    const { mode, peers } = await this.facts()
    return mode !== 'dev' || !!peers
  }

  async requirePeers(maxAgeMs?: number): Promise<void> {
    const facts = await this.facts(maxAgeMs)
    if (isCutOff(facts)) throw this.cutOff(facts)
  }

  async requireUploads(): Promise<void> {
    if ((await this.facts()).mode === 'ultra-light') throw new BlogError(cannotUpload(this.client.url))
  }

  cutOff({ peers }: Facts): SwarmError {
    const has = peers ? `has no full peers, only ${peers} light ones, which store nothing` : 'has no peers'
    return new SwarmError(
      'unreachable',
      `The Bee node at ${this.client.url} ${has}, so the network is unreachable. Check its connection and its bootnodes, ` +
        'or wait until it has connected.',
    )
  }
}
