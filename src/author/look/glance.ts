/** How an author's posts stand, as far as their own files and this machine's records tell. It asks no node. */

import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { nextTurn } from '#base/turns'
import { stampOf } from '../../folder/files.js'
import type { Entry } from '../../formats/entry.js'
import { marksOf, type Withdrawal } from '../../formats/withdrawn.js'
import { handedOf } from '../../plan/inbox.js'
import { mayBeOf } from '../../plan/pairs.js'
import type { FileFacts, View } from '../../plan/view.js'
import { PathMap, samePath } from '../../post/paths.js'
import { familyOf } from '../../post/source/file-name.js'
import type { Problem } from '../../problems/problem.js'
import type { ContentFolder } from '../content/content-folder.js'
import { addNote, blankView, type Read, readFacts } from '../content/facts.js'
import { HandedNotes } from '../content/handed.js'
import type { ScanCache } from '../content/scan-cache.js'
import { textFacts } from '../content/spellings.js'
import type { SyncState } from '../content/sync-state.js'
import { bearingOn, factsOfEntry, standInFor, standingIn } from '../content/unfetched.js'
import { isYoungerThan, noteOn, readNotes } from '../content/unfinished.js'

/** What the author's feed has. */
export interface Known {
  published: Entry[]
  withdrawn: Withdrawal[]
  unsent?: Set<string>
  /** Whether it has earlier versions than this one. */
  hasPast?: boolean
}

/** For a server, which glances again and again: each file's facts, and the state that it was in. */
export type Memo = Map<string, { stamp: string; facts: FileFacts }>

export interface GlanceOptions {
  /** Only these files, and those that their fate depends on. */
  around?: string[]
  /** Stands in for the bytes of the first of those. */
  bytes?: Bytes
  /** Spares reading the files that are as they were published. */
  cache?: ScanCache
  memo?: Memo
  /** In a sparse folder too, a post without its file has none in the view. For a pull, which fetches it. */
  withoutStandIns?: boolean
  skipped?(problem: Problem): void
}

/** A server must go on answering, and the renderer's answers must be taken. */
const FILES_PER_TURN = 100

/** `read` has the files that had to be read, by path. */
export async function glance(
  folder: ContentFolder,
  state: SyncState,
  known: Known,
  options: GlanceOptions = {},
) {
  const { around, cache, memo } = options
  const base = blankView(folder, [])
  const listed = around
    ? [...new Set([...around, ...around.flatMap((path) => folder.relativesOf(path))])]
    : folder.posts(options.skipped)
  const entries = PathMap.of(known.published)
  const placed = new Set(listed.map((path) => entries.get(path)))
  // Hashing every new text would slow a first publish down, where there is nothing to compare it with.
  const mayBeOld =
    known.withdrawn.length > 0 ||
    (known.hasPast && state.isBlank) ||
    known.published.some((entry) => !placed.has(entry))
  const notes = readNotes(folder.blog)
  const read = new Map<string, Read>()
  const handedNotes = new HandedNotes(folder.blog, folder.handle)
  const inbox = handedNotes.facts(folder, known, state.isFirstContact || folder.blog.isSparse)
  const handed = inbox?.handed ?? []
  const handedMark = String(handed.map(({ id }) => id))

  function readFile(path: string, entry?: Entry): FileFacts {
    const found = readFacts(folder, path, path === around?.[0] ? options.bytes : undefined)
    const { facts, bytes, file } = found
    read.set(path, found)
    if (bytes && (entry || mayBeOld || handedOf(handed, facts) || state.get(facts.post?.slug ?? '')))
      Object.assign(facts, textFacts(path, bytes, entry?.source, file?.source.published))
    if (facts.post && known.withdrawn.length > 0) facts.marks = marksOf(facts.post, facts.refs)
    return facts
  }

  function factsAt(path: string): FileFacts {
    const entry = entries.get(path)
    // A translation takes its date and slug from another file.
    if (around?.includes(path) || familyOf(path).hasLanguage || noteOn(notes, folder, path))
      return readFile(path, entry)
    const stamp =
      memo &&
      !isYoungerThan(notes, folder, path) &&
      `${stampOf(join(folder.dir, path))} ${entry?.source} ${mayBeOld} ${known.withdrawn.length} ${handedMark}`
    const last = memo?.get(folder.shown(path))
    if (last && last.stamp === stamp) return { ...last.facts }
    const isAsPublished = entry && entry.date <= base.now && cache?.isUnchanged(entry)
    const facts = isAsPublished ? factsOfEntry(path, entry) : readFile(path, entry)
    if (stamp) memo?.set(folder.shown(path), { stamp, facts: { ...facts } })
    return facts
  }

  /** Of a sparse folder's unfetched posts, only those that bear on a file have a step. */
  function postsInView(files: FileFacts[]): { published: Entry[]; standIns: Entry[] } {
    const all = known.published
    if (!folder.blog.isSparse || options.withoutStandIns) {
      const mayBe = around && mayBeOf(files)
      return {
        published: mayBe ? all.filter((entry) => placed.has(entry) || mayBe(entry)) : all,
        standIns: [],
      }
    }
    const near = new Set(bearingOn(files, all))
    const candidates = around ? [...near] : all
    const unfetched = new Set(standingIn(folder, state, known, candidates))
    const published = candidates.filter((entry) => near.has(entry) || !unfetched.has(entry))
    return { published, standIns: published.filter((entry) => unfetched.has(entry)) }
  }

  const files: FileFacts[] = []
  for (const path of listed) if (files.push(factsAt(path)) % FILES_PER_TURN === 0) await nextTurn()
  // The studio writes a note before a file and removes it after, so one of the two readings has it.
  const allNotes = [...notes, ...readNotes(folder.blog)]
  for (const found of read.values()) addNote(found, allNotes, folder)

  const { published, standIns } = postsInView(files)
  for (const entry of around ? published : []) {
    const path = placed.has(entry) ? undefined : folder.find(entry.path)
    if (path) files.push(factsAt(path))
  }
  for (const entry of standIns) {
    // A file that was asked for by name is among them already: as the bytes that were given, or as unreadable.
    const asked = placed.has(entry) ? files.findIndex(({ path }) => samePath(path, entry.path)) : -1
    if (asked < 0) files.push(standInFor(entry))
    else if (!options.bytes && read.delete(files[asked]?.path ?? '')) files[asked] = standInFor(entry)
  }
  const slugs = [...files.flatMap(({ post }) => post?.slug ?? []), ...published.map(({ slug }) => slug)]
  const adopted = handedNotes.basesAmong(published)
  const view: View = {
    ...base,
    inbox,
    hasFolder: disk.exists(folder.dir),
    files,
    published,
    unsent: known.unsent ?? base.unsent,
    withdrawn: known.withdrawn.map((each) => ({ ...each, mayReturn: state.mayReturn(each) })),
    seen: new Map([...new Set(slugs)].map((slug) => [slug, adopted.get(slug) ?? state.get(slug)])),
    isFirstContact: state.isFirstContact,
  }
  return { view, read }
}
