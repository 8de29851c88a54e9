import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type * as BeeJs from '@ethersphere/bee-js'
import { unlessAborted } from '../../base/concurrency.js'
import { messageOf } from '../../base/errors.js'
import { SwarmError } from '../chunks/errors.js'
import { Endpoint } from './endpoint.js'
import { isPassing, OddAnswer, Refusal, reasonIn } from './refusal.js'

const require = createRequire(import.meta.url)
const ATTEMPTS = 6
const FIRST_BACKOFF_MS = 50
/** A question to the network is given this many timeouts, since "not found" can take a minute. */
const NETWORK_TIMEOUTS = 4
/** What a proxy says when the node behind it has not answered. */
const PROXY_SILENCE = [502, 504, 524]

/** Made once: an error's stack is slow to make, and nobody sees this one. */
const OVER = new Error('The question has been answered')

/** bee-js takes a quarter of a second to load, so it is loaded when a node is first spoken to. */
export const beeJs = (): typeof BeeJs => require('@ethersphere/bee-js')

/** A module that bee-js does not export. Safe because package.json pins its exact version. */
export function beeJsModule<T>(path: string): T {
  beeJs()
  return require(join(dirname(require.resolve('@ethersphere/bee-js')), path))
}

export type BeeCall<T> = (bee: BeeJs.Bee, options: BeeJs.BeeRequestOptions) => Promise<T>

export interface CallOptions {
  /** Ends the call, retries included. */
  signal?: AbortSignal
  /** Never repeat the request: it spends money. */
  once?: boolean
  timeoutMs?: number
  /** The share of the timeout that each unanswered attempt is given. By default a third, two thirds, then all of it. */
  shares?: number[]
  /** Which refusals are worth another attempt. By default 429 and 5xx. */
  retry?: (refusal: Refusal) => boolean
  /** Hears of each attempt that the node may still be working on. */
  onSilence?: () => void
}

/** Makes bee-js calls with a deadline, retries with backoff, and errors that name the node and the fix. */
export class BeeClient extends Endpoint {
  private instance?: BeeJs.Bee

  get bee(): BeeJs.Bee {
    this.instance ??= new (beeJs().Bee)(this.fullUrl)
    return this.instance
  }

  async call<T>(request: BeeCall<T>, options: CallOptions = {}): Promise<T> {
    const { signal, once, timeoutMs = this.timeoutMs, retry = isPassing } = options
    const { shares = once ? [1] : [1 / 3, 2 / 3, 1], onSilence } = options
    const { bee } = this
    for (let attempt = 1, silent = 0; ; attempt++) {
      signal?.throwIfAborted()
      const controller = new AbortController()
      const abort = () => controller.abort()
      const limitMs = timeoutMs * (shares[silent] as number)
      const cancel = this.clock.after(limitMs, abort)
      signal?.addEventListener('abort', abort)
      try {
        return await request(bee, { baseURL: bee.url, signal: controller.signal })
      } catch (cause) {
        signal?.throwIfAborted()
        const error = controller.signal.aborted ? this.silentFor(limitMs) : this.explain(cause)
        if (controller.signal.aborted) silent++
        if (!(error instanceof Refusal) || PROXY_SILENCE.includes(error.status)) onSilence?.()
        const exhausted = once || attempt === ATTEMPTS || silent === shares.length
        if (exhausted || (error instanceof Refusal && !retry(error))) throw error
      } finally {
        cancel()
        signal?.removeEventListener('abort', abort)
      }
      await this.clock.sleep(FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (0.5 + Math.random()))
    }
  }

  /**
   * For a question that the node passes on to the network. A slow answer cannot be told from a stuck connection, and
   * starting again would start the node's search again. So the question is repeated while the first is kept open.
   */
  ask<T>(request: BeeCall<T>, { signal, timeoutMs = this.timeoutMs }: CallOptions = {}): Promise<T> {
    if (signal?.aborted) return Promise.reject(signal.reason)
    const answered = new AbortController()
    const cancels: (() => void)[] = []
    const answer = new Promise<T>((resolve, reject) => {
      const attempt = () =>
        this.call(request, { signal: answered.signal, timeoutMs, shares: [NETWORK_TIMEOUTS] }).then(
          resolve,
          reject,
        )
      cancels.push(this.clock.after(timeoutMs / 3, attempt), this.clock.after(timeoutMs, attempt))
      void attempt()
    })
    return unlessAborted(answer, signal).finally(() => {
      for (const cancel of cancels) cancel()
      answered.abort(OVER)
    })
  }

  explain(cause: unknown): SwarmError {
    if (cause instanceof SwarmError) return cause
    const response = cause instanceof beeJs().BeeResponseError ? cause : undefined
    if (response?.status !== undefined && response.status >= 400) {
      return new Refusal(response.status, reasonIn(response.responseBody), this.url)
    }
    if (!response) return new OddAnswer(this.url, messageOf(cause))
    const why = messageOf(cause) || 'connection refused'
    return new SwarmError(
      'unreachable',
      `Cannot reach a Bee node at ${this.url} (${why}). Start it, or correct --bee, BEE_URL or "bee" in blog.config.json.`,
    )
  }
}
