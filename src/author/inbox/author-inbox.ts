/** An author's dealings with the inbox during one session. */

import { inboxOfAdmin } from '#folder/inbox/here'
import { instantOn } from '../../base/clock.js'
import { limiter } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { ownAddress } from '../../folder/address.js'
import { isSponsored } from '../../folder/hosted/sponsored-node.js'
import { askingHost, unlessNoInbox } from '../../folder/inbox/line.js'
import { isContributor } from '../../formats/author-list.js'
import type { Entry } from '../../formats/entry.js'
import type { Ask, OwnName, OwnPost, Standing } from '../../formats/inbox/calls.js'
import {
  refsOf,
  revisionMark,
  signerOf,
  signPost,
  standingTo,
  termsOf,
  withdrawalsOf,
} from '../../formats/inbox/signed-post.js'
import { revisionOf, sameRevision } from '../../formats/journal.js'
import type { Withdrawal } from '../../formats/withdrawn.js'
import { ADMIN, PAGES } from '../../post/names.js'
import type { ChunkSource } from '../../swarm/chunks/chunk.js'
import { Copier } from '../../swarm/delivery/copier.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { HandedNotes } from '../content/handed.js'
import { predecessors } from '../sync/inheritance.js'
import type { Workspace } from '../sync/workspace.js'
import { sendWhole } from './sending.js'

const POSTS_AT_ONCE = 3

/** An author who pays for herself publishes to her own site whatever her role, and the homepage does the waiting. */
async function lineFor(
  { session, feed }: Workspace<OwnFeed>,
  notes: HandedNotes,
): Promise<Ask<OwnName> | undefined> {
  const { blog, swarm } = session
  if (isSponsored(swarm.node)) return askingHost(swarm.node.host, feed.owner)
  if (!blog.keys.has(ADMIN)) return undefined
  const listed = await session.listed(({ owner }) => owner === feed.owner)
  return listed && (isContributor(listed) || notes.isExpecting) ? inboxOfAdmin(blog, feed.name) : undefined
}

export class AuthorInbox {
  private readonly inTurn = limiter(POSTS_AT_ONCE)
  private isStale = false

  private constructor(
    private readonly workspace: Workspace<OwnFeed>,
    private readonly ask: Ask<OwnName>,
    private readonly notes: HandedNotes,
    private standing: Standing,
  ) {}

  /** `undefined` if she has none. Failing to hear from it is an error, since her role decides where a post goes. */
  static async open(workspace: Workspace<OwnFeed>): Promise<AuthorInbox | undefined> {
    const { session, feed } = workspace
    const isOffline = session.blog.node && !session.swarm.node
    if (feed.name === PAGES || isOffline) return undefined
    const notes = new HandedNotes(session.blog, feed.name)
    const ask = await lineFor(workspace, notes)
    const standing = await ask?.('standing', {}).catch(unlessNoInbox)
    notes.standing = standing
    return ask && standing && new AuthorInbox(workspace, ask, notes, standing)
  }

  get isReviewed(): boolean {
    return this.standing.role === 'contributor'
  }

  get waitingCount(): number {
    return this.standing.posts.filter(
      ({ state, isOnSwarm }) => !isOnSwarm && ['review', 'cleared'].includes(state),
    ).length
  }

  /** What it has under a slug, or has sent back. */
  waiting(slug: string): OwnPost | undefined {
    return this.standing.posts.findLast(
      ({ entry, isOnSwarm, state }) => entry.slug === slug && !isOnSwarm && state !== 'out',
    )
  }

  /**
   * The posts that are on the blog and not yet on her own site, with their files brought into the store. Only what she has
   * signed, with this key or a lost one, is taken, so a host can put nothing else under her key.
   */
  async released(published: () => Promise<Entry[]>, withdrawn: Withdrawal[]): Promise<Entry[]> {
    const { session, feed } = this.workspace
    const [found, keys] = [[] as Entry[], [feed.owner, ...predecessors(session.blog, feed.name)]]
    for (const post of this.standing.released) {
      const terms = termsOf(post)
      if (terms.handle !== feed.name || !keys.includes(signerOf(post) ?? '')) continue
      if (standingTo(terms, await published(), withdrawn) !== 'behind') continue
      const copier = new Copier(session.swarm)
      for (const ref of refsOf(terms.entry)) await copier.file(ref)
      if (copier.lost.size === 0) found.push(terms.entry)
    }
    return found
  }

  /** Forgets each text that the journal has by now, or that neither waits nor has a file which could bring it back. */
  async tidy(find: (slug: string) => Promise<Entry | undefined>): Promise<void> {
    const { notes, workspace, standing } = this
    const released = standing.released.map(termsOf)
    // Her devices share their files, so each has had what any of them has handed in.
    for (const { at, entry } of workspace.session.blog.isSparse ? [...released, ...standing.posts] : [])
      if (workspace.folder.find(entry.path) && !notes.had.get(entry.slug))
        notes.note(entry.slug, { at, revision: revisionOf(entry) })
    for (const [slug, { revision }] of notes.had.entries()) {
      const entry = await find(slug)
      const isOut = entry && sameRevision(revisionOf(entry), revision)
      const waits = this.waiting(slug) || released.some((terms) => terms.entry.slug === slug)
      const mayComeBack = !workspace.session.blog.isSparse && workspace.folder.find(revision[0]?.[0] ?? '')
      if (isOut ? sameRevision(workspace.state.get(slug)?.version, revision) : !waits && !mayComeBack)
        notes.note(slug, undefined)
    }
  }

  /** This machine's file is that text, so an edit of it may replace it. */
  noteSeen({ at, entry }: Pick<OwnPost, 'at' | 'entry'>): void {
    this.notes.note(entry.slug, { at, revision: revisionOf(entry) })
  }

  /** `published` and `handed` are the texts that it replaces. */
  handIn(
    entry: Entry,
    chunks: ChunkSource,
    given: { due?: string; published?: Entry; handed?: OwnPost; withdrawn: Withdrawal[] },
  ): Promise<void> {
    const { session, feed } = this.workspace
    const { due, published, handed, withdrawn } = given
    const blog = ownAddress(session.blog)
    if (!blog) throw new BlogError('This folder does not know its blog\'s address. Run "blog pull" first.')
    // The one that waits may go out before this one arrives.
    const marks = [published, handed?.entry].flatMap((each) => (each ? revisionMark(each) : []))
    const at = [
      instantOn(session.blog.clock),
      handed ? new Date(Date.parse(handed.at) + 1).toISOString() : '',
    ].sort()[1] as string
    const post = signPost(feed.signer, {
      ...{ blog, handle: feed.name, at, due, entry },
      replaces: [...new Set([...marks, ...(handed?.replaces ?? [])])].slice(0, 50),
      withdrawn: withdrawalsOf(entry, withdrawn).slice(-1000),
    })
    this.isStale = true
    return this.inTurn(async () => {
      await sendWhole(this.ask, () => this.ask('hand', { post }), chunks, refsOf(entry))
      this.noteSeen({ at, entry })
    })
  }

  /** Says whether it was in time. */
  async recall({ id, entry }: OwnPost): Promise<boolean> {
    this.isStale = true
    const { isTooLate } = await this.inTurn(() => this.ask('recall', { id }))
    if (!isTooLate) this.notes.note(entry.slug, undefined)
    return !isTooLate
  }

  /** After changes, so that the studio shows them. */
  async settle(): Promise<void> {
    if (!this.isStale) return
    this.isStale = false
    this.standing = await this.ask('standing', {})
    this.notes.standing = this.standing
  }
}
