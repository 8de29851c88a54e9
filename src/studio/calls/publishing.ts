import { statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { markFinished } from '../../author/content/unfinished.js'
import { publishFile } from '../../author/publish-one.js'
import { unpublish } from '../../author/unpublish.js'
import { instantOn } from '../../base/clock.js'
import { BlogError } from '../../base/errors.js'
import { inFile } from '../../folder/files.js'
import { ADMIN } from '../../post/names.js'
import { asDraft } from '../../post/source/front-matter.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import { homePostDir } from '../../site/paths.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import { differenceOf } from '../desk/difference.js'
import { asPublished, toTheSecond } from '../desk/document.js'
import { liveEntries } from '../desk/post-index.js'
import { noteFrom, profileOf } from '../desk/previews.js'
import { hashOf, overwrite } from '../desk/saving.js'
import { call, followUp, Given, OfPost } from './call.js'

const FOLLOW_MS = 10_000

/** The file as "Publish now" would leave it. Throws if anything but its date would still hold it back. */
async function readied(folder: ContentFolder, path: string) {
  const { blog } = folder
  const before = folder.readBytes(path)
  const { source } = folder.readPost(path, before)
  const isDated = source.moment || (await liveEntries(blog, folder.handle)).has(path.normalize())
  const now = toTheSecond(instantOn(blog.clock), blog.config.timezone)
  const bytes = splice(
    before,
    inFile(folder.shown(path), () => asPublished(source.text, isDated ? undefined : now)),
  )
  const file = folder.readPost(path, bytes)
  const hold = folder.heldBack(file)
  if (hold && hold.kind !== 'scheduled') throw new BlogError(`The post is held back: ${hold.why}.`)
  return { base: hashOf(before), bytes, source: file.source, due: hold && file.source.due?.date }
}

/** A host takes a moment to build the homepage, and the link should work when it is shown. */
async function untilServed(url: string): Promise<void> {
  for (const signal = AbortSignal.timeout(FOLLOW_MS); !signal.aborted; await sleep(200))
    if (
      (await fetch(url, { method: 'HEAD', redirect: 'manual', signal }).catch(() => undefined))?.status !==
      404
    )
      return
}

export const publishingCalls = {
  /** What would become public, how it differs from what is, and what it costs. It changes nothing. */
  plan: call(OfPost, async ({ desk, previews, use }, { handle, path }) => {
    const folder = desk.folderFor(handle, path)
    const { base, bytes, source, due } = await readied(folder, path)
    const { entry, warnings } = await previews.prepare(folder, path, (await profileOf(folder)).name, bytes)
    const dry = due ? undefined : await use((blog) => publishFile(blog, handle, path, bytes))
    const text = decodeText(source.published).text
    const { node, host } = desk.blog
    return {
      base,
      due,
      title: source.title,
      address: homePostDir(handle, source.slug),
      isPublished: (await liveEntries(desk.blog, handle)).has(path.normalize()),
      isForMembers: source.membersOnly,
      isLocal: !node,
      text,
      hasComments: text.trimStart() !== source.text.trimStart(),
      files: (entry.files ?? []).map((file) => ({
        name: file.name,
        bytes: statSync(join(folder.dir, file.path)).size,
      })),
      difference: dry?.publishedText === undefined ? undefined : differenceOf(dry.publishedText, text),
      notes: [...warnings, ...(dry?.problems ?? [])].map((message) => noteFrom(folder.shown(path), message)),
      cost: dry && {
        bytes: (node ? dry.uploaded : dry.chunks) * CHUNK_SIZE,
        quotaLeft: host && dry.batch ? (dry.batch.slots - dry.batch.usedAfter) * CHUNK_SIZE : undefined,
      },
    }
  }),

  /** `base` is from the plan, so that only what was shown is published. */
  publish: call({ ...OfPost, base: Given }, async (studio, { handle, path, base }) => {
    const { desk, previews, use } = studio
    const folder = desk.folderFor(handle, path)
    const ready = await readied(folder, path)
    if (ready.base !== base || hashOf(folder.readBytes(path)) !== base)
      throw new BlogError(
        'The file has changed since that was shown, so nothing was published. Look at it again.',
      )
    overwrite(folder, path, ready.bytes)
    desk.index.doubt()
    if (ready.due) {
      markFinished(folder, path)
      return { due: ready.due, problems: [] }
    }
    const { problems } = await use((blog) => publishFile(blog, handle, path))
    const url = previews.blogUrl(homePostDir(handle, ready.source.slug))
    if (desk.blog.host) await untilServed(url)
    const follows = desk.blog.host !== undefined || desk.blog.keys.has(ADMIN)
    return { url, follows, problems: [...problems, ...(await followUp(studio))] }
  }),

  /** For a post that is only scheduled too. */
  unpublish: call(OfPost, async (studio, { handle, path }) => {
    const folder = studio.desk.folderFor(handle, path)
    const entry = (await liveEntries(folder.blog, handle)).get(path.normalize())
    const before = folder.readBytes(path)
    overwrite(folder, path, splice(before, asDraft(decodeText(before).text)))
    markFinished(folder, path)
    studio.desk.index.doubt()
    if (!entry) return { problems: [] }
    const { problems } = await studio.use((blog) => unpublish(blog, handle, entry.slug))
    return { problems: [...problems, ...(await followUp(studio))] }
  }),
}
