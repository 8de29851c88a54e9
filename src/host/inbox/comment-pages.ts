/** The pages around a comment that only a host has, in the blog's own theme. */

import type { Blog } from '../../folder/blog.js'
import { previewDesign } from '../../folder/look/home-look.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { loadTheme } from '../../folder/theme-files.js'
import type { Entry } from '../../formats/entry.js'
import { COMMENT_PATH, commentForm } from '../../site/comments.js'
import { Pages } from '../../site/pages.js'
import { homePostDir, hrefTo } from '../../site/paths.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { Website } from '../../swarm/manifests/website.js'
import type { Homepage } from '../readers/homepage.js'

/** `title` and `message` are words of the theme. */
export interface Said {
  title: string
  message?: string
  post?: { handle: string; entry: Entry }
  /** The comment that is being answered, or one that cannot be sent. */
  quoted?: { name: string; text: string }
  /** With this, the page has the form. */
  typed?: { post: string; parent?: string; name?: string; text?: string }
}

export class CommentPages {
  private last?: { root?: string; pages: Pages }

  constructor(
    private readonly blog: Blog,
    private readonly homepage: Homepage,
  ) {}

  /** The look changes only with the homepage. */
  private async pages(): Promise<Pages> {
    const { blog, last } = this
    const [root, swarm] = [this.homepage.shown?.root, blog.swarm()]
    if (last && last.root === root) return last.pages
    const { settings } = await previewDesign(blog, blog.config, feedAddress(adminFeeds(blog).home), {
      source: swarm,
      root,
    })
    this.last = { root, pages: new Pages(new Website(swarm), settings, new Map(), loadTheme(blog.dir).theme) }
    return this.last.pages
  }

  async render({ title, message, post, quoted, typed }: Said): Promise<string> {
    const pages = await this.pages()
    const form = commentForm('comment', typed?.post ?? '')
    return pages.render(
      COMMENT_PATH,
      'comment-page',
      { title: pages.t(title), canonical: false, noindex: true },
      (root) => ({
        message: message && pages.t(message, form.most),
        quoted,
        form: typed && { ...form, ...typed },
        back: post
          ? { title: post.entry.title, href: hrefTo(root, homePostDir(post.handle, post.entry.slug)) }
          : { title: pages.settings.title, href: root },
      }),
    )
  }
}
