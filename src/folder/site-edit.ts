import { disk } from '#base/disk'
import { join } from '#base/paths'
import { forEachLimited } from '../base/concurrency.js'
import type { Entry } from '../formats/entry.js'
import type { ShownAuthor, ShownAuthors } from '../formats/homepage.js'
import type { Approved } from '../formats/inbox/approved.js'
import { namesOf } from '../formats/inbox/signed-post.js'
import { contentTypeOf } from '../post/content-types.js'
import { LIMITS } from '../post/limits.js'
import { ADMIN, digest } from '../post/names.js'
import type { Body } from '../post/render/body.js'
import { bodyOf } from '../post/source/source.js'
import { TextError } from '../post/text.js'
import { type SearchOf, SiteBuilder } from '../site/builder.js'
import type { SiteSettings } from '../site/model.js'
import { authorFinder, Pages } from '../site/pages.js'
import { PublishedPosts } from '../site/published.js'
import type { Address, ChunkStore } from '../swarm/chunks/chunk.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { Website } from '../swarm/manifests/website.js'
import type { Blog } from './blog.js'
import { LONG_WORK_MS } from './blog.js'
import { privateDir } from './files.js'
import type { Budget } from './render/render-queue.js'
import { SHELF_DIR, type Shelf } from './render/shelf.js'
import { engineVersion, loadTheme } from './theme-files.js'

/** Enough posts under way to keep both the renderer's thread and this one busy. */
export const POSTS_IN_FLIGHT = 64

export const THEME_DIR = 'theme/'

/** An error that is about one post, and not about the theme or the program. */
export const isPostFault = (error: unknown): error is Error =>
  error instanceof TextError || error instanceof SwarmError

export interface SiteDesign {
  settings: SiteSettings
  /** Writes the pictures and fonts that the settings refer to. */
  writeFiles?(site: Website): Promise<void>
  /** The files of the blog's folder that they are made from. */
  sources?: string[]
}

interface SiteAfter extends SiteDesign {
  authors: ShownAuthors
  searchOf?: SearchOf
  /** Where the homepage's comments are, and the posts whose comments have changed. */
  approved?: Approved
  recommented?: { handle: string; slug: string }[]
}

export interface SiteBefore {
  root?: Address
  /** The fingerprint of what the site was built with. */
  build?: string
  authors: ShownAuthors
}

/**
 * One new version of a site. It is an edit of the last version, unless the settings, the theme or Waggle itself
 * have changed: then it starts from nothing, and the posts that stay are rendered again from their stored sources.
 */
export class SiteEdit {
  readonly site: Website
  readonly build: string
  /** The posts of the last version. */
  readonly previous: PublishedPosts
  readonly fromNothing: boolean
  /** Whether a post that stays could not be rendered again. */
  hasLosses = false
  private readonly builder: SiteBuilder
  private readonly done = new Set<string>()
  private readonly count = { done: 0, total: 0, since: Date.now() }
  private readonly ownTheme
  private readonly shelf?: Shelf

  constructor(
    private readonly blog: Blog,
    private readonly chunks: ChunkStore,
    private readonly after: SiteAfter,
    private readonly before: SiteBefore,
  ) {
    const { settings, authors } = after
    const { mark, own, outdated, theme } = loadTheme(blog.dir)
    this.shelf = settings.author ? undefined : shelfOf(blog, 'take')
    this.ownTheme = own
    this.build = digest(JSON.stringify([engineVersion(), settings, mark, ...(after.sources ?? [])]), 32)
    this.fromNothing = before.build !== this.build
    for (const name of settings.author ? [] : outdated)
      blog.reporter.warn(
        `templates/${name} was written for an earlier Waggle, so the built-in one is used. Delete it, or copy it anew.`,
      )
    this.site = new Website(chunks, this.fromNothing ? undefined : before.root)
    this.builder = new SiteBuilder(
      new Pages(this.site, settings, authors, theme),
      after.searchOf,
      after.approved,
    )
    this.previous = this.fromNothing
      ? new PublishedPosts(new Website(chunks, before.root), settings)
      : this.builder.posts
  }

  async put(handle: string, entry: Entry, body: Body): Promise<void> {
    await this.builder.put(handle, entry, body)
    this.done.add(`${handle}/${entry.slug}`)
  }

  /** Puts a post whose source is on Swarm. */
  async putStored(handle: string, entry: Entry, budget?: Budget): Promise<void> {
    await this.put(handle, entry, await this.render(entry, budget))
    const { count } = this
    count.total = Math.max(count.total, ++count.done)
    if (Date.now() - count.since > LONG_WORK_MS)
      this.blog.reporter.progress('rendering', count.done, count.total, 'posts')
  }

  /** For the report of progress: this many more stored posts are to come. */
  expect(posts: number): void {
    this.count.total += posts
  }

  async render(entry: Entry, budget?: Budget): Promise<Body> {
    budget?.signal.throwIfAborted()
    const markdown = bodyOf(await readFile(this.chunks, entry.source, LIMITS.sourceBytes))
    const { title, slug } = entry
    return this.blog.renderer.render(
      { markdown, title, slug, search: this.builder.wantsSearchTerms, shelf: this.shelf },
      budget,
    )
  }

  /** Does nothing to a slug that has been put, and then returns false. */
  async remove(handle: string, slug: string): Promise<boolean> {
    if (this.done.has(`${handle}/${slug}`)) return false
    this.done.add(`${handle}/${slug}`)
    await this.builder.remove(handle, slug)
    return true
  }

  /** `handles` are all whose posts stay. `onLoss` hears of an old post that cannot be rendered again, and may throw. */
  async finish(
    handles: string[],
    onLoss: (handle: string, entry: Entry, error: Error) => void,
  ): Promise<void> {
    const { before, after } = this
    const { gateway, author: isOwnSite } = after.settings
    // The bio is in the card under each post, which only the homepage has.
    const byline = (author?: ShownAuthor) =>
      JSON.stringify([author?.name, author?.avatar, gateway && author?.owner, !isOwnSite && author?.bio])
    // A co-author is linked once they are one of the blog's authors.
    const [namesThen, namesNow] = [before, after].map(({ authors }) =>
      String([...authors.values()].map(({ handle, name }) => [handle, name]).sort()),
    )
    const [then, now] = [before, after].map(({ authors }) => {
      const find = authorFinder(authors)
      return (entry: Entry) =>
        String(entry.with?.map((name) => [find(name), authors.get(find(name) ?? '')?.name]))
    })
    for (const handle of handles) {
      const isStale =
        this.fromNothing || byline(before.authors.get(handle)) !== byline(after.authors.get(handle))
      const recommented = new Set(
        after.recommented?.flatMap((post) => (post.handle === handle ? post.slug : [])),
      )
      if (!isStale && namesThen === namesNow && recommented.size === 0) continue
      const staying = (await this.previous.of(handle).all()).filter(
        (entry) =>
          !this.done.has(`${handle}/${entry.slug}`) &&
          (isStale || then?.(entry) !== now?.(entry) || namesOf(entry).some((slug) => recommented.has(slug))),
      )
      this.expect(staying.length)
      await forEachLimited(staying, POSTS_IN_FLIGHT, (entry) =>
        this.putStored(handle, entry).catch((error) => {
          if (!isPostFault(error)) throw error
          this.hasLosses = true
          onLoss(handle, entry, error)
        }),
      )
    }
    await this.builder.finish(this.fromNothing ? new Map() : before.authors)
    // For the admin's `blog pull`. An author's never restores templates: they are code, and the key may be stolen.
    if (!this.fromNothing || after.settings.author) return
    await after.writeFiles?.(this.site)
    for (const [name, text] of this.ownTheme)
      this.site.write(`${THEME_DIR}${name}`, text, contentTypeOf('.txt'))
  }

  /** The author's posts in the new version. Only after `finish`. */
  postsOf(handle: string) {
    return this.builder.posts.of(handle)
  }
}

/** Only an admin's folder aggregates what it publishes. */
export function shelfOf(blog: Blog, action: Shelf['action']): Shelf | undefined {
  const dir = join(blog.dir, '.blog', SHELF_DIR)
  if (action === 'keep' && blog.keys.has(ADMIN)) privateDir(blog.dir, SHELF_DIR)
  return disk.exists(dir) ? { dir, version: engineVersion(), action } : undefined
}
