import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Entry, Profile } from '../../formats/entry.js'
import { PROFILE_KEY, revisionOf, revisionOfProfile, sameRevision } from '../../formats/journal.js'
import { marksOfEntry, readWithdrawn, type Withdrawal } from '../../formats/withdrawn.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { revisionSource } from '../members/decrypt.js'
import { type PublishedSite, postsAt } from '../sync/published-site.js'
import { keepBoth } from '../sync/restore.js'
import type { Withdrawals } from '../sync/withdrawals.js'
import type { Workspace } from '../sync/workspace.js'

/** What has to be done again because another machine's update has displaced one of ours. */
export interface Recovery {
  /** By slug. `undefined` is a removal. */
  replays: Map<string, Entry | undefined>
  profile?: Profile
}

/** What we changed in a displaced update is changed again, unless the other machine changed the same post. */
export async function recoverCollision(
  workspace: Workspace<OwnFeed>,
  published: PublishedSite,
  withdrawals: Withdrawals,
): Promise<Recovery> {
  const { session, feed, state } = workspace
  const [{ swarm }, handle] = [session, feed.name]
  const replays: Recovery['replays'] = new Map()
  const displaced = session.displaced(feed)
  if (!displaced) return { replays }
  const [base, ours] = [
    await readCatalogueHead(swarm, displaced.base),
    await readCatalogueHead(swarm, displaced.ours),
  ]
  if (!ours) return { replays }
  session.blog.reporter.warn(
    `Another machine wrote the same update of ${handle}'s feed. Its changes and yours are merged.`,
  )

  const { entries, gone } = await compareCatalogues(swarm, base?.catalogue, ours.catalogue)
  const changes = [
    ...entries.map((entry) => [entry.slug, entry] as const),
    ...gone.map((slug) => [slug, undefined] as const),
  ]
  const [before, now] = [postsAt(swarm, displaced.base, handle), postsAt(swarm, published.root, handle)]
  const earlier = new Set((await readWithdrawn(swarm, displaced.base)).map(({ at }) => at))
  const since = (all: Withdrawal[], entry: Entry) =>
    all.filter(
      ({ at, marks }) => !earlier.has(at) && marksOfEntry(entry).some((mark) => marks.includes(mark)),
    )
  const ourWithdrawals = await readWithdrawn(swarm, displaced.ours)
  for (const [slug, entry] of changes) {
    const current = await now.find(handle, slug)
    const [was, theirs] = [await before.find(handle, slug), current].map((post) => post && revisionOf(post))
    if (!theirs && entry && since(published.withdrawn, entry).length > 0) continue
    if (!theirs || sameRevision(was, theirs)) {
      replays.set(slug, entry)
      if (!entry && current) withdrawals.all.push(...since(ourWithdrawals, current))
    } else if (entry && !sameRevision(theirs, revisionOf(entry))) {
      state.set(slug, was ?? [])
      if (session.dryRun) continue
      const source = await revisionSource(session, published.head, current)
      const differing = theirs.filter((each) => !revisionOf(entry).some((own) => sameRevision([own], [each])))
      session.report(
        await keepBoth(workspace, source, {
          key: slug,
          path: entry.path,
          published: theirs,
          theirs: differing,
        }),
      )
    }
  }

  if (JSON.stringify(published.profile) === JSON.stringify(base?.author))
    return { replays, profile: ours.author }
  state.set(PROFILE_KEY, base && revisionOfProfile(base.author))
  return { replays }
}
