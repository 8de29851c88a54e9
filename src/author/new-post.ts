import { rmSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import { BlogError, UsageError } from '../base/errors.js'
import { type Blog, type BlogOptions, type Surroundings, withBlog } from '../folder/blog.js'
import { inFile, readIfThere, replaceFile } from '../folder/files.js'
import { authorFeed } from '../folder/own-feeds.js'
import type { Outcome } from '../folder/session.js'
import type { Entry } from '../formats/entry.js'
import type { Step } from '../plan/step.js'
import { encodePath, isMarkdown, isSafePath, slugify } from '../post/names.js'
import { samePath } from '../post/paths.js'
import { asDraft, withFields } from '../post/source/edit-field.js'
import { splitFrontMatter } from '../post/source/front-matter.js'
import { holdInPath } from '../post/source/hold.js'
import { decodeText, oneLine } from '../post/text.js'
import { holdWords, type Problem, say } from '../problems/problem.js'
import { ProblemError } from '../problems/problem-error.js'
import { HOLD_NAMES } from '../problems/publishing.js'
import { homePostDir } from '../site/paths.js'
import { nowhere } from '../swarm/chunks/chunk.js'
import { writeFile } from '../swarm/chunks/file-writer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { ContentFolder } from './content/content-folder.js'
import { planAlone } from './content/facts.js'
import { HandedNotes } from './content/handed.js'
import { SyncState } from './content/sync-state.js'
import { ping } from './messages.js'
import { compose, createPostFile, type PostText, rescue } from './post-file.js'
import { applyOne } from './publish-one.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'
import { askFirst, Declined, type Writer, writeInEditor } from './slips.js'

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
  /** `null` for a post that is held back or handed in, and `held` then says as what. */
  url: string | null
  feedIndex: number | null
  /** With a host: where the post is on the blog, from a few seconds later. */
  page?: string
  held?: string
  /** The file, the line, the cause and the way to publish it. */
  why?: string
}

/** Writes a post's file and publishes it. Whatever goes wrong, the text is left on disk, and the error says where. */
export async function post(
  options: BlogOptions & Surroundings & PostOptions,
  writer?: Writer,
): Promise<PostResult> {
  const saved: { as?: string } = {}
  try {
    if (oneLine(options.title) === '')
      throw new UsageError('The title is empty. Give one, such as: blog post alice "Hello".')
    return await withBlog(options, (blog) => writeAndPublish(blog, options, saved, writer))
  } catch (error) {
    if (!(error instanceof Error) || error instanceof Declined) throw error
    if (saved.as)
      error.message += `\nThe post is saved as ${saved.as}. ${options.draft ? 'It is a draft.' : '"blog publish" sends it once this is fixed.'}`
    else if (options.body?.trim())
      error.message += `\n${rescue(options.dir, options.handle, options, options.body)}`
    throw error
  }
}

function findByTitle(folder: ContentFolder, title: string): string | undefined {
  const slug = slugify(title)
  const named = [`${slug}.md`, `${slug}/index.md`].map((path) => folder.find(path)).find(Boolean)
  const titleOf = (path: string) => folder.tryPost(path)?.source.title
  if (named && (titleOf(named) ?? title).toLowerCase() === title.toLowerCase()) return named
  const paths = folder.posts().filter((path) => titleOf(path) === title)
  return paths.find((path) => !planAlone(folder, path).hold) ?? paths[0]
}

function readBody({ file, body }: PostOptions): string {
  if (file === undefined) return body ?? ''
  const bytes = readIfThere(file)
  if (!bytes) throw new BlogError(`There is no file ${file}. Check the path after --file.`)
  return inFile(file, () => decodeText(bytes).text)
}

/** The post's file, and the number in its slug if it was made just now. */
type Made = { path: string; number: number }

/** The file that is there already for this post, if any. */
function existingFile(
  blog: Blog,
  folder: ContentFolder,
  options: PostOptions,
  body: string,
): string | undefined {
  const inPlace = options.file && relative(folder.dir, resolve(options.file)).split(sep).join('/')
  if (inPlace && isSafePath(inPlace) && isMarkdown(inPlace)) return inPlace
  return body.trim() === ''
    ? findByTitle(folder, oneLine(options.title))
    : unsent(blog, folder, options, body)
}

async function writeNewFile(
  blog: Blog,
  folder: ContentFolder,
  options: PostOptions,
  body: string,
  writer?: Writer,
): Promise<Made> {
  const { handle, tags, file } = options
  const title = oneLine(options.title)
  // The copy would lose what the original's name or folder says.
  const hold = file === undefined ? undefined : holdInPath(resolve(file).split(sep).slice(-2).join('/'))
  if (hold) blog.warn({ kind: 'draftCopy', file, values: { cause: holdWords(hold.reason).cause } })
  const draft = options.draft || hold !== undefined
  const create = (text: string, post: Partial<PostText>) =>
    createPostFile(folder.dir, slugify(title), compose(text, post, blog.config.timezone, blog.clock))
  if (body.trim() !== '') return create(body, { title, tags, draft })
  if (file !== undefined || !writer?.edit) {
    const fix = 'Give the text in quotes after the title, name a file with --file, or set EDITOR.'
    if (!draft) await askFirst(writer, `The post "${title}" would have no text.`, fix)
    return create(body, { title, tags, draft })
  }
  const written = await writeInEditor(blog, writer, handle, { title, tags })
  const made = create(written.text, { draft })
  rmSync(written.file)
  return made
}

async function writeAndPublish(blog: Blog, options: PostOptions, saved: { as?: string }, writer?: Writer) {
  const { handle, tags, draft } = options
  const title = oneLine(options.title)
  const feed = authorFeed(blog, handle)
  const folder = new ContentFolder(blog, handle)
  const body = readBody(options)
  await blog.askTime()
  const existing = existingFile(blog, folder, options, body)
  if (existing && (tags || draft)) {
    const { text } = decodeText(folder.readBytes(existing))
    const marked = draft ? asDraft(text) : text
    replaceFile(
      join(folder.dir, existing),
      tags ? inFile(folder.shown(existing), () => withFields(marked, { tags })) : marked,
    )
  }
  let made = existing
    ? { path: existing, number: 0 }
    : await writeNewFile(blog, folder, options, body, writer)
  saved.as = folder.shown(made.path)

  const describe = () => ({
    slug: folder.readPost(made.path).source.slug,
    file: folder.shown(made.path),
    feedManifest: feedAddress(feed),
  })
  const held = ({ hold, due, reason }: Step) => ({
    ...{ ...describe(), url: null, feedIndex: null, why: say(reason) },
    held: hold?.kind === 'scheduled' ? `scheduled for ${due}` : hold ? HOLD_NAMES[hold.kind] : 'in the inbox',
  })
  // A guess may be wrong, and a script must not take the post for published.
  const doubts = ({ hold }: Step): Problem[] =>
    hold?.kind === 'sign' && !draft ? [{ kind: 'notPublished', file: saved.as }] : []
  // A draft needs no node, unless it calls off what is in the inbox. Whether a translation is held depends on what is published.
  const alone = planAlone(folder, made.path)
  if (alone.file?.fault) throw new ProblemError(alone.reason)
  const concernsInbox = new HandedNotes(blog, handle).standing?.posts.some(({ entry }) =>
    samePath(entry.path, made.path),
  )
  if (
    alone.hold &&
    alone.reason.kind !== 'translation' &&
    !concernsInbox &&
    !(blog.host && alone.hold.kind === 'scheduled')
  )
    return { ...held(alone), chunks: 0, uploaded: 0, problems: doubts(alone) }

  const published = await publishing(blog, async (session): Promise<Omit<PostResult, keyof Outcome>> => {
    const site = await openAuthorSite(session, feed)
    let published: Entry[] | undefined
    // The slug may belong to a post that only another machine has the file of.
    while (!existing) {
      const { source } = folder.readPost(made.path)
      const found = await site.find(source.slug)
      const holder = found ?? site.inbox?.waiting(source.slug)?.entry
      published = found ? [found] : []
      if (
        !holder ||
        holder.source === writeFile(nowhere, source.published) ||
        (holder.members && holder.date === source.moment?.date)
      )
        break
      const old = made.path
      made = createPostFile(folder.dir, slugify(title), source.text, made.number + 1)
      saved.as = folder.shown(made.path)
      rmSync(join(folder.dir, old))
    }
    const step = await applyOne(site, made.path, { published })
    session.problems.push(...doubts(step))
    if (step.hold) return held(step)
    const { feedIndex } = await site.publish()
    if (step.action === 'handIn' || step.action === 'hold') return held(step)
    const result = describe()
    const page = blog.host && blog.host + encodePath(homePostDir(handle, result.slug))
    return {
      ...result,
      page,
      url: blog.urlOf(result.feedManifest, `posts/${encodePath(result.slug)}/`),
      feedIndex,
    }
  })
  await ping(blog)
  return published
}

/** The file that the same command wrote last time, if it failed before the post was out. Trying again should not post twice. */
function unsent(
  blog: Blog,
  folder: ContentFolder,
  { title, draft }: PostOptions,
  body: string,
): string | undefined {
  const path = folder.find(`${slugify(title)}.md`)
  const source = path === undefined || draft ? undefined : folder.tryPost(path)?.source
  if (
    !source ||
    source.hold ||
    source.title !== oneLine(title) ||
    splitFrontMatter(source.text).body.trim() !== body.trim()
  )
    return undefined
  const state = new SyncState(blog, folder.handle)
  const log = new FeedLog(blog.store, authorFeed(blog, folder.handle))
  const isUndelivered = blog.node && log.hasUnsent
  return isUndelivered || !(state.isFirstContact || state.get(source.slug)) ? path : undefined
}
