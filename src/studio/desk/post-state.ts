/** What has become of a post: its file, held against what is published of it. */

import { statSync } from 'node:fs'
import { join } from 'node:path'
import type { ContentFolder } from '../../author/content/content-folder.js'
import type { ScanCache } from '../../author/content/scan-cache.js'
import { unfinishedEdit } from '../../author/content/unfinished.js'
import { postsAt } from '../../author/site/published-site.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { authorFeed } from '../../folder/own-feeds.js'
import type { Entry } from '../../formats/entry.js'
import { decodeText } from '../../post/text.js'
import { holdWords } from '../../problems/problem.js'
import { type Address, nowhere } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Swarm } from '../../swarm/store/swarm.js'
import { isUnnamed, toDocument } from './document.js'
import { noteFrom } from './line-note.js'

export type PostState = 'draft' | 'ready' | 'scheduled' | 'published' | 'changed'

export interface ListedFile {
  handle: string
  path: string
  title: string
  state: PostState
  /** Its own date, or else when it was saved. */
  date: string
  /** Why it cannot be published as it is. */
  fault?: string
}

export interface Described {
  listed: ListedFile
  /** In lower case, for searching. */
  words: string
  due?: number
}

const PAUSED = 'It has been edited, so it no longer goes out by itself. Schedule it again with Publish.'
const SEARCHED_CHARACTERS = 20_000

const catalogues = new Map<string, { root?: Address; entries: Map<string, Entry> }>()

/** The posts of an author that readers can see, by path, as far as this machine knows. */
export async function liveEntries(blog: Blog, handle: string): Promise<Map<string, Entry>> {
  const log = new FeedLog(blog.store, authorFeed(blog, handle))
  const root = (blog.node ? log.get(log.seen) : log.head())?.root
  const last = catalogues.get(`${blog.dir} ${handle}`)
  if (last && last.root === root) return last.entries
  const all = await postsAt(new Swarm({ store: blog.store }), root, handle)
    .of(handle)
    .all()
    .catch(unlessLost)
  const entries = new Map(all?.map((entry) => [entry.path.normalize(), entry]))
  if (all) catalogues.set(`${blog.dir} ${handle}`, { root, entries })
  return entries
}

/** `cache` can tell that a file is as published without reading it. */
export function describeFile(
  folder: ContentFolder,
  path: string,
  entry?: Entry,
  cache?: ScanCache,
): Described {
  const { handle } = folder
  const saved = new Date(
    statSync(join(folder.dir, path), { throwIfNoEntry: false })?.mtimeMs ?? 0,
  ).toISOString()
  try {
    const bytes = folder.readBytes(path)
    const words = (title: string) =>
      `${title}\n${bytes.toString('utf8', 0, SEARCHED_CHARACTERS)}`.toLowerCase()
    const isUnfinished = unfinishedEdit(folder, path, bytes) !== undefined
    if (entry && !isUnfinished && cache?.isCurrent(entry))
      return {
        listed: { handle, path, title: entry.title, state: 'published', date: entry.date },
        words: words(entry.title),
      }
    const file = folder.readPost(path, bytes)
    const { moment, published, due } = file.source
    const title =
      `${file.source.title.replaceAll(' ', '-')}.md` === path && isUnnamed(path)
        ? 'Untitled'
        : file.source.title
    const hold = folder.heldBack(file)
    const isSame = entry?.members ? file.source.membersOnly : entry?.source === writeFile(nowhere, published)
    const unsent =
      isUnfinished || (hold && hold.kind !== 'scheduled') ? 'draft' : hold ? 'scheduled' : 'ready'
    const state = entry ? (isSame && !isUnfinished ? 'published' : 'changed') : unsent
    const isPaused = isUnfinished && !entry && due && !file.source.hold && due.date > saved
    const fault =
      hold?.kind === 'sign'
        ? `Held back: ${Object.values(holdWords(hold.reason)).join('. ')}.`
        : isPaused
          ? PAUSED
          : undefined
    const waits = !entry && !isUnfinished && due && due.date > saved && !file.source.hold
    return {
      listed: { handle, path, title, state, date: moment?.date ?? entry?.date ?? saved, fault },
      words: words(title),
      due: waits ? Date.parse(due.date) : undefined,
    }
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    const text = unlessFaulty(() => decodeText(folder.readBytes(path)).text) ?? ''
    const title = toDocument(text, 'UTC').fields?.title || entry?.title || path
    return {
      listed: {
        handle,
        path,
        title,
        state: entry ? 'changed' : 'draft',
        date: saved,
        fault: noteFrom(folder.shown(path), error.message).message,
      },
      words: title.toLowerCase(),
    }
  }
}

export type Standing = Pick<ListedFile, 'state' | 'fault'> & { slug?: string }

/** `slug` is that of its published version, if it has one. */
export async function standingOf(folder: ContentFolder, path: string): Promise<Standing> {
  const entry = (await liveEntries(folder.blog, folder.handle)).get(path.normalize())
  const { state, fault } = describeFile(folder, path, entry).listed
  return { state, fault, slug: entry?.slug }
}
