/*
 * Posts on the pages of their co-authors.
 *
 * An author's page is made from their catalogue, which has only their own posts. For as long as others' posts name them,
 * they have two more timelines: those posts, and those together with their own, from which the page is made instead.
 * So an author who shares no post costs nothing.
 */

import type { Entry } from '../formats/entry.js'
import { PAGES } from '../post/names.js'
import { type ListedPost, listedPost } from './model.js'
import type { Pages } from './pages.js'
import { authorDir } from './paths.js'
import { PieceStore } from './timeline/piece-store.js'
import { Timeline } from './timeline/timeline.js'

/** On a post's `index.md`: the handles on whose pages it is listed. A name may mean somebody else by the time it goes. */
export const WITH_METADATA = 'Waggle-With'

export class SharedPosts {
  /** By the handle on whose page they are, in the order in which they were made. */
  private readonly changes = new Map<string, { post: ListedPost; isPut: boolean }[]>()

  constructor(private readonly pages: Pages) {}

  /** The authors whose pages have changed. */
  get handles(): string[] {
    return [...this.changes.keys()]
  }

  coauthorsOf(handle: string, entry: Entry): string[] {
    const found =
      handle === PAGES ? [] : (entry.with ?? []).flatMap((name) => this.pages.findAuthor(name) ?? [])
    return [...new Set(found)].filter((other) => other !== handle)
  }

  note(handle: string, entry: Entry, coauthors: string[], isPut: boolean): void {
    for (const each of [handle, ...coauthors]) {
      const change = { post: each === handle ? this.listed(entry) : this.listed(entry, handle), isPut }
      if (!this.changes.get(each)?.push(change)) this.changes.set(each, [change])
    }
  }

  /** Saves the changes, and gives the timeline to write an author's pages from. `own` is their catalogue, saved. */
  async save(handle: string, own: Timeline<Entry>): Promise<Timeline<ListedPost>> {
    const changes = this.changes.get(handle) ?? []
    const [shared, all] = [this.timeline(handle, 'shared'), this.timeline(handle, 'all')]
    const wasShared = (await shared.rootRef()) !== undefined
    const apply = (timeline: Timeline<ListedPost>, list: typeof changes) => {
      for (const { post, isPut } of list) timeline[isPut ? 'add' : 'remove'](post)
      return timeline.save()
    }
    await apply(
      shared,
      changes.filter(({ post }) => post.handle),
    )
    const isShared = (await shared.rootRef()) !== undefined
    if (!wasShared && !isShared) return own
    if (wasShared && isShared) return apply(all, changes).then(() => all)

    // The pages now come from another timeline, so all of them are written anew.
    const dir = authorDir(this.pages.settings, handle)
    for (const folder of [`${dir}older/`, `${dir}archive/`, folderOf(handle, 'all')]) await this.clear(folder)
    for (const post of [...(await own.all()).map((entry) => this.listed(entry)), ...(await shared.all())])
      all.add(post)
    await all.save()
    return all
  }

  /** After the pages are written: drops the timeline that was needed only to write them anew. */
  async tidy(handle: string, used: Timeline<ListedPost>, own: Timeline<Entry>): Promise<void> {
    if (used === own || (await this.timeline(handle, 'shared').rootRef())) return
    const store = new PieceStore(this.pages.site, folderOf(handle, 'all'))
    for (const key of used.changed.keys()) store.remove(key)
  }

  /** An author's own posts have no handle, as in the catalogue, so that their older pages keep their addresses. */
  private listed(entry: Entry, handle?: string): ListedPost {
    return { ...listedPost('', entry, this.pages.settings.layout), handle }
  }

  private timeline(handle: string, name: 'shared' | 'all'): Timeline<ListedPost> {
    const { site, settings } = this.pages
    return new Timeline(new PieceStore(site, folderOf(handle, name)), settings.timezone)
  }

  private async clear(folder: string): Promise<void> {
    const { site } = this.pages
    for await (const [path] of site.base.entries(folder)) site.remove(path)
  }
}

const folderOf = (handle: string, name: string) => `data/with/${handle}/${name}/`
