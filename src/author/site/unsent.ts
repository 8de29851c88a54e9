/*
 * A post can be signed and not yet sent: the blog was local, or an upload was cut short. Its writer may since have
 * changed their mind, and the file is where that shows. So the plan is asked again before anything leaves the machine.
 */

import { join } from '#base/paths'
import { downloadTo } from '../../folder/download.js'
import { readListCopy } from '../../folder/identity.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Entry, Profile } from '../../formats/entry.js'
import { termsOf } from '../../formats/inbox/signed-post.js'
import { revisionOf, sameRevision } from '../../formats/journal.js'
import type { Step } from '../../plan/step.js'
import type { PublishedPosts } from '../../site/published.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { HandedNotes } from '../content/handed.js'
import { inheritanceOf } from '../sync/inheritance.js'
import { type PublishedSite, postsAt } from '../sync/published-site.js'
import type { Workspace } from '../sync/workspace.js'
import type { Recovery } from './collision.js'

/** The posts that are signed and not on the network, and the version that is. */
export class Unsent {
  private readonly live: PublishedPosts
  private names?: Promise<Set<string>>

  constructor(
    private readonly workspace: Workspace,
    readonly entries: Entry[],
    root?: Address,
    readonly profile?: Profile,
  ) {
    this.live = postsAt(workspace.session.swarm, root, workspace.folder.handle)
  }

  /** The revision of a post that is on Swarm, perhaps under an earlier slug. */
  async liveOf({ slug, formerly = [] }: Entry): Promise<Entry | undefined> {
    for (const name of [slug, ...formerly.toReversed()]) {
      const entry = await this.live.find(this.workspace.folder.handle, name)
      if (entry && (name === slug || entry.formerly?.[0] === formerly[0] || name === formerly[0]))
        return entry
    }
    return undefined
  }

  /** The slugs that readers have had. One that the admin has hidden is public through the list of authors. */
  sentNames(): Promise<Set<string>> {
    const { handle, blog } = this.workspace.folder
    const hidden = readListCopy(blog)?.authors.find((author) => author.handle === handle)?.hidden ?? []
    this.names ??= this.live
      .of(handle)
      .all()
      .then(
        (entries) =>
          new Set([...hidden, ...entries.flatMap(({ slug, formerly = [] }) => [slug, ...formerly])]),
      )
    return this.names
  }

  /** Says what is not sent. A text that is on no disk any more is written where no publish looks. */
  async report({ reason, hold, file }: Step, entry: Entry): Promise<void> {
    const { session, folder } = this.workspace
    if (hold)
      for (const problem of [reason, { kind: 'notSent', file: reason.file } as const])
        session.blog.warn(problem)
    else session.report(reason)
    for (const [path, ref] of file || session.dryRun ? [] : revisionOf({ ...entry, members: undefined }))
      await downloadTo(session.swarm, ref, join(session.blog.dir, '.blog', 'unsent', folder.handle, path))
  }
}

/** `undefined` if the session sends nothing, or nothing waits. */
export async function findUnsent(
  workspace: Workspace,
  feed: OwnFeed,
  { head }: PublishedSite,
  replays: Recovery['replays'],
): Promise<Unsent | undefined> {
  const { session } = workspace
  const { swarm } = session
  if (!session.uploader || !head || !(session.hasUnsent(feed) || session.displaced(feed))) return undefined
  const log = new FeedLog(swarm.store, feed)
  const since = async (root?: Address) => {
    const live = await readCatalogueHead(swarm, root)
    const { entries } = await compareCatalogues(swarm, live?.catalogue, head.catalogue)
    const replayed = [...replays.values()].filter((entry) => entry !== undefined)
    // What the lost key published is out already, whether or not its files are here, and so is what the inbox let out.
    const released =
      new HandedNotes(session.blog, feed.name).standing?.released.map((post) => termsOf(post).entry) ?? []
    const inherited = await inheritanceOf(session, feed, feed.name, { root, head: live })
    const isOut = (entry: Entry) =>
      [...(inherited?.entries ?? []), ...released].some((old) =>
        sameRevision(revisionOf(old), revisionOf(entry)),
      )
    const waiting = [...entries, ...replayed].filter((entry) => !isOut(entry))
    return new Unsent(
      workspace,
      waiting,
      live && root,
      live?.author.source ? live.author : (inherited?.head ?? live)?.author,
    )
  }
  return since(log.get(log.seen)?.root).catch((error) =>
    isFault(error, 'lost', 'invalid') ? since() : Promise.reject(error),
  )
}
