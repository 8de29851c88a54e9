import { mapLimited } from '../base/concurrency.js'
import { type Attachment, type Entry, publishedFiles } from '../formats/entry.js'
import type { ShownAuthors } from '../formats/homepage.js'
import type { Approved } from '../formats/inbox/approved.js'
import { contentTypeOf } from '../post/content-types.js'
import { formatDay } from '../post/dates.js'
import { PAGES, tagSlug } from '../post/names.js'
import type { Body } from '../post/render/body.js'
import { shorten } from '../post/text.js'
import { isFault } from '../swarm/chunks/errors.js'
import { ERROR_DOCUMENT, INDEX_DOCUMENT, LINKED } from '../swarm/manifests/website.js'
import { Aliases } from './aliases.js'
import { writeAllTags } from './all-tags.js'
import { writeFeedAliases } from './atom.js'
import { fileSizesOf } from './blocks/file-sizes.js'
import { commentsOn, OPEN_METADATA } from './comments.js'
import { removeListing, writeListing } from './listing.js'
import { type ListedPost, listedPost } from './model.js'
import { linkNeighbours } from './neighbours.js'
import type { Pages } from './pages.js'
import { authorDir, postDir, servedName } from './paths.js'
import { preparePostPage } from './post-page.js'
import { KEY_METADATA, PublishedPosts } from './published.js'
import { isInSitemap, storedWishes } from './search/engines.js'
import { SharedPosts, WITH_METADATA } from './shared-posts.js'
import { sitemapTimeline, writeRobots, writeSitemap } from './sitemap.js'
import { type ServedFile, servedFile } from './stored/served-file.js'
import { PieceStore } from './timeline/piece-store.js'
import { changedStretches } from './timeline/stretches.js'
import { keyOf, Timeline } from './timeline/timeline.js'

/** The homepage's search. It is handed in, so that what only builds an author's site need not have it. */
export type SearchOf = (pages: Pages) => {
  /** `shown` is what a result shows of the post. */
  add(dir: string, shown: string[], entry: Entry, terms: Body['terms']): void
  remove(dir: string, entry: Entry): void
  save(): Promise<void>
}

/**
 * Brings a site up to date, one post at a time. It serves both an author's own site and the homepage, and keeps
 * no state of its own: all that it needs to go on later is in the site. The result is the same as if the site
 * had been built from nothing.
 */
export class SiteBuilder {
  readonly posts: PublishedPosts
  private readonly aliases: Aliases
  private readonly touched = new Set<string>()
  /** What only the homepage has. */
  private readonly blog

  constructor(
    private readonly pages: Pages,
    searchOf?: SearchOf,
    private readonly approved?: Approved,
  ) {
    const { site, settings } = pages
    this.posts = new PublishedPosts(site, settings)
    this.aliases = new Aliases(pages)
    this.blog = settings.author
      ? undefined
      : {
          archive: new Timeline<ListedPost>(
            new PieceStore(site, 'data/archive/', 'index.html'),
            settings.timezone,
          ),
          tags: new Map<string, Timeline<ListedPost>>(),
          sitemap: sitemapTimeline(pages),
          shared: new SharedPosts(pages),
          search: searchOf?.(pages),
        }
  }

  get wantsSearchTerms(): boolean {
    return this.blog?.search !== undefined
  }

  /** Adds or replaces a post, or throws and changes nothing. Each slug may be put or removed once in a builder's life. */
  async put(handle: string, entry: Entry, body: Body): Promise<void> {
    const { pages, blog } = this
    const { site, settings } = pages
    const { isClosed, ...indexing } = await storedWishes(site.chunks, entry)
    const isOpen = settings.comments === true && handle !== PAGES && !isClosed
    const writePage = preparePostPage(pages, handle, entry, body, {
      indexing,
      comments: await commentsOn(site.chunks, entry, await this.approved?.comments(handle, entry)),
      isOpen,
      fileSizes: await fileSizesOf(site.chunks, entry),
    })
    const source = await servedFile(site.chunks, { name: 'index.md', ref: entry.source })
    const files = await this.served(entry.files)
    await this.remove(handle, entry.slug)
    const dir = postDir(settings, handle, entry.slug)
    writePage()
    const coauthors = blog?.shared.coauthorsOf(handle, entry) ?? []
    site.place(`${dir}index.md`, source.ref, contentTypeOf('index.md'), {
      [KEY_METADATA]: keyOf(entry, settings.timezone),
      ...(coauthors.length > 0 && { [WITH_METADATA]: coauthors.join(' ') }),
      ...(isOpen && { [OPEN_METADATA]: 'open' }),
    })
    this.placeFiles(dir, files)
    this.touched.add(handle)
    this.posts.of(handle).add(entry)
    this.aliases.set(handle, entry, true)
    if (!blog) return

    blog.shared.note(handle, entry, coauthors, true)
    const listed = listedPost(handle, entry, settings.layout)
    for (const timeline of this.listsOf(handle, entry)) timeline.add(listed)
    if (isInSitemap(indexing, pages.publicUrl(dir)))
      blog.sitemap.add({ handle, slug: entry.slug, date: entry.date, updated: entry.updated })
    const byline =
      handle === PAGES
        ? ['', '']
        : [formatDay(entry.day, settings.lang), pages.authors.get(handle)?.name ?? '']
    const shown = [dir, entry.title, ...byline, shorten(entry.summary, 110)]
    blog.search?.add(dir, shown, entry, body.terms)
  }

  async remove(handle: string, slug: string): Promise<void> {
    const entry = await this.posts.find(handle, slug)
    if (!entry) return
    const { site, settings } = this.pages
    const dir = postDir(settings, handle, slug)
    const coauthors = (await site.base.get(`${dir}index.md`))?.metadata?.[WITH_METADATA]
    this.blog?.shared.note(handle, entry, coauthors?.split(' ') ?? [], false)
    const names = publishedFiles(entry.files).map(({ name }) => servedName(settings, name))
    for (const name of ['index.html', 'index.md', ...names]) site.remove(dir + name)
    this.touched.add(handle)
    this.posts.of(handle).remove(entry)
    this.aliases.set(handle, entry, false)
    const dated = { handle, slug, date: entry.date }
    for (const timeline of this.listsOf(handle, entry)) timeline.remove(dated)
    this.blog?.sitemap.remove(dated)
    this.blog?.search?.remove(dir, entry)
  }

  /** Writes the lists that the changes have touched. `before` is who the site showed until now. */
  async finish(before: ShownAuthors): Promise<void> {
    const { pages, blog } = this
    const { site, settings, authors } = pages
    const isNew = !site.base.root
    const changedAuthors = [...new Set([...before.keys(), ...authors.keys()])].filter(
      (handle) => isNew || JSON.stringify(before.get(handle)) !== JSON.stringify(authors.get(handle)),
    )
    for (const handle of changedAuthors) await this.writeAuthor(handle, before)
    // Feeds take their text from posts' pages, which are whole only once they have their links.
    const isTouched = isNew || this.touched.size > 0
    await blog?.archive.save(true)
    const everybody = blog && isTouched ? await changedStretches(blog.archive, isNew) : []
    await linkNeighbours(pages, everybody, '')
    for (const handle of new Set([...this.touched, ...changedAuthors, ...(blog?.shared.handles ?? [])])) {
      const own = this.posts.of(handle)
      await own.save(!blog)
      const timeline: Timeline<ListedPost> = (await blog?.shared.save(handle, own)) ?? own
      if (authors.has(handle)) {
        const isRenamed = changedAuthors.includes(handle)
        // A list that has lost its last shared post may be empty, and so show no change.
        const stretches = await changedStretches(timeline, isRenamed || (timeline !== own && !timeline.saved))
        if (!blog) await linkNeighbours(pages, stretches, handle)
        await writeListing(
          pages,
          { timeline, handle, isRenamed, dir: authorDir(settings, handle) },
          stretches,
        )
      }
      await blog?.shared.tidy(handle, timeline, own)
    }
    await this.aliases.save()

    if (blog && isTouched) {
      await writeListing(pages, { timeline: blog.archive, dir: '' }, everybody)
      await writeFeedAliases(pages)
      await this.writeTags(blog.tags)
      await blog.sitemap.save(true)
      await writeSitemap(pages, blog.sitemap)
      await blog.search?.save()
    }
    if (blog && (isNew || changedAuthors.length > 0)) {
      pages.write('authors/index.html', 'authors', { title: pages.t('authors') }, (root) => ({
        authors: [...authors.keys()].sort().map((handle) => pages.author(handle, root)),
      }))
    }
    if (blog && isNew) writeRobots(pages)
    if (isNew) {
      pages.write('404.html', '404', { title: pages.t('notFound'), canonical: false })
      await site.describe({ [INDEX_DOCUMENT]: 'index.html', [ERROR_DOCUMENT]: '404.html' })
    }
  }

  private async writeTags(tags: Map<string, Timeline<ListedPost>>): Promise<void> {
    const names = new Map<string, string | undefined>()
    for (const [tag, timeline] of tags) {
      await timeline.save()
      const listing = { timeline, tag, dir: `tags/${tag}/` }
      await writeListing(this.pages, listing, await changedStretches(timeline))
      names.set(tag, this.pages.nameOf(listing, await timeline.newest(await timeline.root())))
    }
    await writeAllTags(this.pages, names)
  }

  private async writeAuthor(handle: string, before: ShownAuthors): Promise<void> {
    const { pages } = this
    const { site, settings } = pages
    const [author, dir] = [pages.authors.get(handle), authorDir(settings, handle)]
    if (!author) return removeListing(pages, { dir })
    for (const { name } of publishedFiles([before.get(handle)?.avatar]))
      site.remove(`${dir}avatar/${servedName(settings, name)}`)
    this.placeFiles(
      `${dir}avatar/`,
      await this.served([author.avatar]).catch((error) =>
        isFault(error, 'invalid') ? [] : Promise.reject(error),
      ),
    )
    if (settings.author) return
    const meta = { title: pages.t('ownSiteOf', { name: author.name }), canonical: false } as const
    pages.write(`${dir}signed/index.html`, 'signed', meta, (root) => ({ author: pages.author(handle, root) }))
  }

  private served(files: (Attachment | undefined)[] | undefined): Promise<ServedFile[]> {
    return mapLimited(publishedFiles(files), 8, (file) => servedFile(this.pages.site.chunks, file))
  }

  /** The homepage shows an author's files without uploading them again. */
  private placeFiles(dir: string, files: ServedFile[]): void {
    const { site, settings } = this.pages
    for (const { name, ref, isCopy } of files) {
      site.place(
        dir + servedName(settings, name),
        ref,
        contentTypeOf(name),
        this.blog && !isCopy ? { [LINKED]: 'true' } : undefined,
      )
    }
  }

  private listsOf(handle: string, entry: Entry): Timeline<ListedPost>[] {
    const { blog, pages } = this
    if (!blog || handle === PAGES) return []
    const tags = entry.tags.map(tagSlug).map((tag) => {
      const timeline =
        blog.tags.get(tag) ??
        new Timeline<ListedPost>(
          new PieceStore(pages.site, `data/tags/${tag}/`, `tags/${tag}/index.html`),
          pages.settings.timezone,
        )
      blog.tags.set(tag, timeline)
      return timeline
    })
    return [blog.archive, ...tags]
  }
}
