import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type Revision, sameRevision } from '../../formats/journal.js'
import type { ChunkSource } from '../../swarm/chunks/chunk.js'
import { sourceRefs } from '../content/attachments.js'
import type { ContentFolder } from '../content/content-folder.js'
import { restoreFile, THEIRS } from './restore.js'
import type { SyncState } from './sync-state.js'

export type Decision = 'publish' | 'behind' | 'conflict'

export interface Sides {
  key: string
  local: Revision
  /** The same with its comments, as Waggle 0.2 would have published it. */
  withComments?: Revision
  published?: Revision
  /** Whether the local version is one that the feed had earlier. Asked only when this machine has no base. */
  wasPublished?(): Promise<boolean>
}

const differing = (published: Revision, local: Revision) =>
  published.filter(
    ([path, ref]) => !local.some((file) => file[1] === ref && file[0].normalize() === path.normalize()),
  )

/** Who has changed a post: see sync-state.ts. */
export async function decide(state: SyncState, folder: ContentFolder, sides: Sides): Promise<Decision> {
  const { key, local, published } = sides
  const base = state.get(key)
  const matches = (other?: Revision) =>
    other && [local, sides.withComments].some((form) => sameRevision(form, other))
  if (matches(published)) return 'publish'
  if (matches(base?.version)) return 'behind'
  if (!published) return state.isBlank && (await sides.wasPublished?.()) ? 'behind' : 'publish'
  if (sameRevision(published, base?.version)) return 'publish'
  if (base?.shown && sameRevision(published, base.shown)) {
    // Deleting the other side's copies is how the author says that the conflict is settled.
    return published.some(([path]) => existsSync(join(folder.dir, path + THEIRS))) ? 'conflict' : 'publish'
  }
  if (base) return 'conflict'
  if (await sides.wasPublished?.()) return 'behind'
  return state.isFirstContact ? 'publish' : 'conflict'
}

/** Writes the published files beside the local ones, and says what to do about them. */
export async function keepBoth(
  source: ChunkSource,
  state: SyncState,
  folder: ContentFolder,
  sides: Sides,
): Promise<string> {
  const { key, local, published = [] } = sides
  const base = state.get(key)
  // If their version only lacks a file of ours, its text still serves as the thing to delete.
  const changed = differing(published, local)
  const theirs = changed.length > 0 ? changed : published.slice(0, 1)
  if (!sameRevision(base?.shown, published)) {
    for (const [path, ref] of theirs) await restoreFile(source, folder, path + THEIRS, ref)
    state.set(key, base?.version ?? [], published)
  }
  const copies = theirs.map(([path]) => folder.shown(path + THEIRS)).join(', ')
  return (
    `${folder.shown(local[0]?.[0] ?? '')} was changed both here and on Swarm, by another machine or a rollback. The published version is in ` +
    `${copies}. Merge it into yours, delete it, and publish again.`
  )
}

export function withComments(folder: ContentFolder, [own, ...files]: Revision): Revision | undefined {
  const whole = own && sourceRefs(folder, own[0])[1]
  return own && whole ? [[own[0], whole], ...files] : undefined
}
