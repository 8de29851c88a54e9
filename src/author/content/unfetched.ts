/*
 * A sparse folder has a published post's files only once its writer has opened it. Until then the post's entry stands in
 * for its file, so that it keeps its path and its slug, can be linked to, and is never taken for deleted.
 */

import type { Entry } from '../../formats/entry.js'
import { revisionOf, sameRevision } from '../../formats/journal.js'
import { copiedFrom } from '../../plan/holds.js'
import { mayBeOf } from '../../plan/pairs.js'
import type { FileFacts } from '../../plan/view.js'
import { PathMap, pathKey, samePath } from '../../post/paths.js'
import { byFamily, familyOf, withoutLanguage } from '../../post/source/file-name.js'
import type { ContentFolder } from './content-folder.js'
import type { SyncState } from './sync-state.js'

export const factsOfEntry = (
  path: string,
  { slug, title, aliases = [], date, source }: Entry,
): FileFacts => ({
  path,
  post: { slug, title, aliases, date },
  refs: [source],
})

export const standInFor = (entry: Entry): FileFacts => ({
  ...factsOfEntry(entry.path, entry),
  refs: [entry.members?.version ?? entry.source],
  isUnfetched: true,
})

/** Those of the posts that have no file at their path, and need none. */
export function unfetchedIn(folder: ContentFolder, published: Entry[]): Entry[] {
  if (!folder.blog.isSparse) return []
  const here = new Set(folder.posts().map(pathKey))
  return published.filter(({ path }) => !here.has(pathKey(path)))
}

/**
 * The same, less the posts whose files were here and have really gone: one that was signed here and is not sent yet, or
 * one that another device has renamed, and whose file is here under its old name.
 */
export function standingIn(
  folder: ContentFolder,
  state: SyncState,
  { published, unsent }: { published: Entry[]; unsent?: Set<string> },
  among: Entry[],
): Entry[] {
  let entries: PathMap<Entry> | undefined
  const isLeftAt = (slug: string) => {
    const [path] = state.get(slug)?.version[0] ?? []
    if (!path || !folder.has(path)) return false
    entries ??= PathMap.of(published)
    return !entries.get(path)
  }
  const isDeleted = (entry: Entry) =>
    unsent?.has(entry.slug) && sameRevision(state.get(entry.slug)?.version, revisionOf(entry))
  return unfetchedIn(folder, among).filter(
    (entry) => !isDeleted(entry) && ![entry.slug, ...(entry.formerly ?? [])].some(isLeftAt),
  )
}

/** The posts that the fate of these files depends on: they may be one of them, its translation or its copy. */
export function bearingOn(files: FileFacts[], published: Entry[]): Entry[] {
  const stems = files.map(({ path }) => familyOf(path)).filter(({ hasLanguage }) => hasLanguage)
  const families = byFamily(stems.length > 0 ? published : [], ({ path }) => path)
  const kin = new Set(stems.flatMap(({ stem }) => families.get(pathKey(stem)) ?? []))
  const paths = new Set(files.flatMap(({ path }) => [path, copiedFrom(path)]).map(pathKey))
  const mayBe = mayBeOf(files)
  return published.filter((entry) => kin.has(entry) || paths.has(pathKey(entry.path)) || mayBe(entry))
}

/** The texts to fetch before a post is worked on: its own, and those in other languages, which give it a date and a slug. */
export const textsToFetch = (folder: ContentFolder, published: Entry[], path: string): Entry[] =>
  unfetchedIn(folder, published).filter(
    (entry) => !entry.members && samePath(withoutLanguage(entry.path), withoutLanguage(path)),
  )
