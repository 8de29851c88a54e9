import { type Clock, systemClock } from '../../base/clock.js'
import { SwarmError } from '../chunks/errors.js'

/** Where a node is, and how long it is waited for. */
export class Endpoint {
  /** The URL without credentials, for messages. */
  readonly url: string

  constructor(
    readonly fullUrl: string,
    readonly timeoutMs: number,
    readonly clock: Clock = systemClock,
  ) {
    const { origin, pathname } = new URL(fullUrl)
    this.url = (origin + pathname).replace(/\/$/, '')
  }

  silentFor(ms: number): SwarmError {
    return new SwarmError(
      'unreachable',
      `The Bee node at ${this.url} gave no answer in time (${Number((ms / 1000).toFixed(1))} s). It may be busy or badly ` +
        'connected: see "blog status", or raise "timeout" in blog.config.json.',
    )
  }
}
