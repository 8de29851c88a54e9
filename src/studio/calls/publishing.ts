import type { Bytes } from '#base/bytes'
import { sleep } from '#base/turns'
import { adminIn } from '#studio/desk/admin'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { hashOf, markFinished, markUnfinished, noteOn, readNotes } from '../../author/content/unfinished.js'
import { profileOf } from '../../author/look/known-profile.js'
import { localStep } from '../../author/look/local-plan.js'
import { bringBack } from '../../author/post-history.js'
import { publishFile } from '../../author/publish-one.js'
import { sendWaiting } from '../../author/publishing.js'
import { unpublish } from '../../author/unpublish.js'
import { recallPost } from '../../author/waiting.js'
import { instantOn } from '../../base/clock.js'
import { BlogError } from '../../base/errors.js'
import { inFile } from '../../folder/files.js'
import { authorFeed } from '../../folder/own-feeds.js'
import { encodePath, PAGES } from '../../post/names.js'
import { asDraft } from '../../post/source/edit-field.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import { ProblemError } from '../../problems/problem-error.js'
import { homePostDir } from '../../site/paths.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { changesBetween } from '../desk/difference.js'
import { asPublished, toDocument, toTheSecond } from '../desk/document.js'
import { bytesAt, isThere, sizeAt } from '../desk/files/disk.js'
import { asInText, noteOf } from '../desk/line-note.js'
import { finalPath, giveName } from '../desk/new-post.js'
import { standingOf } from '../desk/post-state.js'
import { replaceText } from '../desk/replacing.js'
import { throwAway } from '../desk/trash.js'
import { call, followUp, Given, OfPost, type Studio } from './call.js'
import { goneFrom } from './earlier.js'
import { tryOut } from './try-out.js'

const FOLLOW_MS = 10_000
const PAUSE_MS = { first: 25, longest: 200 }

/** The file as "Publish now" would leave it. Throws if anything but its date would still hold it back. */
async function readied(folder: ContentFolder, path: string) {
  const { blog } = folder
  await blog.askTime()
  const [before, named] = [folder.readBytes(path), await finalPath(folder, path)]
  const isPublished = (await localStep(folder, named, before)).live !== undefined
  const { source } = folder.readPost(named, before)
  const isDated = source.moment || isPublished
  const now = toTheSecond(instantOn(blog.clock), blog.config.timezone)
  const bytes = splice(
    before,
    inFile(folder.shown(path), () => asPublished(source.text, isDated ? undefined : now)),
  )
  const file = folder.readPost(named, bytes)
  const { hold, due } = await localStep(folder, named, bytes)
  if (hold && hold.kind !== 'scheduled') throw new ProblemError({ ...hold.reason, line: hold.line })
  if (file.source.membersOnly && blog.host)
    throw new BlogError(
      'Posts for members are not offered to you on this blog. Untick "Members only" in Details.',
    )
  if (hold && isPublished)
    throw new BlogError(
      'The post is published, and its date is yet to come. Correct the date, or unpublish it and then schedule it.',
    )
  return { before, named, isPublished, bytes, source: file.source, due: hold && due }
}

/** A host takes a moment to build the homepage, and the link should work when it is shown. */
async function isServed(url: string): Promise<boolean> {
  const signal = AbortSignal.timeout(FOLLOW_MS)
  for (let pause = PAUSE_MS.first; !signal.aborted; pause = Math.min(pause * 1.3, PAUSE_MS.longest)) {
    const asked = fetch(url, { method: 'HEAD', redirect: 'manual', cache: 'no-store', signal })
    if ((await asked.catch(() => undefined))?.ok) return true
    await sleep(pause)
  }
  return false
}

/** Where a post that has just been published can be read: on the blog, or only on its author's own site. */
async function whereShown({ desk: { blog }, previews }: Studio, handle: string, slug: string) {
  const url = previews.blogUrl(homePostDir(handle, slug))
  const isOnBlog = blog.host
    ? await isServed(blog.host + encodePath(homePostDir(handle, slug)))
    : handle === PAGES || (await adminIn(blog)?.admits(blog, handle, slug))
  if (isOnBlog) return { url, isOnBlog: true }
  const hasOwnLink = blog.node && !blog.host
  const own = blog.urlOf(feedAddress(authorFeed(blog, handle))) + encodePath(`posts/${slug}/`)
  return { url: hasOwnLink ? own : undefined, isOnBlog: false }
}

export const publishingCalls = {
  /** What would become public, how it differs from what is, and what it costs. It changes nothing. */
  plan: call(OfPost, async (studio, given) => {
    const [{ desk, previews, teller }, { handle }] = [studio, given]
    const { folder, path } = desk.postAt(given)
    const ready = await readied(folder, path)
    const { before, named, isPublished, bytes, source, due } = ready
    const { entry, warnings } = await previews.prepare(folder, named, (await profileOf(folder)).name, bytes)
    const dry = await tryOut(studio, handle, ready)
    const text = decodeText(source.published).text
    const post = { path, text: decodeText(before).text }
    const { node, host, config } = desk.blog
    return {
      base: hashOf(before),
      due,
      title: source.title,
      address: homePostDir(handle, source.slug),
      isPublished,
      isEmpty: toDocument(text, 'UTC').body.trim() === '',
      isForMembers: source.membersOnly,
      isLocal: !node,
      isReviewed: dry.isReviewed,
      waitsAtHost: due ? dry.takesScheduled : dry.isReviewed,
      text,
      hasComments: text.trimStart() !== source.text.trimStart(),
      files: (entry.files ?? []).map((file) => ({
        name: file.name,
        bytes: sizeAt(folder, file.path),
      })),
      difference:
        dry.publishedText === undefined
          ? undefined
          : changesBetween(dry.publishedText, text, config.timezone),
      notes: [
        ...warnings.map((warning) => noteOf(asInText(warning, source.text, post.text), post)),
        ...teller.remarks(dry.problems).map(({ message }) => ({ message })),
      ],
      cost: {
        bytes: (node ? dry.uploaded : dry.chunks) * CHUNK_SIZE,
        quotaLeft: host && dry.batch ? (dry.batch.slots - dry.batch.usedAfter) * CHUNK_SIZE : undefined,
      },
    }
  }),

  /** A new post gets its name first, which it keeps whatever becomes of publishing it. */
  name: call(OfPost, ({ desk }, given) => {
    const { folder, path } = desk.postAt(given)
    return giveName(folder, path).finally(() => desk.index.doubt())
  }),

  /** `base` is from the plan, so that only what was shown is published. */
  publish: call({ ...OfPost, base: Given }, async (studio, { base, ...given }) => {
    const [{ desk, use }, { handle }] = [studio, given]
    const { folder, path } = desk.postAt(given)
    const ready = await readied(folder, path)
    const staysHere = ready.due && !(await tryOut(studio, handle, ready)).takesScheduled
    if (hashOf(ready.before) !== base || hashOf(folder.readBytes(path)) !== base)
      throw new BlogError(
        'The post has changed since that was shown, so nothing was published. Look at it again.',
      )
    const note = noteOn(readNotes(folder.blog), folder, path, { bytes: ready.before })?.note
    replaceText(folder, path, ready.bytes)
    desk.index.doubt()
    if (staysHere) {
      markFinished(folder, path)
      return { due: ready.due, url: undefined, problems: [] }
    }
    const { problems, isHandedIn } = await use((blog) => publishFile(blog, handle, path)).catch(
      async (error) => {
        // Otherwise the next "blog publish" would send what its writer has seen fail.
        const isLive = (await standingOf(desk.folderFor(handle, path), path)).state === 'published'
        if (note && !isLive) markUnfinished(folder, path, note)
        if (!isLive && hashOf(bytesAt(folder, path)) === hashOf(ready.bytes))
          replaceText(folder, path, ready.before)
        throw error
      },
    )
    if (isHandedIn) {
      markFinished(folder, path)
      return { due: ready.due, url: undefined, problems }
    }
    problems.push(...(await followUp(studio)))
    return { ...(await whereShown(studio, handle, ready.source.slug)), problems }
  }),

  /** Out of the inbox. A post that is not published becomes a draft, but only once the host has given it up. */
  recall: call(OfPost, async ({ desk, use }, given) => {
    const { folder, path } = desk.postAt(given)
    if (!(await use((blog) => recallPost(blog, given.handle, path))))
      throw new ProblemError({ kind: 'tooLateToRecall' })
    const before = folder.readBytes(path)
    if ((await localStep(folder, path)).live)
      markUnfinished(folder, path, { hash: '', edited: hashOf(before) })
    else replaceText(folder, path, splice(before, asDraft(decodeText(before).text)))
    return {}
  }),

  /** For a post that is only scheduled too. One whose file is gone leaves its text in the trash. */
  unpublish: call(OfPost, async (studio, given) => {
    const [{ desk, use }, { handle }] = [studio, given]
    const { folder, path } = desk.postAt(given)
    const gone = await goneFrom(studio, folder, path)
    // Another device may have handed it in since this one last heard.
    const isOnlyHere = !gone && !(await localStep(folder, path)).live
    if (isOnlyHere && !(await use((blog) => recallPost(blog, handle, path))))
      throw new ProblemError({ kind: 'tooLateToRecall' })
    const write = (text: Bytes) => replaceText(folder, path, text)
    // A text that is lost must not keep its post up.
    if (gone)
      await use((blog) => bringBack(blog, handle, gone, { write, withFiles: false })).catch(unlessLost)
    const { live, entry } = gone ? { live: gone, entry: gone } : await localStep(folder, path)
    const before = gone ? bytesAt(folder, path) : folder.readBytes(path)
    if (before) write(splice(before, asDraft(decodeText(before).text)))
    markFinished(folder, path)
    desk.index.doubt()
    if (!live) return { problems: [] }
    // With no entry, an earlier try has signed the removal and failed to send it.
    const { problems } = await use((blog) =>
      entry ? unpublish(blog, handle, entry.slug) : sendWaiting(blog),
    )
    if (gone && isThere(folder, path)) throwAway(folder, path)
    desk.index.doubt()
    return { problems: [...problems, ...(await followUp(studio))] }
  }),
}
