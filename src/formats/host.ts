/** What an author and a host say to each other, and the link that introduces them. */

import * as v from 'valibot'
import { type Bytes, bytesOf, concat, viewOf } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { UsageError } from '../base/errors.js'
import { toHex, unhex } from '../base/hex.js'
import { isAuthorHandle } from '../post/names.js'
import { type Address, CHUNK_SIZE, SPAN_SIZE } from '../swarm/chunks/chunk.js'
import { type Owner, recoverOwner, type Signer } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FolderUrl, isHttpUrl } from './config.js'
import { homeFeedOf } from './feeds.js'
import { count, hexOf, line, Ref, text } from './parts/schema.js'

export const HOST_VERSION = 1
/** No path of a site begins with a dot, so this shadows no page. */
export const HOST_PREFIX = '.waggle/'
/** The most chunks that one request may send, or have stamped; signed ones among them; and chunks that it may ask for. */
export const PER_REQUEST = { sent: 256, signed: 32, asked: 64 }
export const STAMP_BYTES = 113

const Count = count(Number.MAX_SAFE_INTEGER)

/** `run` is new at each start of the host, so that no request outlives its memory of the ones that it has seen. */
export const Hello = v.object({
  version: v.literal(HOST_VERSION),
  blog: Ref,
  run: hexOf(16),
  time: Count,
  /** The blog's public address. */
  url: v.optional(FolderUrl),
  /** The admin key's signature of a challenge, if there was one. */
  proof: v.optional(hexOf(65)),
})
export type Hello = v.InferOutput<typeof Hello>

const proofText = (challenge: string) => bytesOf(`waggle-host-proof ${HOST_VERSION} ${challenge}`)

export const proofFor = (admin: Signer, challenge: string): string => toHex(admin.sign(proofText(challenge)))

/** Whether whoever has answered the challenge has the key that the blog's address comes from. */
export function isProven({ blog, proof }: Hello, challenge: string): boolean {
  const owner = proof && recoverOwner(proofText(challenge), unhex(proof))
  return !!owner && feedAddress(homeFeedOf(owner)) === blog
}

/** `batch` changes when the host's batch does, and is not its id. The rest of the counts are in chunks. */
export const Account = v.object({
  batch: Ref,
  days: v.number(),
  quota: Count,
  used: Count,
  reserve: v.optional(Count),
  /** Whose it is, for a device that has only the key. */
  handle: v.optional(text(isAuthorHandle, 'a handle')),
  name: v.optional(line(200)),
})
export type Account = v.InferOutput<typeof Account>

export const JoinBody = v.object({ token: hexOf(24), card: v.pipe(v.string(), v.maxLength(4000)) })
export const FeedBody = v.object({ owner: hexOf(20), topic: hexOf(32) })
export const LookupAnswer = v.object({
  index: v.optional(Count),
  /** The version that the host's batch has whole. */
  kept: v.optional(v.object({ index: Count, root: Ref })),
})
export const RetrievableBody = v.object({ address: Ref, timeoutMs: Count })
export const RetrievableAnswer = v.object({ retrievable: v.nullable(v.boolean()) })

export interface Invitation {
  /** Ends in a slash. */
  host: string
  blog: Address
  handle: string
  token: string
}

/** What follows the `#` is never sent by a browser, so it reaches no log. */
export const invitationLink = ({ host, blog, handle, token }: Invitation): string =>
  `${host}${HOST_PREFIX}join#${blog}.${handle}.${token}`

export const looksLikeInvitation = (text: string): boolean =>
  /\/\.waggle\/(?:join|studio\/?#[0-9a-f])/.test(text.replace(/\s/g, ''))

/** Mail and chat wrap a long line, and put it in brackets or before a full stop. A browser shows it as the studio's. */
export function parseInvitation(written: string): Invitation {
  const [, host = '', blog = '', handle = '', token = ''] =
    /(https?:\/\/.*\/)\.waggle\/(?:join|studio)\/?(?:#|%23)([0-9a-f]{64})\.([\w-]+)\.([0-9a-f]{48})(?![0-9a-f])/.exec(
      written.replace(/\s/g, ''),
    ) ?? []
  if (isHttpUrl(host) && isAuthorHandle(handle)) return { host, blog, handle, token }
  throw new UsageError(
    'The invitation link is damaged or cut short. Copy all of it, in quotes, or ask the admin for another.',
  )
}

/** What the `Authorization` header of a request says. `body` is the SHA-256 of the request's. */
export interface Credentials {
  owner: Owner
  run: string
  time: number
  nonce: string
  body: string
}

const signedText = (blog: Address, route: string, { run, time, nonce, body }: Credentials) =>
  bytesOf(`waggle-host ${HOST_VERSION} ${blog} ${route} ${run} ${time} ${nonce} ${body}`)

export const bodyHash = (body: Uint8Array): string => sha256Hex(body)

export function authorization(
  signer: Signer,
  blog: Address,
  route: string,
  fields: Omit<Credentials, 'owner'>,
): string {
  const { owner } = signer
  const signature = toHex(signer.sign(signedText(blog, route, { ...fields, owner })))
  return `Waggle ${[owner, fields.run, fields.time, fields.nonce, fields.body, signature].join('.')}`
}

/** Checking the signature takes milliseconds, so it is left for the caller to do last. */
export function parseAuthorization(
  header = '',
): (Credentials & { isSignedFor(blog: Address, route: string): boolean }) | undefined {
  const found =
    /^Waggle ([0-9a-f]{40})\.([0-9a-f]{32})\.(\d{1,15})\.([0-9a-f]{24})\.([0-9a-f]{64})\.([0-9a-f]{130})$/.exec(
      header,
    )
  if (!found) return undefined
  const [, owner = '', run = '', time, nonce = '', body = '', signature = ''] = found
  const fields = { owner, run, time: Number(time), nonce, body }
  return {
    ...fields,
    isSignedFor: (blog, route) => recoverOwner(signedText(blog, route, fields), unhex(signature)) === owner,
  }
}

/** Chunks travel as frames: a kind (1 byte), a number (1), the length of the data (2, big-endian), then the data. */
export const FRAME = { content: 0, signed: 1, absent: 2, failed: 3 } as const
export const MAX_FRAME_BYTES = 4 + 97 + SPAN_SIZE + CHUNK_SIZE

export interface Frame {
  kind: number
  /** In an answer, the place of the address that it is for. */
  number: number
  data: Bytes
}

export const frameOf = (kind: number, data: Bytes, number = 0): Bytes =>
  concat([Uint8Array.of(kind, number, data.length >> 8, data.length & 255), data])

/** The whole frames at the start of `bytes`, and what is left. */
export function splitFrames(bytes: Bytes): { frames: Frame[]; rest: Bytes } {
  const frames: Frame[] = []
  const view = viewOf(bytes)
  let at = 0
  while (at + 4 <= bytes.length && at + 4 + view.getUint16(at + 2) <= bytes.length) {
    const end = at + 4 + view.getUint16(at + 2)
    frames.push({
      kind: view.getUint8(at),
      number: view.getUint8(at + 1),
      data: bytes.subarray(at + 4, end),
    })
    at = end
  }
  return { frames, rest: bytes.subarray(at) }
}
