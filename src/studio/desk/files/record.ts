/** What the studio has to know after a restart: where posts have gone, what each tab has saved, and what has failed. */

import type { ContentFolder } from '../../../author/content/content-folder.js'
import { savedAt } from '../../../author/schedule.js'
import type { Blog } from '../../../folder/blog.js'
import { STUDIO_VERSION, StudioRecord } from '../../../formats/disk/studio.js'
import { isThere, mayOpen, PrivateFolder } from './disk.js'

const FILE = 'studio.json'
const ITEMS_KEPT = 200

type Lists = Omit<StudioRecord, 'version'>
export type Receipt = Lists['saves'][number]

const read = (blog: Blog): Lists =>
  new PrivateFolder(blog).readJson(FILE, StudioRecord) ?? { moves: [], saves: [], failures: [] }

/** Takes the items that are `isOld` out of one list, and adds `item`. */
function put<Name extends keyof Lists>(
  blog: Blog,
  name: Name,
  isOld: (item: Lists[Name][number]) => boolean,
  item?: Lists[Name][number],
): void {
  const lists = read(blog)
  const items = [...lists[name].filter((each) => !isOld(each)), ...(item ? [item] : [])].slice(-ITEMS_KEPT)
  if (JSON.stringify(items) !== JSON.stringify(lists[name]))
    new PrivateFolder(blog).write(FILE, JSON.stringify({ version: STUDIO_VERSION, ...lists, [name]: items }))
}

const isAbout =
  ({ handle }: ContentFolder, path: string) =>
  (item: { handle: string; path: string }) =>
    item.handle === handle && item.path === path

export const noteMove = (folder: ContentFolder, path: string, to?: string): void =>
  put(folder.blog, 'moves', isAbout(folder, path), to ? { handle: folder.handle, path, to } : undefined)

/** Oldest first. */
export const lastMoves = ({ blog, handle }: ContentFolder, count: number): { path: string; to: string }[] =>
  read(blog)
    .moves.filter((move) => move.handle === handle)
    .slice(-count)
    .map(({ path, to }) => ({ path, to }))

/** Where the post is that had this path. It is the same path, unless the studio has renamed the file. */
export function whereNow(folder: ContentFolder, path: string): string {
  if (isThere(folder, path)) return path
  const { moves } = read(folder.blog)
  const passed = new Set<string>()
  let now = path
  while (!passed.has(now) && !isThere(folder, now)) {
    passed.add(now)
    const to = moves.find(isAbout(folder, now))?.to
    if (to && mayOpen(folder, to)) now = to
  }
  return now
}

export const lastSave = (folder: ContentFolder, tab: string): Receipt | undefined =>
  read(folder.blog).saves.find(
    (each) => each.tab === tab && each.handle === folder.handle && mayOpen(folder, each.path),
  )

export const noteSave = ({ blog }: ContentFolder, receipt: Receipt): void =>
  put(blog, 'saves', ({ tab }) => tab === receipt.tab, receipt)

/** Gives the reason why a post did not go out at its time. It holds until the file is next saved. */
export function failuresIn(folder: ContentFolder): (path: string) => string | undefined {
  const { failures } = read(folder.blog)
  return (path) => {
    const failure = failures.find(isAbout(folder, path))
    return failure && failure.saved === savedAt(folder, path) ? failure.cause : undefined
  }
}

export function noteFailure(
  folder: ContentFolder,
  path: string,
  failure?: { saved: number; cause: string },
): void {
  put(folder.blog, 'failures', isAbout(folder, path), failure && { handle: folder.handle, path, ...failure })
}
