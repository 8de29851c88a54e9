/** The plan for a publish, as far as this machine can tell without a node. The studio and the schedule go by it. */

import type { Bytes } from '#base/bytes'
import { authorFeed } from '../../folder/own-feeds.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Entry } from '../../formats/entry.js'
import { readWithdrawn } from '../../formats/withdrawn.js'
import { pair } from '../../plan/pairs.js'
import { plan } from '../../plan/plan.js'
import type { Step } from '../../plan/step.js'
import { PathMap } from '../../post/paths.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Swarm } from '../../swarm/store/swarm.js'
import type { ContentFolder } from '../content/content-folder.js'
import { ScanCache } from '../content/scan-cache.js'
import { SyncState } from '../content/sync-state.js'
import { postsAt } from '../sync/published-site.js'
import { type GlanceOptions, glance, type Known } from './glance.js'

/** `live` is the post as readers see it, which lags behind `entry` while that, or its removal, is not sent. */
export type LocalStep = Step & { live?: Entry }

const versions = new Map<string, Known & { root?: Address }>()

/** A pull or an aggregation fetches the catalogue by its references, and leaves the paths to it on the network. */
async function postsByReference(swarm: Swarm, root?: Address): Promise<Entry[] | undefined> {
  const head = await readCatalogueHead(swarm, root)
  return head && (await compareCatalogues(swarm, undefined, head.catalogue)).entries
}

async function versionAt({ blog, handle }: ContentFolder, role: string, root?: Address): Promise<Known> {
  const key = `${blog.dir} ${handle} ${role}`
  const last = versions.get(key)
  if (last && last.root === root) return last
  const swarm = new Swarm({ store: blog.store })
  const published =
    (await postsAt(swarm, root, handle).of(handle).all().catch(unlessLost)) ??
    (await postsByReference(swarm, root).catch(unlessLost))
  const withdrawn = await readWithdrawn(swarm, root).catch(unlessLost)
  if (published && withdrawn) versions.set(key, { root, published, withdrawn })
  return { published: published ?? [], withdrawn: withdrawn ?? [] }
}

/** The author's latest version here, and by slug the posts that readers can see. */
export async function localVersions(
  folder: ContentFolder,
): Promise<{ latest: Known; live: Map<string, Entry> }> {
  const { blog, handle } = folder
  const log = new FeedLog(blog.store, authorFeed(blog, handle))
  const [head, sent] = [log.head(), blog.node ? log.get(log.seen) : log.head()]
  const latest = await versionAt(folder, 'latest', head?.root)
  const { published } = sent?.root === head?.root ? latest : await versionAt(folder, 'live', sent?.root)
  return { latest, live: new Map(published.map((entry) => [entry.slug, entry])) }
}

export async function localPlan(
  folder: ContentFolder,
  { insist, ...options }: GlanceOptions & { insist?: string } = {},
): Promise<LocalStep[]> {
  const { latest, live } = await localVersions(folder)
  const unsent = new Set(latest.published.flatMap(({ slug }) => (live.has(slug) ? [] : slug)))
  const state = new SyncState(folder.blog, folder.handle)
  const { view } = await glance(
    folder,
    state,
    { ...latest, unsent },
    { cache: new ScanCache(folder), ...options },
  )
  // Comparing a members-only post would take rendering it.
  for (const { file, entry } of view.published.some(({ members }) => members) ? pair(view).pairs : [])
    if (entry?.members && file.post?.membersOnly) file.refs = [...file.refs, entry.members.version]
  const staying = new Set(latest.published.flatMap(({ slug, formerly = [] }) => [slug, ...formerly]))
  const leaving = PathMap.of([...live.values()].filter(({ slug }) => !staying.has(slug)))
  return plan(view, { goal: 'publish', only: options.around, insist }).map((step) => {
    const names = [step.entry?.slug ?? step.slug, ...(step.entry?.formerly ?? [])]
    const seen = step.entry
      ? names.map((slug) => live.get(slug)).find(Boolean)
      : step.file && leaving.get(step.file.path)
    return { ...step, live: seen }
  })
}

/** With `bytes`, of the file as it would be if it were published with them. */
export const localStep = async (folder: ContentFolder, path: string, bytes?: Bytes): Promise<LocalStep> =>
  (await localPlan(folder, { around: [path], bytes, insist: bytes && path }))[0] as LocalStep
