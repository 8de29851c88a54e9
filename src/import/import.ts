import { existsSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { claimAdminKey } from '../admin/init.js'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { createFile } from '../folder/files.js'
import { rememberImported } from '../folder/imported-authors.js'
import { authorFeed, localAuthors, topicFor } from '../folder/own-feeds.js'
import { newAuthor } from '../formats/author-list.js'
import { isHttpUrl } from '../formats/config.js'
import { PROFILE_FILE } from '../formats/entry.js'
import { isTimeZone } from '../post/dates.js'
import { ADMIN, checkAuthorHandle, PAGES } from '../post/names.js'
import { withFields } from '../post/source/front-matter.js'
import { oneLine, shorten } from '../post/text.js'
import { Signer } from '../swarm/chunks/signer.js'
import { startOf } from './export-file.js'
import { type GuideBlog, guideBlog, isGuideFolder } from './guide.js'
import { Handles } from './handles.js'
import { markdownFolder } from './markdown-folder.js'
import { Media } from './media.js'
import { detach, type OldBlog } from './model.js'
import { markOf, Places } from './places.js'
import { postFile } from './post-file.js'
import { type Place, Relinker } from './relink.js'

export interface ImportOptions {
  /** The handle for posts that name nobody. */
  author?: string
  /** Each is `<old name or handle>=<handle>`. */
  rename?: string[]
  /** A folder with the old site's files, its URL, and whether to fetch from there what is not on disk. */
  media?: string
  url?: string
  download?: boolean
}

async function recognise(blog: Blog, given: string): Promise<OldBlog | GuideBlog> {
  if (!existsSync(given))
    throw new BlogError(`There is nothing at ${given}. Give a folder of Markdown, or an export file.`)
  const path = realpathSync(given)
  const isFolder = statSync(path).isDirectory()
  if (isFolder && isGuideFolder(path)) return guideBlog(path)
  const start = isFolder ? '' : startOf(path)
  if (/<rss[\s\S]*wordpress\.org\/export/.test(start)) return (await import('./wordpress.js')).wordpress(path)
  if (/^\s*\{/.test(start)) return (await import('./ghost.js')).ghost(path)
  const folder = isFolder
    ? markdownFolder(path, existsSync(blog.dir) ? realpathSync(blog.dir) : blog.dir)
    : undefined
  if (folder) return folder
  throw new BlogError(
    `${given} is not something that can be imported. Give a folder of Markdown, a WordPress export (.xml), a Ghost export (.json), ` +
      `or the folder of Swarm's guide${start.startsWith('PK') ? '. Unpack a .zip first' : ''}.`,
  )
}

/** Writes another blog's posts into content/. It reads all of the source before it writes anything, and publishes nothing. */
export async function importBlog(blog: Blog, path: string, options: ImportOptions) {
  if (options.author !== undefined) checkAuthorHandle(options.author)
  if (options.url !== undefined && !isHttpUrl(options.url))
    throw new UsageError("--url is the old site's address, such as https://example.com.")
  if (options.media !== undefined && !existsSync(options.media))
    throw new UsageError(`There is no folder ${options.media}. Check --media.`)
  const handles = new Handles(options.rename ?? [])
  const old = await recognise(blog, path)
  const site = [options.url, old.url].flatMap((url) => (url && isHttpUrl(url) ? new URL(url) : []))[0]
  if (options.download && !site)
    throw new UsageError("--download needs the old site's address. Give it with --url.")
  const media = new Media({
    root: old.root,
    dirs: old.mediaDirs,
    folder: options.media,
    site,
    download: options.download,
    exportFile: realpathSync(path),
  })
  const relinker = new Relinker(join(blog.dir, 'content'), media, site)
  const report: { file: string; message: string }[] = []
  const tell = (file: string, message: string) => {
    report.push({ file: detach(file), message: detach(message) })
    blog.reporter.warn(`${file}: ${message}`)
  }

  const places = new Places(blog)
  const isAdmin = blog.keys.has(ADMIN) || !blog.config.address
  const [onlyAuthor, second] = localAuthors(blog)
  const fallback = options.author ?? (second ? undefined : onlyAuthor)
  const planned: (Place | undefined)[] = []
  for await (const post of old.posts(tell)) {
    const [first] = post.authors.map((author) => handles.authorFor(author))
    const existing = places.existing(markOf(post))
    const handle = existing?.handle ?? (post.isPage && isAdmin ? PAGES : (first?.handle ?? fallback))
    if (!handle)
      throw new UsageError(
        `${post.origin} names no author, so nothing was imported. Say whose such posts are with --author <handle>.`,
      )
    const place = existing ?? places.assign(handle, post.slug)
    relinker.register(post, place)
    planned.push(existing ? undefined : place)
  }
  for (const from of handles.unusedRenames) tell('--rename', `nobody is called "${from}".`)

  if (!blog.existed)
    blog.saveConfig({ title: shorten(oneLine(old.title ?? ''), 200) || blog.config.title, ...blog.flagged })
  const { listed, problems } = 'adopt' in old ? old.adopt(blog) : { listed: [], problems: [] }
  if (isAdmin) claimAdminKey(blog)
  const imported = [...new Set(planned.flatMap((place) => place?.handle ?? []))]
    .filter((handle) => handle !== PAGES)
    .sort()
  const keyless = imported.filter((handle) => !blog.keys.has(handle))
  for (const handle of new Set([...imported, ...listed.map((author) => author.handle)])) {
    const adopted = listed.find((author) => author.handle === handle)
    const { name = adopted?.name ?? handle, bio = '' } = handles.authors.get(handle) ?? {}
    if (keyless.includes(handle)) blog.keys.add(handle, Signer.generate())
    if (keyless.includes(handle) || (adopted && blog.keys.has(handle)))
      createFile(join(blog.dir, 'content', handle, PROFILE_FILE), withFields('', { name }) + bio)
    if (isAdmin)
      rememberImported(
        blog,
        adopted ??
          newAuthor({ handle, name, topic: topicFor(blog, handle), owner: authorFeed(blog, handle).owner }),
      )
  }
  if (keyless.length > 0)
    blog.reporter.info(
      `New keys are in .blog/keys/, and nobody can recover them. Back each up with "blog key export".`,
    )

  const zone = old.timezone && isTimeZone(old.timezone) ? old.timezone : blog.config.timezone
  const counts = { posts: 0, pages: 0, drafts: 0, existing: 0 }
  const withAliases = new Set(blog.config.rootAliases)
  const queue = planned.values()
  for await (const post of old.posts(() => {})) {
    const place = queue.next().value
    if (!place) {
      counts.existing++
      continue
    }
    const note = (message: string) => tell(`${post.origin} -> content/${place.handle}/${place.path}`, message)
    const body = await relinker.relink(post.body(note), post, place, note)
    const cover = post.cover && (await relinker.resolve(post.cover, post, place, note))
    const coAuthors = post.authors
      .map((author) => handles.authorFor(author))
      .filter(({ handle }) => handle !== place.handle && place.handle !== PAGES)
    const text = postFile(
      post,
      { mark: markOf(post), body, cover, coAuthors: [...new Set(coAuthors.map(({ name }) => name))], zone },
      note,
    )
    if (!createFile(join(blog.dir, 'content', place.handle, place.path), text)) {
      problems.push(
        `content/${place.handle}/${place.path} is in the way of ${post.origin}. Move it, and import again.`,
      )
      continue
    }
    counts[place.handle === PAGES ? 'pages' : 'posts']++
    if (/^draft: true\nimported:/m.test(text)) counts.drafts++
    if (post.urls.length > 0 && place.handle !== PAGES) withAliases.add(place.handle)
  }
  if (isAdmin && withAliases.size > 0) blog.saveConfig({ rootAliases: [...withAliases].sort() })
  return { source: old.kind, ...counts, authors: imported, report, problems }
}
