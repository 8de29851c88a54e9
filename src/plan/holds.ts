/** The holds that depend on more than a file's own text and name: on the time, other files, the studio and the feed. */

import { writeDate } from '../post/dates.js'
import { type PathKey, PathMap, pathKey, samePath } from '../post/paths.js'
import { byFamily, familyOf } from '../post/source/file-name.js'
import { type Hold, sign } from '../post/source/hold.js'
import type { Pair } from './pairs.js'
import { type FileFacts, type PostFacts, shownPath, type View } from './view.js'

const COPY_SUFFIX =
  /(?: ?\(\d+\)| \d+|(?: -)? \(?(?:copy|kopie|copie|copia)(?: \d+)?\)?|-(?:DESKTOP|LAPTOP)-\w+|-[\w’' -]*MacBook[\w -]*)(?=(?:\/index)?\.\w+$)/i

/** `a.md` for `a 2.md` or `a - Copy.md`, as file managers, iCloud and OneDrive name a copy. */
export const copiedFrom = (path: string): string => path.replace(COPY_SUFFIX, '')

export class Holds {
  private readonly byPath: PathMap<FileFacts>
  private readonly withdrawals = new Map<string, View['withdrawn']>()
  private families?: Map<PathKey, Pair[]>

  /** The file at `insisted` was named by its writer, which ends an unfinished edit and overrules a withdrawal. */
  constructor(
    private readonly view: View,
    private readonly pairs: Pair[],
    private readonly insisted?: string,
  ) {
    this.byPath = PathMap.of(view.files)
    for (const withdrawal of view.withdrawn)
      for (const mark of withdrawal.marks)
        this.withdrawals.set(mark, [...(this.withdrawals.get(mark) ?? []), withdrawal])
  }

  on(pair: Pair): Hold | undefined {
    if (!this.isUnfinished(pair)) {
      const own = this.own(pair)
      if (own && own.kind !== 'scheduled') return own
      // A scheduled post may be handed to a host, so whatever would hold it at its time holds it now.
      const inherited = this.asTranslation(pair)
      return inherited?.kind === 'sign' ? inherited : (own ?? inherited)
    }
    return {
      kind: 'unfinished',
      isPublic: this.isPublic(pair),
      reason: { kind: 'unfinished', values: this.named(pair) },
    }
  }

  /** The instant before which a post stays local. A translation waits for its original too. */
  dueOf(pair: Pair): string | undefined {
    const dates = [pair, ...this.originalsOf(pair)].flatMap(({ file }) => file.post?.due?.date ?? [])
    return dates.sort().at(-1)
  }

  /** The latest withdrawal of this post. One that has been published again is known only by the very text that went. */
  withdrawalOf({ file: { marks, refs, post }, entry }: Pair): View['withdrawn'][number] | undefined {
    const isAsPublished = entry && refs.includes(entry.source)
    if (!marks || (isAsPublished && post?.slug === entry.slug)) return undefined
    const [slugMark = ''] = marks.names
    return (
      [...marks.text, ...(!entry ? marks.names : isAsPublished ? marks.names.slice(1) : [])]
        .flatMap((mark) => this.withdrawals.get(mark) ?? [])
        // A file that looks like a renamed post may be its twin, which was unpublished under this very slug.
        .filter((withdrawal) => !isAsPublished || withdrawal.marks.includes(slugMark))
        .sort((a, b) => (a.at < b.at ? -1 : 1))
        .at(-1)
    )
  }

  /** Whether a file is from before its post was unpublished. `blog unpublish` marks the file that it leaves. */
  isOldCopy(pair: Pair): boolean {
    const [withdrawal, { path, post, marks }] = [this.withdrawalOf(pair), pair.file]
    if (!withdrawal || withdrawal.mayReturn || !post || path === this.insisted) return false
    // One that was cancelled while it was scheduled has a later date too, and is known by that and its title.
    const isLater =
      post.date && post.date > withdrawal.at && !withdrawal.marks.includes(marks?.names[1] ?? '')
    return post.withdrawn !== withdrawal.at && !isLater
  }

  private named({ file, entry }: Pair) {
    return { handle: this.view.handle, title: file.post?.title ?? entry?.title ?? file.path }
  }

  /** What holds a file back even once its edit is finished. */
  private own(pair: Pair): Hold | undefined {
    const { path, post } = pair.file
    const { now } = this.view
    if (!post || post.hold) return post?.hold
    if (post.expiry && (post.expiry.date <= now || post.expiry.date <= (post.due?.date ?? now)))
      return sign({ kind: 'expired' }, post.expiry.line)
    const day = this.isOldCopy(pair) && this.withdrawalOf(pair)?.at.slice(0, 10)
    return (
      this.asCopy(path, post) ??
      (day ? sign({ kind: 'oldCopy', values: { ...this.named(pair), day } }) : this.until(post.due))
    )
  }

  private isUnfinished({ file: { path, unfinished, refs }, entry }: Pair): boolean {
    if (!unfinished || path === this.insisted) return false
    const isInPlace = entry && this.byPath.get(entry.path)?.path === path
    // A post that is published from this very file is no stray copy of another's edit.
    if (unfinished.match === 'own' || !isInPlace) return true
    return (unfinished.match === 'same' || unfinished.slug === entry.slug) && !refs.includes(entry.source)
  }

  private until(due: PostFacts['due']): Hold | undefined {
    const { now, timezone } = this.view
    if (!due || due.date <= now) return undefined
    const shown = (date: string) => writeDate(date, timezone).replace(/\.\d+/, '')
    const values = { due: shown(due.date), now: shown(now) }
    return { kind: 'scheduled', line: due.line, reason: { kind: 'scheduled', values } }
  }

  /** A post may be named as a copy is, so the title decides. */
  private asCopy(path: string, { title }: PostFacts): Hold | undefined {
    const original = copiedFrom(path) === path ? undefined : this.byPath.get(copiedFrom(path))
    if (original?.post?.title !== title) return undefined
    return sign({ kind: 'copy', values: { original: shownPath(this.view.handle, original.path) } })
  }

  /** A translation is no more public than its original, unless it says `publish: true`. */
  private asTranslation(pair: Pair): Hold | undefined {
    const holds = this.originalsOf(pair).flatMap((original): Hold | [] => {
      const { path, post } = original.file
      const hold = this.own(original)
      if (hold?.kind === 'scheduled' && !this.isPublic(pair) && !this.isUnfinished(original))
        return { ...hold, line: undefined }
      const isHeld =
        hold !== undefined || ((this.isUnfinished(original) || !post) && !this.isPublic(original))
      if (!isHeld && !(post?.membersOnly && !pair.file.post?.membersOnly)) return []
      const values = { original: shownPath(this.view.handle, path), isForMembers: !isHeld }
      return sign({ kind: 'translation', values })
    })
    return holds.find(({ kind }) => kind === 'sign') ?? holds[0]
  }

  /** `trip.md` for `trip.de.md`. With only `trip.en.md` beside it, either may be the original until it is public. */
  private originalsOf(pair: Pair): Pair[] {
    const { path, post } = pair.file
    const family = post && !post.isMeant ? familyOf(path) : undefined
    if (!family?.hasLanguage) return []
    this.families ??= byFamily(this.pairs, ({ file }) => file.path)
    const others = this.families.get(pathKey(family.stem))?.filter((other) => other !== pair) ?? []
    const plain = others.filter(({ file }) => !familyOf(file.path).hasLanguage)
    const exact = plain.filter(({ file }) => samePath(familyOf(file.path).stem, family.stem))
    if (exact.length > 0) return exact
    return plain.length > 0 || this.isPublic(pair) ? plain : others
  }

  private isPublic({ entry }: Pair): boolean {
    return entry !== undefined && !this.view.unsent.has(entry.slug)
  }
}
