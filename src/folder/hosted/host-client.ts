import { randomBytes } from 'node:crypto'
import { buffer } from 'node:stream/consumers'
import * as v from 'valibot'
import type { Clock } from '../../base/clock.js'
import { BlogError, checkVersion, messageOf } from '../../base/errors.js'
import { CONFIG_FILE } from '../../formats/config.js'
import {
  authorization,
  bodyHash,
  Hello,
  HOST_PREFIX,
  HOST_VERSION,
  MAX_FRAME_BYTES,
  PER_REQUEST,
} from '../../formats/host.js'
import { line, validate } from '../../formats/schema.js'
import { oneLine } from '../../post/text.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import type { Owner, Signer } from '../../swarm/chunks/signer.js'

const ATTEMPTS = 7
const FIRST_BACKOFF_MS = 60
/** The host passes questions on to the network, where "not found" can take a minute. */
const TIMEOUTS = 4
const MAX_ANSWER_BYTES = PER_REQUEST.asked * MAX_FRAME_BYTES

export interface HostSettings {
  /** Ends in a slash. */
  url: string
  blog?: Address
  /** The key of this author, or of any in the folder. */
  signer(owner?: Owner): Signer
  timeoutMs: number
  clock: Clock
}

export interface HostRequest {
  owner?: Owner
  signal?: AbortSignal
}

class HostRefusal extends SwarmError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super('unreachable', message)
  }
}

/** Signs an author's requests to a host, and tries again where that can help. It believes nothing that comes back. */
export class HostClient {
  private greeting?: Promise<Hello & { at: number }>

  constructor(readonly settings: HostSettings) {}

  get url(): string {
    return this.settings.url
  }

  /** `read` may be called again, with another answer, if it fails. */
  async send<T>(
    route: string,
    body: Buffer,
    read: (parts: AsyncIterable<Buffer>) => Promise<T>,
    { owner, signal }: HostRequest = {},
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        this.greeting ??= this.greet()
        const { blog, run, time, at } = await this.greeting
        // By the host's clock, so that the author's may be wrong.
        const fields = {
          run,
          time: time + Date.now() - at,
          nonce: randomBytes(12).toString('hex'),
          body: bodyHash(body),
        }
        const headers = { authorization: authorization(this.settings.signer(owner), blog, route, fields) }
        return await this.fetch(route, { method: 'POST', headers, body: new Uint8Array(body), signal }, read)
      } catch (error) {
        const status = error instanceof HostRefusal ? error.status : undefined
        if (status !== 429) this.greeting = undefined
        const mayPass = status === 0 || status === 401 || status === 429 || status === 502 || status === 503
        if (!mayPass || attempt === ATTEMPTS || signal?.aborted) throw error
      }
      await this.settings.clock.sleep(FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (0.5 + Math.random()))
    }
  }

  json<T extends v.GenericSchema>(route: string, body: object, schema: T, request?: HostRequest) {
    return this.send(route, Buffer.from(JSON.stringify(body)), (parts) => this.parse(parts, schema), request)
  }

  odd(why: string): SwarmError {
    return new SwarmError(
      'unreachable',
      `The answer of ${this.url} is not what a blog's host would send (${why}). Check "host" in ${CONFIG_FILE}, or the link.`,
    )
  }

  private async parse<T extends v.GenericSchema>(parts: AsyncIterable<Buffer>, schema: T) {
    const data = jsonIn(await buffer(parts))
    checkVersion(`The host at ${this.url}`, data, HOST_VERSION)
    return validate(schema, data, (why) => this.odd(why))
  }

  private async greet(): Promise<Hello & { at: number }> {
    const hello = await this.fetch('hello', {}, (parts) => this.parse(parts, Hello))
    const { blog = hello.blog } = this.settings
    if (hello.blog !== blog)
      throw new SwarmError(
        'unreachable',
        `${this.url} is the host of another blog (${hello.blog}), and not of ${blog}. Ask the admin for the right address.`,
      )
    return { ...hello, at: Date.now() }
  }

  private async fetch<T>(
    route: string,
    init: RequestInit,
    read: (parts: AsyncIterable<Buffer>) => Promise<T>,
  ): Promise<T> {
    const { url, timeoutMs, clock } = this.settings
    const over = new AbortController()
    const cancel = clock.after(timeoutMs * (init.body ? TIMEOUTS : 1), () => over.abort())
    try {
      const signal = AbortSignal.any([over.signal, ...(init.signal ? [init.signal] : [])])
      const response = await fetch(url + HOST_PREFIX + route, { ...init, signal, redirect: 'manual' })
      if (response.ok) return await read(this.limited(response))
      const reason = v.safeParse(
        v.object({ error: line(1000) }),
        jsonIn(await buffer(this.limited(response))),
      )
      // The proxy in front of it answers while it is down.
      if (!reason.success && [502, 503, 504].includes(response.status))
        throw new Error(`its proxy answers with status ${response.status}`)
      const moved = response.headers.get('location')
      throw new HostRefusal(
        response.status,
        reason.success
          ? `The host at ${url} says: ${reason.output.error}`
          : this.odd(`status ${response.status}${moved ? `, to ${oneLine(moved.slice(0, 200))}` : ''}`)
              .message,
      )
    } catch (error) {
      init.signal?.throwIfAborted()
      if (error instanceof BlogError) throw error
      const why = over.signal.aborted ? 'no answer in time' : messageOf((error as Error).cause ?? error)
      throw new HostRefusal(
        over.signal.aborted ? 504 : 0,
        `Cannot reach the blog's host at ${url} (${why}). Try again later, or ask the admin.`,
      )
    } finally {
      cancel()
    }
  }

  private async *limited({ body }: Response): AsyncGenerator<Buffer> {
    let size = 0
    for await (const part of body ?? []) {
      size += part.length
      if (size > MAX_ANSWER_BYTES) throw this.odd('it is too long')
      yield Buffer.from(part)
    }
  }
}

function jsonIn(bytes: Buffer): unknown {
  try {
    return JSON.parse(String(bytes))
  } catch {
    return undefined
  }
}
