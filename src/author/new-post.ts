import { existsSync, rmSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import { instantOn, systemClock } from '../base/clock.js'
import { BlogError, messageOf, UsageError } from '../base/errors.js'
import { type Blog, type BlogOptions, type Surroundings, withBlog } from '../folder/blog.js'
import { createFile, inFile, privateDir, readIfThere, replaceFile } from '../folder/files.js'
import { authorFeed } from '../folder/own-feeds.js'
import { type Outcome, Session } from '../folder/session.js'
import { CONFIG_FILE } from '../formats/config.js'
import { writeDate } from '../post/dates.js'
import { encodePath, isHandle, isMarkdown, isSafePath, slugify } from '../post/names.js'
import { FrontMatter, splitFrontMatter, withFields } from '../post/source/front-matter.js'
import { decodeText, oneLine, TextError } from '../post/text.js'
import { nowhere } from '../swarm/chunks/chunk.js'
import { writeFile } from '../swarm/chunks/file-writer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { ContentFolder } from './content/content-folder.js'
import { ping } from './messages.js'
import { openAuthorSite } from './site/open-site.js'
import { Reconciler } from './site/reconcile.js'
import { SyncState } from './sync/sync-state.js'

export interface PostOptions {
  handle: string
  title: string
  /** Markdown, perhaps with front matter of its own. With no body and no file, the existing post of that title is meant. */
  body?: string
  /** A file to take the body from. */
  file?: string
  tags?: string[]
  draft?: boolean
}

export interface PostResult extends Outcome {
  slug: string
  /** The post's file, from the blog's folder. */
  file: string
  feedManifest: string
  /** `null` for a draft or a scheduled post, and `held` then says which. */
  url: string | null
  feedIndex: number | null
  held?: string
}

/** Writes a post's file and publishes it. Whatever goes wrong, the text is left on disk, and the error says where. */
export async function post(
  options: BlogOptions & Surroundings & PostOptions,
  edit?: (path: string) => void,
): Promise<PostResult> {
  const saved: { as?: string } = {}
  try {
    if (oneLine(options.title) === '')
      throw new UsageError('The title is empty. Give one, such as: blog post alice "Hello".')
    return await withBlog(options, (blog) => writeAndPublish(blog, options, saved, edit))
  } catch (error) {
    if (!(error instanceof Error)) throw error
    if (saved.as)
      error.message += `\nThe post is saved as ${saved.as}. "blog publish" sends it once this is fixed.`
    else if (options.body?.trim()) error.message += `\n${rescue(options)}`
    throw error
  }
}

/** Keeps the text of a post that failed before it had a file. */
function rescue({ dir = '.', handle, title, body = '', tags, draft }: BlogOptions & PostOptions): string {
  try {
    const isKnown =
      isHandle(handle) &&
      [`content/${handle}`, `.blog/keys/${handle}.key`].some((path) => existsSync(join(dir, path)))
    const folder = isKnown
      ? join(dir, 'content', handle)
      : existsSync(join(dir, CONFIG_FILE))
        ? privateDir(dir, 'unsent')
        : dir
    const text = compose(body, { title, tags, draft }, 'UTC')
    return `Your text is saved as ${relative(dir, join(folder, createPostFile(folder, slugify(title), text).path))}.`
  } catch (error) {
    return `Your text could not be saved either (${messageOf(error)}).`
  }
}

function compose(
  body: string,
  { title, tags, draft }: Partial<PostOptions>,
  zone: string,
  clock = systemClock,
): string {
  const text = body === '' || body.endsWith('\n') ? body : `${body}\n`
  // A draft is dated when it is first published.
  const fields = {
    title: title && oneLine(title),
    date: draft ? undefined : writeDate(instantOn(clock), zone),
    tags,
    draft: draft || undefined,
  }
  try {
    const own = new FrontMatter(text).fields
    return withFields(text, own.has('date') ? { ...fields, date: undefined } : fields)
  } catch (error) {
    if (!(error instanceof TextError)) throw error
    // The file is written as it came, and reading it back names the line at fault.
    return text
  }
}

/** Creates the file under the first slug that no file has, beginning at the `from`th. */
function createPostFile(
  dir: string,
  wanted: string,
  text: string,
  from = 1,
): { path: string; number: number } {
  for (let number = from; ; number++) {
    const slug = number === 1 ? wanted : `${wanted}-${number}`
    if ([slug, `${slug}.markdown`, `${slug}.MD`].some((name) => existsSync(join(dir, name)))) continue
    const hasSlug = /^slug\s*[:=]/im.test(text) && /^\s*(?:---|\+\+\+)/.test(text)
    if (createFile(join(dir, `${slug}.md`), hasSlug && number > 1 ? withFields(text, { slug }) : text))
      return { path: `${slug}.md`, number }
  }
}

function findByTitle(folder: ContentFolder, title: string): string | undefined {
  const slug = slugify(title)
  const named = [`${slug}.md`, `${slug}/index.md`].map((path) => folder.find(path)).find(Boolean)
  const titleOf = (path: string) => folder.tryPost(path)?.source.title
  if (named && (titleOf(named) ?? title).toLowerCase() === title.toLowerCase()) return named
  return folder.posts().find((path) => titleOf(path) === title)
}

function readBody({ file, body }: PostOptions): string {
  if (file === undefined) return body ?? ''
  const bytes = readIfThere(file)
  if (!bytes) throw new BlogError(`There is no file ${file}. Check the path after --file.`)
  return inFile(file, () => decodeText(bytes).text)
}

async function writeAndPublish(
  blog: Blog,
  options: PostOptions,
  saved: { as?: string },
  edit?: (path: string) => void,
) {
  const { handle, tags, draft } = options
  const title = oneLine(options.title)
  const feed = authorFeed(blog, handle)
  const folder = new ContentFolder(blog, handle)
  let body = readBody(options)
  const inPlace = options.file && relative(folder.dir, resolve(options.file)).split(sep).join('/')
  const existing =
    inPlace && isSafePath(inPlace) && isMarkdown(inPlace)
      ? inPlace
      : body.trim() === ''
        ? findByTitle(folder, title)
        : unsent(blog, folder, options, body)
  if (existing && (tags || draft)) {
    replaceFile(
      join(folder.dir, existing),
      withFields(folder.readPost(existing).source.text, { tags, draft: draft || undefined }),
    )
  }
  const scratch =
    edit && !existing && body.trim() === ''
      ? join(privateDir(blog.dir, 'unsent'), `${slugify(title)}.md`)
      : undefined
  if (scratch) {
    // The text is written outside content/, where no publish can pick it up unfinished. It waits there if the editor fails.
    createFile(scratch, withFields('', { title, tags }))
    edit?.(scratch)
    body = readBody({ ...options, file: scratch })
    if (splitFrontMatter(body).body.trim() === '')
      throw new BlogError('The post has no text, so nothing was published.')
  }
  let made = existing
    ? { path: existing, number: 0 }
    : createPostFile(
        folder.dir,
        slugify(title),
        compose(body, scratch ? { draft } : { title, tags, draft }, blog.config.timezone, blog.clock),
      )
  saved.as = folder.shown(made.path)
  if (scratch) rmSync(scratch)

  const describe = () => ({
    slug: folder.readPost(made.path).source.slug,
    file: folder.shown(made.path),
    feedManifest: feedAddress(feed),
  })
  const held = folder.heldBack(folder.readPost(made.path).source)
  if (held) return { ...describe(), url: null, feedIndex: null, held, chunks: 0, uploaded: 0, problems: [] }

  const published = await Session.run(blog, async (session) => {
    const site = await openAuthorSite(session, feed)
    let published = existing ? await site.all() : []
    // The slug may belong to a post that only another machine has the file of.
    while (!existing) {
      const { bytes, source } = folder.readPost(made.path)
      const holder = await site.find(source.slug)
      published = holder ? [holder] : []
      if (
        !holder ||
        holder.source === writeFile(nowhere, bytes) ||
        (holder.members && holder.date === source.moment?.date)
      )
        break
      const old = made.path
      made = createPostFile(folder.dir, slugify(title), source.text, made.number + 1)
      saved.as = folder.shown(made.path)
      rmSync(join(folder.dir, old))
    }
    await new Reconciler(site, published).take(made.path, true)
    const { feedIndex } = await site.publish()
    const result = describe()
    return { ...result, url: blog.urlOf(result.feedManifest, `posts/${encodePath(result.slug)}/`), feedIndex }
  })
  await ping(blog)
  return published
}

/** The file that the same command wrote last time, if it failed before publishing. Trying again should not post twice. */
function unsent(
  blog: Blog,
  folder: ContentFolder,
  { title, draft }: PostOptions,
  body: string,
): string | undefined {
  const path = folder.find(`${slugify(title)}.md`)
  const source = path === undefined || draft ? undefined : folder.tryPost(path)?.source
  if (!source || source.draft || source.title !== oneLine(title) || source.body.trim() !== body.trim())
    return undefined
  const state = new SyncState(blog, folder.handle)
  return state.isFirstContact || state.get(source.slug) ? undefined : path
}
