import { existsSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { claimAdminKey } from '../admin/init.js'
import { ContentFolder } from '../author/content/content-folder.js'
import { UsageError } from '../base/errors.js'
import { htmlToMarkdown } from '../convert/convert.js'
import type { Blog } from '../folder/blog.js'
import { createFile, replaceFile } from '../folder/files.js'
import { localAuthors } from '../folder/own-feeds.js'
import { isHttpUrl } from '../formats/config.js'
import { isTimeZone } from '../post/dates.js'
import { ADMIN, checkAuthorHandle, checkName, handleFor, PAGES } from '../post/names.js'
import { withFields } from '../post/source/edit-field.js'
import { escapeHtml, shorten, TextError } from '../post/text.js'
import { type Problem, sentenceOf } from '../problems/problem.js'
import { aliasPages, homePostDir } from '../site/paths.js'
import { addAuthors, adoptFeeds, adoptSettings } from './adopt.js'
import type { Note, OldPost } from './convert/model.js'
import { Handles } from './handles.js'
import { Media } from './media.js'
import { markOf, Places } from './places.js'
import { postFile, withAliases } from './post-file.js'
import { recognise } from './recognise.js'
import { type Place, Relinker } from './relink.js'
import { addComments, saveComments } from './save-comments.js'
import { bareUrl, Sitemap } from './sitemap.js'

export interface ImportOptions {
  /** The handle for posts that name nobody. */
  author?: string
  /** The byline of those posts or, if the old blog is one person's, of all. */
  name?: string
  /** Each is `<old name or handle>=<handle>`. */
  rename?: string[]
  /** A folder with the old site's files, its URL, and whether to fetch from there what is not on disk. */
  media?: string
  url?: string
  download?: boolean
  /** The old site's sitemap, or its built folder. */
  sitemap?: string
}

/** Where each post of the old blog goes, in the order in which they are read. */
interface Planned {
  place: Place
  exists: boolean
  /** It names nobody, and was given to the author with the most posts. */
  isOrphan?: boolean
}

interface Run {
  blog: Blog
  handles: Handles
  relinker: Relinker
  site?: URL
  isAdmin: boolean
  posts(skipped?: Tell): AsyncIterable<OldPost>
  tell: Tell
}

type Tell = (file: string, problem: Problem) => void

function checkOptions({ author, name, url, media, sitemap }: ImportOptions): void {
  checkName(name)
  if (author !== undefined) checkAuthorHandle(author)
  if (url !== undefined && !isHttpUrl(url))
    throw new UsageError("--url is the old site's address, such as https://example.com.")
  if (media !== undefined && !existsSync(media))
    throw new UsageError(`There is no folder ${media}. Check --media.`)
  if (sitemap !== undefined && !existsSync(sitemap))
    throw new UsageError(`There is no file ${sitemap}. Check --sitemap.`)
}

/** Writes another blog's posts into content/. It reads all of the source before it writes anything, and publishes nothing. */
export async function importBlog(blog: Blog, path: string, options: ImportOptions) {
  checkOptions(options)
  const handles = new Handles(options.rename ?? [])
  const old = await recognise(blog, path)
  const site = [options.url, old.url].flatMap((url) => (url && isHttpUrl(url) ? new URL(url) : []))[0]
  if (options.download && !site && !old.ownFile)
    throw new UsageError("--download needs the old site's address. Give it with --url.")
  const media = new Media(old, {
    folder: options.media,
    site,
    download: options.download,
    exportFile: realpathSync(path),
  })
  const sitemap = Sitemap.find(options.sitemap, old, site)
  await sitemap?.compare(old)
  const report: { file: string; message: string }[] = []
  const run: Run = {
    blog,
    handles,
    site,
    relinker: new Relinker(old, join(blog.dir, 'content'), media, site),
    isAdmin: blog.keys.has(ADMIN) || !blog.config.address,
    async *posts(skipped = () => {}) {
      for await (const post of old.posts(skipped)) yield sitemap?.correct(post) ?? post
    },
    tell(file, told) {
      // A copy, or a value that was cut from a post would keep all of that post in memory.
      const problem = structuredClone({ ...told, file })
      report.push({ file: problem.file, message: sentenceOf(problem) })
      blog.warn(problem)
    },
  }

  const planned = await plan(run, options, old.owner)
  for (const from of handles.unusedRenames)
    run.tell('--rename', { kind: 'nobodyToRename', values: { name: from } })
  const wasEmpty = blog.contentFolders().length === 0
  if (!blog.existed) blog.saveConfig({ title: blog.config.title, ...blog.flagged })
  const { listed, problems } = 'adopt' in old ? old.adopt(blog) : { listed: [], problems: [] }
  if (run.isAdmin) claimAdminKey(blog)
  if (run.isAdmin && wasEmpty) adoptSettings(blog, old)
  const authors = [
    ...new Set(
      planned.flatMap(({ place, exists }) => (exists || place.handle === PAGES ? [] : place.handle)),
    ),
  ].sort()
  addAuthors(run, authors, listed)

  const zone = old.timezone && isTimeZone(old.timezone) ? old.timezone : blog.config.timezone
  const counts = { posts: 0, pages: 0, drafts: 0, existing: 0, mended: 0 }
  const aliased = new Set(blog.config.rootAliases)
  const queue = planned.values()
  for await (const post of run.posts()) {
    const next = queue.next().value as Planned
    const { handle, path } = next.place
    const note: Note = (problem) => run.tell(`${post.origin} -> content/${handle}/${path}`, problem)
    let text: string | undefined
    try {
      if (!next.exists) text = await textOfPost(run, post, next, zone, note)
    } catch (error) {
      if (!(error instanceof TextError)) throw error
      problems.push(`${post.origin} is not imported: ${error.message}`)
      continue
    }
    if (text === undefined) {
      counts.existing++
      if (await mend(run, post, next.place, note, { ...options, sitemap })) counts.mended++
      if (sitemap && post.urls.length > 0 && handle !== PAGES) aliased.add(handle)
    } else if (createFile(join(blog.dir, 'content', handle, path), text)) {
      counts[handle === PAGES ? 'pages' : 'posts']++
      if (/^draft: true\nimported:/m.test(text)) counts.drafts++
      if (post.urls.length > 0 && handle !== PAGES) aliased.add(handle)
    } else {
      problems.push(`content/${handle}/${path} is in the way of ${post.origin}. Move it, and import again.`)
      continue
    }
    if (!post.draft && !next.isOrphan) checkUrls(post, next.place, sitemap, next.exists ? () => {} : note)
  }
  if (run.isAdmin && aliased.size > 0) blog.saveConfig({ rootAliases: [...aliased].sort() })
  const feeds = adoptFeeds(run, old)
  const oldUrls = sitemap?.result
  for (const url of oldUrls?.missing ?? []) run.tell(url, { kind: 'oldUrlLost' })
  return { source: old.kind, ...counts, authors, oldUrls, feeds, report, problems }
}

async function plan(
  { blog, handles, relinker, isAdmin, posts, tell }: Run,
  { author, name }: ImportOptions,
  owner?: string,
): Promise<Planned[]> {
  const places = new Places(blog)
  const [onlyAuthor, second] = localAuthors(blog)
  const fallback =
    author ?? (name ? handleFor(name) : second ? undefined : (onlyAuthor ?? (owner && handleFor(owner))))
  const planned: Planned[] = []
  const orphans = new Map<number, OldPost>()
  const counts = new Map<string, number>()
  for await (const post of posts(tell)) {
    const [first] = post.authors.map((each) => handles.authorFor(each))
    const existing = places.existing(post)
    const handle = existing?.handle ?? (post.isPage && isAdmin ? PAGES : (first?.handle ?? fallback))
    const place = existing ?? (handle === undefined ? undefined : places.assign(handle, post.slug))
    if (place) relinker.register(post, place)
    else orphans.set(planned.length, { ...post, body: () => '' })
    if (handle && handle !== PAGES) counts.set(handle, (counts.get(handle) ?? 0) + 1)
    planned.push({ place: place as Place, exists: existing !== undefined })
  }
  const named = name && handles.whoIsMeant(name, counts, fallback)
  if (name && named) handles.rename(named, name)
  else if (owner && fallback === handleFor(owner) && !handles.authors.has(fallback))
    handles.rename(fallback, owner)
  const [busiest] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? []
  for (const [at, post] of orphans) {
    if (!busiest)
      throw new UsageError(
        `${post.origin} names no author, so nothing was imported. Say whose such posts are with --author <handle>.`,
      )
    const place = places.assign(busiest, post.slug)
    relinker.register(post, place)
    planned[at] = { place, exists: false, isOrphan: true }
  }
  return planned
}

async function textOfPost(
  { blog, relinker, handles, site }: Run,
  post: OldPost,
  { place, isOrphan }: Planned,
  zone: string,
  note: Note,
): Promise<string> {
  if (isOrphan) note({ kind: 'noAuthor' })
  const text = await relinker.relink(await post.body(note), post, place, note)
  const cover = post.cover && (await relinker.resolve(post.cover, post, place, note))
  // A page shows a cover that is in the text only there, and so with its credit.
  const figure = `<figure><img src="${escapeHtml(cover ?? '')}" alt="${escapeHtml(post.coverAlt ?? '')}"><figcaption>${post.coverCaption}</figcaption></figure>`
  const body = cover && post.coverCaption ? `${await htmlToMarkdown(figure, note)}\n${text}` : text
  const feedId = post.guid?.startsWith('/') ? site && site.href.replace(/\/$/, '') + post.guid : post.guid
  if (cover && cover === post.cover && /^https?:/.test(cover))
    note({ kind: 'oldCoverElsewhere', values: { url: shorten(cover, 120) } })
  const others = post.authors
    .map((author) => handles.authorFor(author))
    .filter(({ handle }) => handle !== place.handle && place.handle !== PAGES)
  const coAuthors = [...new Set(others.map(({ name }) => name))]
  return postFile(
    { ...post, draft: post.draft || isOrphan === true },
    {
      mark: markOf(post),
      body,
      cover,
      coAuthors,
      zone,
      feedId,
      comments: saveComments(blog, post, place, note),
    },
    note,
  )
}

function checkUrls(post: OldPost, { handle, slug }: Place, sitemap: Sitemap | undefined, note: Note): void {
  for (const url of post.urls) {
    const path = bareUrl(url)
    const pages = [
      `${homePostDir(handle, slug)}index.html`,
      ...aliasPages({ rootAliases: [handle] }, handle, path),
    ]
    if (pages.some((page) => bareUrl(`/${page}`) === path)) sitemap?.arrives(url)
    else if (path !== '' && !sitemap?.has(post)) note({ kind: 'oldUrlTaken', values: { url } })
  }
  if (sitemap && !sitemap.has(post)) note({ kind: 'notInSitemap' })
}

/** Gives a post that was imported before the files, old URLs and comments that it lacked. Returns whether it lacked any. */
async function mend(
  { blog, relinker }: Run,
  post: OldPost,
  place: Place,
  note: Note,
  { media, download, sitemap }: Omit<ImportOptions, 'sitemap'> & { sitemap?: Sitemap },
): Promise<boolean> {
  const mayLack = media || download || sitemap || post.comments?.().length
  const source = mayLack ? new ContentFolder(blog, place.handle).tryPost(place.path)?.source : undefined
  if (!source) return false
  let text = media || download ? await relinker.fetchMissing(source.text, post, place) : source.text
  if (sitemap) text = withAliases(text, post)
  const hasMore = source.commentsFile ? addComments(blog, post, place, source.commentsFile, note) : false
  const comments = source.commentsFile ? undefined : saveComments(blog, post, place, note, false)
  if (comments) text = withFields(text, { comments_file: comments })
  if (text !== source.text) replaceFile(join(blog.dir, 'content', place.handle, place.path), text)
  return hasMore || text !== source.text
}
