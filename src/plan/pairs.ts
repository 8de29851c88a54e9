/** Which file is which published post. */

import type { Entry } from '../formats/entry.js'
import type { Base } from '../formats/journal.js'
import { PathMap, samePath } from '../post/paths.js'
import type { FileFacts, View } from './view.js'

export interface Pair {
  file: FileFacts
  entry?: Entry
  /** What this machine last saw of the post, and the slug that it is noted under. */
  base?: Base
  key: string
}

type Keys = (string | undefined)[] | undefined

/** The signs that a file is a post whose own file has gone, strongest first: the two have one of these in common. */
const MOVED: [ofFile: (file: FileFacts) => Keys, ofEntry: (entry: Entry) => Keys][] = [
  [({ unfinished }) => [unfinished?.slug], ({ slug }) => [slug]],
  [({ refs }) => refs, ({ source }) => [source]],
  [({ post }) => post?.aliases.map((alias) => alias.split('/').at(-1)), ({ slug }) => [slug]],
  [({ post }) => [post?.slug], ({ formerly }) => formerly],
]

/** Tells whether a post can bear on the fate of one of these files from another path. */
export function mayBeOf(files: FileFacts[]): (entry: Entry) => boolean {
  const slugs = new Set(files.map(({ post }) => post?.slug.toLowerCase()))
  const signs = MOVED.map(([ofFile, ofEntry]) => ({ keys: new Set(files.flatMap(ofFile)), ofEntry }))
  return (entry) =>
    slugs.has(entry.slug.toLowerCase()) ||
    signs.some(({ keys, ofEntry }) => ofEntry(entry)?.some((key) => key && keys.has(key)))
}

/** Every file with its post, if it has one, and the posts that are left with no file. */
export function pair({ files, published, seen, isFirstContact }: View): { pairs: Pair[]; orphans: Entry[] } {
  const [filesByPath, entriesByPath] = [PathMap.of(files), PathMap.of(published)]
  const bySlug = new Map(published.map((entry) => [entry.slug, entry]))
  const atPath = new Map<FileFacts, Entry>()
  for (const file of files) {
    const entry = entriesByPath.get(file.path)
    if (entry && filesByPath.get(entry.path) === file) atPath.set(file, entry)
  }
  const inPlace = new Set(atPath.values())

  const found = new Map<FileFacts, Entry>()
  const free = new Set(published)
  // A draft must not take a post from the file that would be published as it.
  let waiting = files.toSorted((a, b) => Number(!!a.post?.hold) - Number(!!b.post?.hold))
  const match = (choose: (file: FileFacts) => Entry | false | undefined) => {
    waiting = waiting.filter((file) => {
      const entry = choose(file)
      return !(entry && free.delete(entry) && found.set(file, entry))
    })
  }
  match((file) => (!file.post || file.post.slug === atPath.get(file)?.slug) && atPath.get(file))
  match(({ post }) => {
    const holder = post && bySlug.get(post.slug)
    return holder && !inPlace.has(holder) && holder
  })
  match((file) => atPath.get(file))
  // Only a post that this machine once had can have moved, here or on another.
  const wasHere = (file: FileFacts, { slug, formerly }: Entry) =>
    isFirstContact ||
    seen.get(slug) ||
    (file.post && formerly?.includes(file.post.slug) && seen.get(file.post.slug))
  for (const [ofFile, ofEntry] of MOVED) {
    const byKey = new Map<unknown, Entry>(
      [...free].flatMap((entry) => ofEntry(entry)?.map((key) => [key, entry] as const) ?? []),
    )
    match((file) =>
      ofFile(file)
        ?.map((key) => byKey.get(key))
        .find((entry) => entry && free.has(entry) && wasHere(file, entry)),
    )
  }

  const pairs = files.map((file) => {
    const entry = found.get(file)
    const own = file.post?.slug ?? entry?.slug ?? file.path
    // After a rename on another machine, this one still has the post under its old slug.
    const [path = '', ref = ''] = seen.get(own)?.version[0] ?? []
    const key = !entry || (samePath(path, file.path) && file.refs.includes(ref)) ? own : entry.slug
    return { file, entry, key, base: seen.get(key) }
  })
  return { pairs, orphans: [...free] }
}
