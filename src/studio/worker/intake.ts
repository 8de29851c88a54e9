/** Brings what another device has put in the locker into this one's folder. No text is lost by it. */

import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import { posix } from '#base/paths'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { SyncState } from '../../author/content/sync-state.js'
import { hashOf } from '../../author/content/unfinished.js'
import type { LockedFile } from '../../formats/disk/locker-index.js'
import { sameRevision } from '../../formats/journal.js'
import { isThere } from '../desk/files/disk.js'
import { noteMove, whereNow } from '../desk/files/record.js'
import { SavedTexts } from '../desk/files/saved-texts.js'
import { writeConflictCopy } from '../desk/saving.js'
import { roleOf } from './belongings.js'
import { amendErrand } from './errands.js'
import { markOf, placeOf } from './marks.js'
import { merge, type Outcome } from './merge.js'

type Base = LockedFile['base']

export interface Change {
  path: string
  there?: LockedFile
  agreed?: LockedFile
  /** With '' for a deletion. */
  offered?: string[]
  /** The path that another device has given the post. */
  movedTo?: string
}

/** By a post's path and the hash that its editor knows, the copy that the text is in now, and where the other text is. */
export const diverted = new Map<string, { copy: string; theirs: string }>()

/** The revision of each published post that this device has, by the path of its text in the blog's folder. */
export function basesIn(folder: ContentFolder): Map<string, Base> {
  const state = new SyncState(folder.blog, folder.handle)
  return new Map(
    state.slugs().flatMap((slug) => {
      const version = state.get(slug)?.version ?? []
      return version[0] ? [[folder.shown(version[0][0]), { slug, version }] as const] : []
    }),
  )
}

export const sameBase = (a: Base, b: Base): boolean =>
  a?.slug === b?.slug && sameRevision(a?.version, b?.version)

export class Intake {
  private readonly bases: Map<string, Base>

  constructor(private readonly folder: ContentFolder) {
    this.bases = basesIn(folder)
  }

  private inner(path: string): string {
    return path.slice(this.folder.shown('').length)
  }

  outcomeOf({ path, there, agreed, offered }: Change): Outcome {
    const [here, isText] = [markOf(path), roleOf(this.folder, path) === 'text']
    const earlier = isText && here ? SavedTexts.of(this.folder, this.inner(path)).list() : []
    return merge({
      ...{ here: here?.hash, there: there?.hash, agreed: agreed?.hash, offered },
      isCopy: !isText || this.bases.get(path)?.version[0]?.[1] === here?.ref,
      isEarlier: earlier.some(({ hash }) => there?.hash.startsWith(hash)),
    })
  }

  /** `bytes` are needed if the outcome is `take` or `both`. It does not wait, so that no save comes in between. */
  apply(change: Change, outcome: Outcome, bytes?: Bytes): void {
    const { path, there, agreed } = change
    const role = roleOf(this.folder, path)
    if (role === 'text' && this.followRename(change, outcome, bytes)) return
    if (outcome === 'remove' && role !== 'version') disk.remove(placeOf(path))
    if (outcome === 'remove' && role === 'version') this.removeVersion(path)
    if (there && bytes && (outcome === 'take' || outcome === 'both')) {
      const mine = role === 'text' && disk.exists(placeOf(path)) ? disk.read(placeOf(path)) : undefined
      if (role === 'file' && outcome === 'both') this.folder.moveToTrash(this.inner(path))
      disk.replace(placeOf(path), bytes, there.savedAt)
      // Afterwards, or a file that is itself a conflict copy would be taken for the copy that keeps its text.
      if (mine) this.keep(this.inner(path), mine, bytes, outcome)
    }
    const isNews = outcome !== 'stay' || !sameBase(there?.base, agreed?.base)
    if (role === 'text' && there && there.hash === markOf(path)?.hash && isNews)
      this.setBase(there.base, agreed?.base)
  }

  /** A post that one device has renamed and another has edited is one post with a conflict. Says whether it was that. */
  private followRename(
    { path, there, agreed, offered, movedTo }: Change,
    outcome: Outcome,
    bytes?: Bytes,
  ): boolean {
    const [{ folder }, inner] = [this, this.inner(path)]
    const now = whereNow(folder, inner)
    if (there?.hash !== agreed?.hash && !offered?.includes(there?.hash ?? ''))
      amendErrand(now, { isOvertaken: true })
    if (agreed && bytes && outcome === 'take' && now !== inner) {
      writeConflictCopy(folder, now, bytes)
      return true
    }
    if (!movedTo) return false
    if (outcome === 'stay' && isThere(folder, inner)) {
      this.divert(inner, movedTo, disk.read(placeOf(path)))
      disk.remove(placeOf(path))
    }
    if (outcome === 'remove' || !isThere(folder, inner)) noteMove(folder, inner, movedTo)
    return false
  }

  private divert(path: string, theirs: string, mine: Bytes): void {
    diverted.set(`${hashOf(mine)} ${path}`, { copy: writeConflictCopy(this.folder, theirs, mine), theirs })
  }

  private keep(path: string, mine: Bytes, theirs: Bytes, outcome: Outcome): void {
    if (outcome === 'both') this.divert(path, path, mine)
    else SavedTexts.of(this.folder, path).noteEdit(mine, theirs)
  }

  /** One version leaves the locker as newer ones come, and stays here. All go if their post was renamed or destroyed. */
  private removeVersion(path: string): void {
    const texts = SavedTexts.describedBy(this.folder, path)
    const { path: post = '', trashed } = texts?.owner ?? {}
    const owner = trashed ? posix.join('.blog/trash', this.folder.handle, trashed) : this.folder.shown(post)
    if (texts && !disk.exists(placeOf(owner)) && !this.bases.has(owner)) texts.forget()
  }

  private setBase(base: Base, before: Base): void {
    const state = new SyncState(this.folder.blog, this.folder.handle)
    if (before && before.slug !== base?.slug) state.set(before.slug, undefined)
    if (base) state.set(base.slug, base.version)
    this.folder.blog.store.transaction(() => state.save())
  }
}
