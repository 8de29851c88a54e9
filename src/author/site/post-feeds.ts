import type { Session } from '../../folder/session.js'
import { loadTheme, themeWords } from '../../folder/theme-files.js'
import { type Entry, publishedFiles } from '../../formats/entry.js'
import type { ShownAuthors } from '../../formats/homepage.js'
import { postItem } from '../../formats/items.js'
import { contentTypeOf } from '../../post/content-types.js'
import type { Body } from '../../post/render/body.js'
import { fileSizesOf } from '../../site/blocks/file-sizes.js'
import type { SiteSettings } from '../../site/model.js'
import { Pages } from '../../site/pages.js'
import { preparePostPage } from '../../site/post-page.js'
import { storedWishes } from '../../site/search/engines.js'
import { servedFile } from '../../site/stored/served-file.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import type { Website } from '../../swarm/manifests/website.js'
import { isUnsentPost, listItems, publishItem } from './items.js'

/** The posts whose own feeds have to be written along with the next version of their author's site. */
export class PostFeeds {
  /** By item. With no post, the feed is to say that the post is gone. */
  private readonly pending = new Map<string, { entry: Entry; body: Body } | undefined>()

  constructor(
    private readonly session: Session,
    private readonly feed: OwnFeed,
    private readonly settings: SiteSettings,
    private readonly authors: ShownAuthors,
  ) {}

  put(entry: Entry, body: Body): void {
    if (entry.feed) this.pending.set(postItem(entry), { entry, body })
  }

  /** Has a post's feed say that the post is gone, unless this run also puts a post there. */
  retire(item: string): void {
    if (!this.pending.has(item)) this.pending.set(item, undefined)
  }

  async publish(): Promise<void> {
    for (const [item, post] of this.pending) {
      if (!post && isUnsentPost(this.session, this.feed, item)) {
        await listItems(this.session, this.feed, [])
        continue
      }
      await publishItem(this.session, this.feed, item, async (site) => {
        if (post) await this.writePost(site, post.entry, post.body)
        else
          site.write(
            'index.html',
            `${themeWords(this.session.blog.dir, this.settings.lang)('postGone')}\n`,
            contentTypeOf('.txt'),
          )
        return 'index.html'
      })
    }
  }

  /** The post as a site of one page. */
  private async writePost(site: Website, entry: Entry, body: Body): Promise<void> {
    const { theme } = loadTheme(this.session.blog.dir)
    const pages = new Pages(site, { ...this.settings, single: true }, this.authors, theme)
    preparePostPage(pages, this.feed.name, entry, body, {
      indexing: await storedWishes(site.chunks, entry),
      fileSizes: await fileSizesOf(site.chunks, entry),
    })()
    for (const file of [{ name: 'index.md', ref: entry.source }, ...publishedFiles(entry.files)])
      site.place(file.name, (await servedFile(site.chunks, file)).ref, contentTypeOf(file.name))
  }
}
