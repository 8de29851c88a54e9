import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Context, Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { stream } from 'hono/streaming'
import type * as v from 'valibot'
import { readHead } from '../../admin/arrangements/locker-files.js'
import { QuotaError, Quotas } from '../../admin/arrangements/quotas.js'
import { hasLostKey, ReplacedKeyError } from '../../admin/authors.js'
import { adminAsking, authorAsking } from '../../admin/inbox/asker.js'
import { decidingCalls } from '../../admin/inbox/deciding-calls.js'
import { checkInvitation, InvitationError, redeemInvitation } from '../../admin/invitations.js'
import { mapLimited } from '../../base/concurrency.js'
import { isOutOfSpace, NewerFormatError, unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { ownCalls } from '../../folder/inbox/own-calls.js'
import { InboxError } from '../../folder/inbox/tray.js'
import type { Index } from '../../folder/inbox/whereabouts.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import type { Author } from '../../formats/author-list.js'
import { parseCard } from '../../formats/card.js'
import { topicOf } from '../../formats/feeds.js'
import {
  bodyHash,
  FeedBody,
  FRAME,
  type Frame,
  JoinBody,
  MAX_FRAME_BYTES,
  PER_REQUEST,
  RetrievableBody,
  splitFrames,
} from '../../formats/host.js'
import {
  type Answering,
  CALL_BYTES,
  type CallName,
  DECIDING_CALLS,
  type DecidingName,
  INBOX_CALLS,
  OWN_CALLS,
  type OwnName,
} from '../../formats/inbox/calls.js'
import { CommitBody, MAX_PARTS, PART_BYTES, PartBody, type Whoami } from '../../formats/locker.js'
import { parseJson } from '../../formats/parts/json-file.js'
import { validate } from '../../formats/parts/schema.js'
import type { NodeEnv } from '../../http/app.js'
import { DOWNLOAD } from '../../post/content-types.js'
import { TextError } from '../../post/text.js'
import { NoBatchError, NoRoomError } from '../../swarm/bee/postage.js'
import { type Address, CHUNK_SIZE, type Chunk, parseChunk } from '../../swarm/chunks/chunk.js'
import { isFault, SwarmError } from '../../swarm/chunks/errors.js'
import { type SignedChunk, signedAddress, verifySignedChunk } from '../../swarm/chunks/signed-chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import { streamParts } from './compressed-stream.js'
import { Gate, refuse, signedBody } from './gate.js'
import type { Lockers } from './lockers.js'
import { NODE_IS_DOWN, Sponsor } from './sponsor.js'

const JSON_BYTES = 8192
const COMMIT_BYTES = JSON_BYTES + 70 * MAX_PARTS
const TICK_MS = 20_000

function parsed<T extends v.GenericSchema>(schema: T, body: Buffer) {
  const malformed = (why: string) => refuse(400, `The request is malformed: ${why}.`)
  return validate(
    schema,
    unlessFaulty(() => parseJson(body, 'it')),
    malformed,
  )
}

const answered = <N extends CallName>(calls: Answering<N>, name: N, body: Buffer): Promise<object> =>
  calls[name](parsed(INBOX_CALLS[name].given, body)).catch((error) =>
    Promise.reject(
      isFault(error, 'invalid') || error instanceof TextError || error instanceof NewerFormatError
        ? refuse(400, `That cannot be read: ${error.message}.`)
        : error,
    ),
  )

const bytesAnswer = (c: Context<NodeEnv>, bytes: Uint8Array) =>
  c.body(new Uint8Array(bytes), 200, { 'content-type': DOWNLOAD })

function addressesIn(body: Buffer): Address[] {
  if (body.length % 32 !== 0) throw refuse(400, 'The request is not a list of addresses.')
  return body.toString('hex').match(/.{64}/g) ?? []
}

/** Each content chunk is given its own address, and each signed one has to be the author's. */
async function chunksIn(
  body: Buffer,
  { owner }: Author,
): Promise<{ content: Chunk[]; signed: SignedChunk[] }> {
  const { frames, rest } = splitFrames(body)
  const [content, signed] = [FRAME.content, FRAME.signed].map((kind) =>
    frames.filter((frame) => frame.kind === kind),
  ) as [Frame[], Frame[]]
  if (frames.length > PER_REQUEST.sent || signed.length > PER_REQUEST.signed)
    throw refuse(413, 'The request has too many chunks.')
  const chunks = content.flatMap(({ data }) => parseChunk(data) ?? [])
  if (rest.length > 0 || chunks.length + signed.length < frames.length)
    throw refuse(400, 'The request is not a list of chunks.')
  const verified = await mapLimited(signed, 1, async ({ data }) => {
    await nextTurn()
    const chunk = verifySignedChunk(data, signedAddress(data.subarray(0, 32), owner))
    if (!chunk) throw refuse(403, 'You can write only to feeds of your own key.')
    return chunk
  })
  return { content: chunks, signed: verified }
}

/** What authors ask of the host, below its prefix. `listed` gives the list of authors as it is this moment. */
export function authorRoutes(
  blog: Blog,
  listed: () => Promise<Index>,
  lockers: Lockers,
  trustsProxy: boolean,
) {
  const { home } = adminFeeds(blog)
  const [gate, sponsor] = [new Gate(home.signer, trustsProxy), new Sponsor(blog)]
  const app = new Hono<NodeEnv>()
  const owners = async () => [
    home.owner,
    ...(await listed()).authors.flatMap((author) =>
      [author, ...(author.former ?? [])].map(({ owner }) => owner),
    ),
  ]
  const mayUseReserve = (c: Context<NodeEnv>) => c.req.query('reserve') !== undefined

  async function authorOf(owner: Owner): Promise<Author> {
    const { authors, removed } = await listed()
    const author = authors.find((each) => each.owner === owner)
    if (author) return author
    const replaced = authors.find((each) => hasLostKey(each, owner))
    if (replaced) throw new ReplacedKeyError(replaced.handle)
    throw refuse(
      403,
      removed.some((each) => each.owner === owner)
        ? 'You have been removed from this blog. Your key and your posts stay yours: "blog push --bee <url>" moves them to a node of your own.'
        : 'This key is not that of an author of this blog. Ask the admin for an invitation.',
    )
  }

  async function unfrozen(owner: Owner): Promise<Author> {
    const author = await authorOf(owner)
    if (author.frozenAt === undefined) return author
    throw refuse(403, 'The admin has frozen your feed, so nothing of yours is taken for now.')
  }

  /** Her drafts stay hers when she is no longer an author. */
  async function presentOrFormer(owner: Owner): Promise<Whoami & { owner: Owner }> {
    const isListed = (await listed()).authors.some((each) => each.owner === owner)
    const kept = isListed ? undefined : readHead(blog.dir, owner)
    if (kept) return { owner, handle: kept.handle, name: kept.handle, isFormer: true }
    const { handle, name, topic } = await authorOf(owner)
    return { owner, handle, name, ...(topic !== topicOf(handle) && { topic }) }
  }

  /** Makes routes for the keys that `identify` does not refuse. */
  const routesFor =
    <T>(identify: (owner: Owner) => Promise<T>) =>
    (name: string, limit: number, handle: (c: Context<NodeEnv>, who: T, body: Buffer) => Promise<Response>) =>
      app.post(`/${name}`, async (c) => {
        const claimed = gate.claimed(c)
        await identify(claimed.owner)
        gate.admit(c, claimed, name)
        const body = await signedBody(c, claimed, limit)
        // A body can be sent slowly enough to outlast a removal.
        return handle(c, await identify(claimed.owner), body)
      })
  const [route, publishing, reading] = [routesFor(authorOf), routesFor(unfrozen), routesFor(presentOrFormer)]

  app.get('/hello', (c) => c.json(gate.hello(c, blog.config.url)))
  app.post('/join', async (c) => {
    const claimed = gate.claimed(c)
    const { token, card } = parsed(JoinBody, await signedBody(c, claimed, JSON_BYTES))
    blog.store.refresh()
    if (!unlessFaulty(() => parseCard(card))) throw refuse(400, 'The card is not valid.')
    checkInvitation(blog, token, card, claimed.owner)
    gate.admit(c, claimed, 'join')
    const { handle } = await redeemInvitation(blog, token, card, claimed.owner)
    blog.reporter.info(`${handle} has joined by invitation.`)
    return c.json({ admitted: true })
  })
  route('account', JSON_BYTES, async (c, author) => c.json(await sponsor.account(author)))
  route('lookup', JSON_BYTES, async (c, author, body) => {
    const feed = parsed(FeedBody, body)
    if (!(await owners()).includes(feed.owner)) throw refuse(403, "That is no part of this blog's feeds.")
    return c.json(await sponsor.lookup(author, feed))
  })
  route('retrievable', JSON_BYTES, async (c, author, body) => {
    const { address, timeoutMs } = parsed(RetrievableBody, body)
    return stream(c, async (out) => {
      // A large site takes minutes, and a proxy gives up on an answer that stays silent.
      const ticking = setInterval(() => void out.write(' '), TICK_MS)
      const retrievable = await sponsor
        .isRetrievable(author, address, timeoutMs)
        .finally(() => clearInterval(ticking))
      await out.write(JSON.stringify({ retrievable }))
    })
  })
  route('read', PER_REQUEST.asked * 32, async (c, author, body) => {
    const [addresses, ours] = [addressesIn(body), await owners()]
    return streamParts(
      c,
      addresses.map((address, number) => sponsor.read(author, ours, address, number)),
    )
  })
  publishing('write', PER_REQUEST.sent * MAX_FRAME_BYTES, async (c, author, body) => {
    const { content, signed } = await chunksIn(body, author)
    await sponsor.write(author, content, signed, mayUseReserve(c))
    return c.text(bodyHash(body))
  })
  publishing('stamps', PER_REQUEST.sent * 32, async (c, author, body) =>
    bytesAnswer(c, await sponsor.stamps(author, addressesIn(body), mayUseReserve(c))),
  )
  publishing('announce', MAX_FRAME_BYTES, async (c, author, body) => {
    await sponsor.announce(author, (await chunksIn(body, author)).signed)
    return c.text(bodyHash(body))
  })

  reading('whoami', JSON_BYTES, async (c, { owner: _, ...who }) => {
    const { title, lang, timezone, url, remoteImages } = blog.config
    return c.json({ ...who, settings: { title, lang, timezone, url, remoteImages } })
  })
  reading('locker/head', JSON_BYTES, async (c, who) => c.json(await lockers.of(who).head()))
  reading('locker/get', JSON_BYTES, async (c, who, body) => {
    const bytes = await lockers.of(who).get(parsed(PartBody, body).part)
    return bytes ? bytesAnswer(c, bytes) : c.json({ error: 'That part of your drafts is not here.' }, 404)
  })
  route('locker/put', PART_BYTES, async (c, author, body) => c.text(await lockers.of(author).put(body)))
  route('locker/commit', COMMIT_BYTES, async (c, author, body) =>
    c.json(await lockers.of(author).commit(parsed(CommitBody, body))),
  )

  for (const name of Object.keys(OWN_CALLS) as OwnName[])
    route(`inbox/${name}`, CALL_BYTES, async (c, author, body) => {
      const { quota, used } = new Quotas(blog).of(author.handle)
      const calls = ownCalls({
        blog,
        author,
        approved: async () => (await listed()).approved,
        room: (quota - used) * CHUNK_SIZE,
      })
      return c.json(await answered(calls, name, body))
    })
  const deciding = routesFor(async (owner) =>
    owner === home.owner ? adminAsking(blog) : authorAsking(await authorOf(owner)),
  )
  for (const name of Object.keys(DECIDING_CALLS) as DecidingName[])
    deciding(`inbox/${name}`, CALL_BYTES, async (c, asker, body) =>
      c.json(await answered(decidingCalls({ blog, asker, index: listed }), name, body)),
    )

  return app.onError((error, c) => {
    const { status, message } = asRefusal(error)
    if (status >= 500 && status !== 501)
      blog.reporter.warn(`A request to ${c.req.path} failed: ${error.message || message}`)
    // Whatever is left of the body is not read.
    return c.json({ error: message }, status, {
      connection: 'close',
      ...(status === 429 && { 'retry-after': '1' }),
    })
  })
}

function asRefusal(error: Error): HTTPException {
  if (error instanceof HTTPException) return error
  if (error instanceof InvitationError || error instanceof ReplacedKeyError) return refuse(403, error.message)
  if (error instanceof InboxError) return refuse(error.status, error.message)
  if (error instanceof QuotaError) return refuse(402, error.message)
  if (error instanceof NoRoomError)
    return refuse(
      507,
      'Its batch is full. Nothing of yours is lost. Tell the admin, who has to run "blog postage extend".',
    )
  if (error instanceof NoBatchError)
    return refuse(
      507,
      `The blog's postage ${error.hasExpired ? 'has expired' : 'has not been bought yet'}, so nothing can be published for now. The host still has your posts. ` +
        'Tell the admin, who has to run "blog postage buy" and "blog postage use".',
    )
  if (error instanceof SwarmError) return refuse(504, NODE_IS_DOWN)
  if (isOutOfSpace(error))
    return refuse(507, 'Its disk is full. Nothing of yours is lost. Tell the admin, and try again later.')
  return refuse(500, 'That failed. The admin finds the cause in its log.')
}
