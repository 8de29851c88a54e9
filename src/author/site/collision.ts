import { instantOn } from '../../base/clock.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Entry, Profile } from '../../formats/entry.js'
import { PROFILE_KEY, revisionOf, revisionOfProfile, sameRevision } from '../../formats/journal.js'
import { revisionSource } from '../members/decrypt.js'
import { keepBoth } from '../sync/merge.js'
import type { Withdrawals } from '../sync/withdrawals.js'
import { type PublishedSite, postsAt } from './published-site.js'
import type { Workspace } from './workspace.js'

/** What has to be done again because another machine's update has displaced one of ours. */
export interface Recovery {
  /** By slug. `undefined` is a removal. */
  replays: Map<string, Entry | undefined>
  profile?: Profile
}

/** What we changed in a displaced update is changed again, unless the other machine changed the same post. */
export async function recoverCollision(
  workspace: Workspace,
  published: PublishedSite,
  withdrawals: Withdrawals,
): Promise<Recovery> {
  const { session, feed, folder, state } = workspace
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
  for (const [slug, entry] of changes) {
    const current = await now.find(handle, slug)
    const [was, theirs] = [await before.find(handle, slug), current].map((post) => post && revisionOf(post))
    if (!theirs && entry && withdrawals.forbids(entry)) continue
    if (!theirs || sameRevision(was, theirs)) {
      replays.set(slug, entry)
      if (!entry && current) withdrawals.add(current, instantOn(session.blog.clock), true)
    } else if (entry && !sameRevision(theirs, revisionOf(entry))) {
      state.set(slug, was ?? [])
      if (session.dryRun) continue
      const source = await revisionSource(session, published.head, current)
      session.problems.push(
        await keepBoth(source, state, folder, { key: slug, local: revisionOf(entry), published: theirs }),
      )
    }
  }

  if (JSON.stringify(published.profile) === JSON.stringify(base?.author))
    return { replays, profile: ours.author }
  state.set(PROFILE_KEY, base && revisionOfProfile(base.author))
  return { replays }
}
