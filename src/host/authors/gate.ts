/** Who may ask the host for anything. What is cheap to refuse is refused first. */

import { randomBytes } from 'node:crypto'
import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { isHex } from '../../base/hex.js'
import { homeFeedOf } from '../../formats/feeds.js'
import { bodyHash, type Hello, HOST_VERSION, parseAuthorization, proofFor } from '../../formats/host.js'
import type { NodeEnv } from '../../http/app.js'
import { HOST_LIMITS } from '../../http/host-limits.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import type { Owner, Signer } from '../../swarm/chunks/signer.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { Allowances } from './allowances.js'

export const refuse = (status: ContentfulStatusCode, message: string) =>
  new HTTPException(status, { message })

export const isLoopback = (address = ''): boolean => /^(?:::1$|(?:::ffff:)?127\.)/.test(address)

/**
 * A proxy on this machine is believed about whom it speaks for only if the admin says that it writes the header itself.
 * Some pass on what the client sent. The address is kept in memory alone.
 */
export function clientOf({ env: { incoming } }: Context<NodeEnv>, trustsProxy: boolean): string {
  const { remoteAddress } = incoming.socket
  const forwarded =
    trustsProxy && isLoopback(remoteAddress) ? String(incoming.headers['x-forwarded-for'] ?? '') : ''
  return forwarded.slice(forwarded.lastIndexOf(',') + 1).slice(-64) || (remoteAddress ?? '')
}

const tooMany = () => refuse(429, 'You are sending too many requests. Try again shortly.')

type Claimed = NonNullable<ReturnType<typeof parseAuthorization>>

export class Gate {
  private readonly run = randomBytes(16).toString('hex')
  private readonly allowances = new Allowances(HOST_LIMITS.burst, HOST_LIMITS.requestsPerSecond)
  /** In the order of their arrival, with the time from which each would be refused as too old. */
  private readonly nonces = new Map<string, number>()
  private readonly open = new Map<Owner, number>()

  private readonly blog: Address

  constructor(
    private readonly admin: Signer,
    private readonly trustsProxy: boolean,
  ) {
    this.blog = feedAddress(homeFeedOf(admin.owner))
  }

  hello(c: Context<NodeEnv>, url?: string): Hello {
    const asked = c.req.query('challenge')
    const challenge = asked && isHex(asked, 16) ? asked : undefined
    if (challenge && !this.allowances.spend(clientOf(c, this.trustsProxy))) throw tooMany()
    const proof = challenge && proofFor(this.admin, challenge)
    return { version: HOST_VERSION, blog: this.blog, run: this.run, time: Date.now(), url, proof }
  }

  claimed(c: Context<NodeEnv>): Claimed {
    const claimed = parseAuthorization(c.req.header('authorization'))
    if (!claimed) throw refuse(401, 'The request is not signed.')
    if (claimed.run !== this.run || Math.abs(Date.now() - claimed.time) > HOST_LIMITS.signedMs)
      throw refuse(401, 'The request is too old, or was made for another start of the host.')
    return claimed
  }

  /**
   * Checks that a request is its author's and new, and counts it against her. One that fails is counted against its
   * sender's address instead, and an address with too many of those is refused before the costly check.
   */
  admit(c: Context<NodeEnv>, claimed: Claimed, route: string): void {
    const { owner, nonce } = claimed
    const sender = `${clientOf(c, this.trustsProxy)} ${owner}`
    const failed = (refusal: HTTPException) => {
      this.allowances.spend(sender)
      return refusal
    }
    if (this.allowances.left(sender) < 1) throw tooMany()
    const open = this.open.get(owner) ?? 0
    if (open >= HOST_LIMITS.requestsAtOnce) throw refuse(429, 'You have too many requests under way.')
    const now = Date.now()
    for (const [old, until] of this.nonces) {
      if (until > now) break
      this.nonces.delete(old)
    }
    if (this.nonces.has(owner + nonce)) throw failed(refuse(401, 'The request has been made before.'))
    if (!claimed.isSignedFor(this.blog, route)) throw failed(refuse(401, 'The signature does not match.'))
    if (!this.allowances.spend(owner)) throw failed(tooMany())
    this.nonces.set(owner + nonce, now + 2 * HOST_LIMITS.signedMs)
    this.open.set(owner, open + 1)
    c.env.outgoing.once('close', () => this.open.set(owner, (this.open.get(owner) ?? 1) - 1))
  }
}

/** The body that was signed for. Its length is known, and checked, before any of it is read. */
export async function signedBody(c: Context<NodeEnv>, claimed: Claimed, limit: number): Promise<Buffer> {
  const length = Number(c.req.header('content-length'))
  if (Number.isNaN(length)) throw refuse(411, 'The request does not say how long it is.')
  if (length > limit) throw refuse(413, `The request is over ${limit} bytes long.`)
  const bytes = await c.req.arrayBuffer().catch(() => undefined)
  if (!bytes) throw refuse(400, 'The request is cut short.')
  const body = Buffer.from(bytes)
  if (bodyHash(body) !== claimed.body) throw refuse(401, 'The body is not the one that was signed.')
  return body
}
