/** Who may ask the host for anything. What is cheap to refuse is refused first. */

import { randomBytes } from 'node:crypto'
import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { LRUCache } from 'lru-cache'
import { bodyHash, type Hello, HOST_VERSION, parseAuthorization } from '../../formats/host.js'
import type { NodeEnv } from '../../http/app.js'
import { HOST_LIMITS } from '../../http/host-limits.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'

export const refuse = (status: ContentfulStatusCode, message: string) =>
  new HTTPException(status, { message })

export const isLoopback = (address = ''): boolean => /^(?:::1$|(?:::ffff:)?127\.)/.test(address)

/** Only a proxy on this machine is believed about whom it speaks for. The address is kept in memory alone. */
function clientOf({ env: { incoming } }: Context<NodeEnv>): string {
  const { remoteAddress } = incoming.socket
  const forwarded = isLoopback(remoteAddress) ? String(incoming.headers['x-forwarded-for'] ?? '') : ''
  return forwarded.slice(forwarded.lastIndexOf(',') + 1).slice(-64) || (remoteAddress ?? '')
}

type Claimed = NonNullable<ReturnType<typeof parseAuthorization>>

export class Gate {
  private readonly run = randomBytes(16).toString('hex')
  private readonly allowances = new LRUCache<string, { left: number; at: number }>({ max: 20_000 })
  /** In the order of their arrival, with the time from which each would be refused as too old. */
  private readonly nonces = new Map<string, number>()
  private readonly open = new Map<Owner, number>()

  constructor(private readonly blog: Address) {}

  hello(): Hello {
    return { version: HOST_VERSION, blog: this.blog, run: this.run, time: Date.now() }
  }

  claimed(c: Context<NodeEnv>): Claimed {
    const claimed = parseAuthorization(c.req.header('authorization'))
    if (!claimed) throw refuse(401, 'The request is not signed.')
    if (claimed.run !== this.run || Math.abs(Date.now() - claimed.time) > HOST_LIMITS.signedMs)
      throw refuse(401, 'The request is too old, or was made for another start of the host.')
    return claimed
  }

  /** Counts a request against whoever it says it is from, and checks that it is theirs and new. */
  admit(c: Context<NodeEnv>, claimed: Claimed, route: string): void {
    const { owner, nonce } = claimed
    this.spend(`${clientOf(c)} ${owner}`)
    const open = this.open.get(owner) ?? 0
    if (open >= HOST_LIMITS.requestsAtOnce) throw refuse(429, 'You have too many requests under way.')
    const now = Date.now()
    for (const [old, until] of this.nonces) {
      if (until > now) break
      this.nonces.delete(old)
    }
    if (this.nonces.has(owner + nonce)) throw refuse(401, 'The request has been made before.')
    if (!claimed.isSignedFor(this.blog, route)) throw refuse(401, 'The signature does not match.')
    this.nonces.set(owner + nonce, now + 2 * HOST_LIMITS.signedMs)
    this.open.set(owner, open + 1)
    c.env.outgoing.once('close', () => this.open.set(owner, (this.open.get(owner) ?? 1) - 1))
  }

  private spend(key: string): void {
    const { burst, requestsPerSecond } = HOST_LIMITS
    const at = Date.now()
    const before = this.allowances.get(key)
    const left = before ? Math.min(burst, before.left + ((at - before.at) * requestsPerSecond) / 1000) : burst
    if (left < 1) throw refuse(429, 'You are sending too many requests. Try again shortly.')
    this.allowances.set(key, { left: left - 1, at })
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
