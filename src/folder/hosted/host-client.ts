import type * as v from 'valibot'
import { type Bytes, bytesOf } from '#base/bytes'
import { randomHex } from '#base/crypto'
import { allowManyListeners } from '#base/turns'
import type { Clock } from '../../base/clock.js'
import { unlessAborted } from '../../base/concurrency.js'
import { BlogError, checkVersion } from '../../base/errors.js'
import { asFolderUrl, CONFIG_FILE, hasSecret } from '../../formats/config.js'
import { authorization, bodyHash, Hello, HOST_PREFIX, HOST_VERSION, isProven } from '../../formats/host.js'
import { validate } from '../../formats/parts/schema.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import type { Owner, Signer } from '../../swarm/chunks/signer.js'
import {
  fetchFromHost,
  HostRefusal,
  jsonIn,
  oddAnswer,
  type Read,
  type Request,
  whole,
} from './host-fetch.js'

const ATTEMPTS = 7
const FIRST_BACKOFF_MS = 60
/** The host passes questions on to the network, where "not found" can take a minute. */
const TIMEOUTS = 4
const REDIRECTS = 4
/** A smaller difference between two clocks may be only the time that the answer took. */
const SAME_TIME_MS = 10_000
const ASK_TIME_MS = 5000
const MAY_PASS = [0, 401, 429, 502, 503]

export interface HostSettings {
  /** Ends in a slash. */
  url: string
  blog?: Address
  /** The key of this author, or of any in the folder. */
  signer(owner?: Owner): Signer
  timeoutMs: number
  clock: Clock
  onGreeting?(hello: Hello): void
}

export interface HostRequest {
  owner?: Owner
  signal?: AbortSignal
  timeoutMs?: number
  maxBytes?: number
}

/** Signs an author's requests to a host, and tries again where that can help. It believes nothing that comes back. */
export class HostClient {
  /** It changes if the host has moved. */
  url: string
  /** How far this machine's clock is ahead of the host's. Never negative, or a host could have an embargo broken. */
  aheadMs = 0
  /** Asks for uploads to be taken beyond a full quota. */
  usesReserve = false
  private greeting?: Promise<Hello & { at: number }>
  private readonly closed = new AbortController()

  constructor(readonly settings: HostSettings) {
    this.url = settings.url
    allowManyListeners(this.closed.signal)
  }

  /** `read` may be called again, with another answer, if it fails. */
  async send<T>(route: string, body: Bytes, read: Read<T>, request: HostRequest = {}): Promise<T> {
    const { settings } = this
    const { owner, signal, maxBytes, timeoutMs = settings.timeoutMs * TIMEOUTS } = request
    for (let attempt = 1; ; attempt++) {
      try {
        this.greeting ??= this.greet()
        const { blog, run, time, at } = await unlessAborted(this.greeting, signal)
        // By the host's clock, so that the author's may be wrong.
        const fields = {
          run,
          time: time + Date.now() - at,
          nonce: randomHex(12),
          body: bodyHash(body),
        }
        const headers = {
          authorization: authorization(settings.signer(owner), blog, route, fields),
          // Most of what a command reads is media, which gzip only slows. A browser ignores this line.
          'accept-encoding': 'identity',
        }
        const post = { method: 'POST', headers, body: new Uint8Array(body), timeoutMs, maxBytes }
        return await this.fetch(
          { ...post, route: this.usesReserve ? `${route}?reserve` : route },
          read,
          signal,
        )
      } catch (error) {
        if (signal?.aborted) throw error
        const refusal = error instanceof HostRefusal ? error : undefined
        if (refusal?.status !== 429) this.greeting = undefined
        const mayPass = refusal && (MAY_PASS.includes(refusal.status) || refusal.movedTo)
        if (!mayPass || attempt === ATTEMPTS) throw error
      }
      await settings.clock.sleep(FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (0.5 + Math.random()))
    }
  }

  json<T extends v.GenericSchema>(route: string, body: object, schema: T, request?: HostRequest) {
    return this.send(route, bytesOf(JSON.stringify(body)), (parts) => this.parse(parts, schema), request)
  }

  odd(why: string): SwarmError {
    return new SwarmError('unreachable', oddAnswer(this.url, why))
  }

  /** Sets `aheadMs`, unless the host is slow or down. Says whether it has answered. */
  askTime(): Promise<boolean> {
    const greeting = this.greet(ASK_TIME_MS)
    return greeting.then(
      () => {
        this.greeting = greeting
        return true
      },
      (error) => (error instanceof BlogError ? false : Promise.reject(error)),
    )
  }

  /** Ends every request that is still open. */
  close(): void {
    this.closed.abort(new SwarmError('unreachable', 'the command has ended'))
  }

  private fetch<T>(
    request: Omit<Request, 'url' | 'clock' | 'signals'> & { url?: string },
    read: Read<T>,
    signal?: AbortSignal,
  ) {
    return fetchFromHost(
      { url: this.url, clock: this.settings.clock, signals: [signal, this.closed.signal], ...request },
      read,
    )
  }

  private async parse<T extends v.GenericSchema>(parts: AsyncIterable<Bytes>, schema: T) {
    const data = jsonIn(await whole(parts))
    checkVersion(`The host at ${this.url}`, data, HOST_VERSION)
    return validate(schema, data, (why) => this.odd(why))
  }

  private async greet(timeoutMs = this.settings.timeoutMs): Promise<Hello & { at: number }> {
    const { url, hello } = await this.find(this.url, timeoutMs)
    const { blog = hello.blog, clock, onGreeting } = this.settings
    if (hello.blog !== blog)
      throw new SwarmError(
        'unreachable',
        `${url} is the host of another blog (${hello.blog}), and not of ${blog}. Ask the admin for the right address.`,
      )
    const aheadMs = clock.now() - hello.time
    Object.assign(this, { url, aheadMs: aheadMs > SAME_TIME_MS ? aheadMs : 0 })
    onGreeting?.(hello)
    return { ...hello, at: Date.now() }
  }

  /** Follows permanent redirects. Anybody may come to own an old domain, so the new host has to prove its key. */
  private async find(url: string, timeoutMs: number, hops = 0): Promise<{ url: string; hello: Hello }> {
    const challenge = hops > 0 ? randomHex(16) : undefined
    const route = challenge ? `hello?challenge=${challenge}` : 'hello'
    const unfollowed = (to: string, why: string) =>
      new SwarmError(
        'unreachable',
        `${this.url} leads to ${to}, which ${why}. If the admin says that the blog has moved there, set "host" in ${CONFIG_FILE}.`,
      )
    try {
      const hello = await this.fetch({ url, route, timeoutMs }, (parts) => this.parse(parts, Hello))
      if (challenge && !(this.settings.blog && isProven(hello, challenge)))
        throw unfollowed(url, "does not prove to be this blog's host")
      return { url, hello }
    } catch (error) {
      const to = error instanceof HostRefusal && error.movedTo
      if (!to) throw error
      const [base = ''] = to.href.split(`/${HOST_PREFIX}`)
      if (!['https:', new URL(url).protocol].includes(to.protocol) || hasSecret(asFolderUrl(base)))
        throw unfollowed(to.origin, 'is not https')
      if (hops === REDIRECTS) throw unfollowed(to.origin, 'only leads on')
      return this.find(asFolderUrl(base), timeoutMs, hops + 1)
    }
  }
}
