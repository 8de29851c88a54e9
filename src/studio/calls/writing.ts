import { rmSync } from 'node:fs'
import { join, posix } from 'node:path'
import * as v from 'valibot'
import { hashOf, markFinished } from '../../author/content/unfinished.js'
import { postVersion, postVersions } from '../../author/post-history.js'
import { BlogError } from '../../base/errors.js'
import { inFile } from '../../folder/files.js'
import { count, list } from '../../formats/parts/schema.js'
import { encodePath } from '../../post/names.js'
import { asDraft } from '../../post/source/edit-field.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import { timeOf } from '../../upkeep/history.js'
import { Forbidden } from '../desk/desk.js'
import { differenceOf } from '../desk/difference.js'
import { isUnnamed, NEW_HEAD, toDocument } from '../desk/document.js'
import { type Standing, standingOf } from '../desk/post-state.js'
import { bytesAt, save, writeEdit } from '../desk/saving.js'
import { call, Given, OfPost } from './call.js'

const Changes = v.partial(
  v.object({
    title: Given,
    tags: list(Given, 200),
    date: Given,
    summary: Given,
    cover: Given,
    slug: Given,
    lang: Given,
    members: v.boolean(),
  }),
)

export const writing = {
  paste: call({ html: v.string() }, async (_, { html }) =>
    (await import('../../convert/paste.js')).fromClipboard(html),
  ),

  list: call(
    { query: v.optional(Given), state: v.optional(Given), limit: v.optional(count(100_000)) },
    ({ desk }, wanted) => desk.index.search(desk.blog, desk.handles, wanted),
  ),

  /** With `known`, a file that still has that hash is not sent again. A new post has no file yet. */
  open: call({ ...OfPost, known: v.optional(Given) }, async ({ desk }, { handle, path, known }) => {
    const folder = desk.folderFor(handle, path)
    const { timezone } = folder.blog.config
    const bytes = bytesAt(folder, path)
    if (!bytes && !known && isUnnamed(path))
      return { hash: '', document: toDocument(NEW_HEAD, timezone), standing: { state: 'draft' } as Standing }
    if (!bytes) throw new BlogError(`${folder.shown(path)} has been moved or deleted.`)
    const hash = hashOf(bytes)
    if (hash === known) return { hash }
    return {
      hash,
      document: toDocument(
        inFile(folder.shown(path), () => decodeText(bytes).text),
        timezone,
      ),
      standing: await standingOf(folder, path),
    }
  }),

  save: call(
    {
      ...OfPost,
      base: Given,
      head: v.string(),
      changes: Changes,
      body: v.string(),
    },
    async ({ desk }, { handle, ...edit }) => {
      const folder = desk.folderFor(handle, edit.path)
      if (/(?:^|\/)_/.test(edit.path)) throw new Forbidden('That file is not a post.')
      const saved = save(folder, edit)
      desk.index.doubt()
      return { ...saved, standing: await standingOf(folder, saved.path) }
    },
  ),

  /** Puts a conflict copy in the place of the file that it is a copy of. */
  prefer: call({ ...OfPost, theirs: Given }, ({ desk }, { handle, path, theirs }) => {
    const folder = desk.folderFor(handle, path)
    desk.folderFor(handle, theirs)
    const before = bytesAt(folder, theirs)
    const kept = before && folder.moveToTrash(theirs, { keep: true })
    writeEdit(folder, theirs, before, folder.readBytes(path))
    rmSync(join(folder.dir, path))
    markFinished(folder, path)
    desk.index.doubt()
    return { kept }
  }),

  discard: call(OfPost, async ({ desk }, { handle, path }) => {
    const folder = desk.folderFor(handle, path)
    if ((await standingOf(folder, path)).slug)
      throw new BlogError('The post is published. Unpublish it first.')
    const kept = folder.moveToTrash(path)
    markFinished(folder, path)
    desk.index.doubt()
    return { kept }
  }),

  preview: call(OfPost, ({ desk, previews }, { handle, path }) =>
    previews.render(desk.folderFor(handle, path), path),
  ),

  /** Posts to link to, each with the way to its file. */
  links: call({ ...OfPost, query: Given }, async ({ desk }, { handle, path, query }) => {
    const { posts } = await desk.index.search(desk.blog, desk.handles, { query, limit: 13 })
    const from = posix.dirname(`/${handle}/${path}`)
    return posts
      .filter((post) => !isUnnamed(post.path) && (post.handle !== handle || post.path !== path))
      .map((post) => ({
        title: post.title,
        state: post.state,
        href: encodePath(posix.relative(from, `/${post.handle}/${post.path}`)).replace(/[()]/g, (found) =>
          found === '(' ? '%28' : '%29',
        ),
      }))
  }),

  versions: call(OfPost, async ({ desk, use }, { handle, path }) => {
    desk.folderFor(handle, path)
    const versions = await use((blog) => postVersions(blog, handle, path))
    return versions.map(({ index, time, entry }) => ({ index, date: timeOf(time), title: entry.title }))
  }),

  /** What restoring a version would change or, with `restore`, doing so. That is an edit like any other. */
  version: call(
    { ...OfPost, index: count(Number.MAX_SAFE_INTEGER), restore: v.boolean() },
    async ({ desk, use }, { handle, path, index, restore }) => {
      const folder = desk.folderFor(handle, path)
      const old = decodeText(await use((blog) => postVersion(blog, handle, path, index, restore))).text
      const before = folder.readBytes(path)
      const kept = restore ? folder.moveToTrash(path, { keep: true }) : undefined
      if (restore)
        writeEdit(
          folder,
          path,
          before,
          splice(before, folder.tryPost(path)?.source.hold?.kind === 'draft' ? asDraft(old) : old),
        )
      desk.index.doubt()
      return { difference: differenceOf(decodeText(before).text, old), kept }
    },
  ),
}
