import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type * as BeeJs from '@ethersphere/bee-js'
import { type Clock, systemClock } from '../../base/clock.js'
import { messageOf } from '../../base/errors.js'
import { SwarmError } from '../chunks/errors.js'

const require = createRequire(import.meta.url)
const ATTEMPTS = 6
const FIRST_BACKOFF_MS = 50
/** An attempt that gets no answer is given a third of the timeout, then two thirds, then all of it. */
const SILENT_ATTEMPTS = 3

/** bee-js takes a quarter of a second to load, so it is loaded when a node is first spoken to. */
export const beeJs = (): typeof BeeJs => require('@ethersphere/bee-js')

/** A module that bee-js does not export. Safe because package.json pins its exact version. */
export function beeJsModule<T>(path: string): T {
  beeJs()
  return require(join(dirname(require.resolve('@ethersphere/bee-js')), path))
}

/** The node answered, and the answer was an error. */
export class Refusal extends SwarmError {
  constructor(
    readonly status: number,
    /** Bee's own words. Empty if the answer did not look like Bee's. */
    readonly reason: string,
    url: string,
  ) {
    super(
      'unreachable',
      `The Bee node at ${url} answered ${status} ${reason}`.trim().concat(hintFor(status, reason)),
    )
  }
}

function hintFor(status: number, reason: string): string {
  if (status === 402) return '. The batch is full: run "blog postage extend --size <size>".'
  if (/batch/.test(reason)) return '. Choose a usable batch from "blog postage list".'
  if (reason === 'chunk write error') return '. Its batch may be full: see "blog status".'
  if (status === 503) return '. It is probably still starting: try again in a few minutes.'
  if (reason === '')
    return '. Check that this is the address of a Bee API (--bee, BEE_URL or "bee" in the config).'
  return '. Check the node with "blog status", then run the command again.'
}

export const isRefusal = (error: unknown, status: number, reason?: string): error is Refusal =>
  error instanceof Refusal && error.status === status && (reason === undefined || error.reason === reason)

export interface CallOptions {
  /** Ends the call, retries included. */
  signal?: AbortSignal
  /** Never repeat the request: it spends money. */
  once?: boolean
  timeoutMs?: number
  /** Which refusals are worth another attempt. By default 429 and 5xx. */
  retry?: (refusal: Refusal) => boolean
}

export const isPassing = ({ status }: Refusal): boolean => status >= 500 || status === 429

/** Makes bee-js calls with a deadline, retries with backoff, and errors that name the node and the fix. */
export class BeeClient {
  /** The URL without credentials, for messages. */
  readonly url: string
  private instance?: BeeJs.Bee

  constructor(
    readonly fullUrl: string,
    readonly timeoutMs: number,
    readonly clock: Clock = systemClock,
  ) {
    const { origin, pathname } = new URL(fullUrl)
    this.url = (origin + pathname).replace(/\/$/, '')
  }

  get bee(): BeeJs.Bee {
    this.instance ??= new (beeJs().Bee)(this.fullUrl)
    return this.instance
  }

  async call<T>(
    request: (bee: BeeJs.Bee, options: BeeJs.BeeRequestOptions) => Promise<T>,
    { signal, once, timeoutMs = this.timeoutMs, retry = isPassing }: CallOptions = {},
  ): Promise<T> {
    const { bee } = this
    for (let attempt = 1, silent = 0; ; attempt++) {
      signal?.throwIfAborted()
      const controller = new AbortController()
      const abort = () => controller.abort()
      const timer = setTimeout(abort, once ? timeoutMs : (timeoutMs * (silent + 1)) / SILENT_ATTEMPTS)
      signal?.addEventListener('abort', abort)
      try {
        return await request(bee, { baseURL: bee.url, signal: controller.signal })
      } catch (cause) {
        signal?.throwIfAborted()
        const error = this.explain(cause, controller.signal.aborted)
        if (controller.signal.aborted) silent++
        const exhausted = once || attempt === ATTEMPTS || silent === SILENT_ATTEMPTS
        if (exhausted || (error instanceof Refusal && !retry(error))) throw error
      } finally {
        clearTimeout(timer)
        signal?.removeEventListener('abort', abort)
      }
      await this.clock.sleep(FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (0.5 + Math.random()))
    }
  }

  explain(cause: unknown, timedOut = false): SwarmError {
    if (cause instanceof SwarmError) return cause
    const response = cause instanceof beeJs().BeeResponseError ? cause : undefined
    if (!timedOut && response?.status !== undefined && response.status >= 400) {
      return new Refusal(response.status, reasonIn(response.responseBody), this.url)
    }
    if (!timedOut && !response) {
      const message = `The answer of ${this.url} is not what Bee would send (${messageOf(cause).slice(0, 200)})`
      return new SwarmError('unreachable', message + hintFor(200, ''))
    }
    const why = timedOut ? 'no answer in time' : messageOf(cause) || 'connection refused'
    return new SwarmError(
      'unreachable',
      `Cannot reach a Bee node at ${this.url} (${why}). Start it, or correct --bee, BEE_URL or "bee" in blog.config.json.`,
    )
  }
}

function reasonIn(body: unknown): string {
  try {
    const binary = body instanceof Uint8Array || body instanceof ArrayBuffer
    const { message } = binary ? JSON.parse(new TextDecoder().decode(body)) : body
    return typeof message === 'string' ? message.slice(0, 200) : ''
  } catch {
    return ''
  }
}
