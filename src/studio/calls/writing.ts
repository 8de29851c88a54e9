import * as v from 'valibot'
import { hashOf } from '../../author/content/unfinished.js'
import { recallPost } from '../../author/waiting.js'
import { BlogError } from '../../base/errors.js'
import { inFile } from '../../folder/files.js'
import { count, list } from '../../formats/parts/schema.js'
import { decodeText } from '../../post/text.js'
import { Forbidden } from '../desk/desk.js'
import { type Editable, isUnnamed, NEW_HEAD, toDocument } from '../desk/document.js'
import { bytesAt, isThere } from '../desk/files/disk.js'
import { type Standing, standingOf } from '../desk/post-state.js'
import { leaveFor, writeEdit } from '../desk/replacing.js'
import { save } from '../desk/saving.js'
import { throwAway } from '../desk/trash.js'
import { call, Given, OfPost } from './call.js'
import { canRescue, goneFrom } from './earlier.js'

const Changes = v.partial(
  v.object({
    title: Given,
    tags: list(Given, 200),
    with: list(Given, 200),
    date: Given,
    summary: Given,
    cover: Given,
    coverAlt: Given,
    slug: Given,
    lang: Given,
    members: v.boolean(),
    isClosed: v.boolean(),
  }),
)

/** `movedTo` is the post's path, if that is no longer the one that was asked for. */
type Opened = { hash: string; movedTo?: string; document?: Editable; standing?: Standing }

export const writing = {
  paste: call({ html: v.string() }, async (_, { html }) =>
    (await import('../../convert/paste.js')).fromClipboard(html),
  ),

  list: call(
    { query: v.optional(Given), state: v.optional(Given), limit: v.optional(count(100_000)) },
    ({ desk }, wanted) => desk.index.search(desk.blog, desk.handles, wanted),
  ),

  /** A file that still has the `known` hash is not sent again, nor unasked its standing. A new post has no file yet. */
  open: call(
    { ...OfPost, known: v.optional(Given), withStanding: v.optional(v.boolean()) },
    async ({ desk }, { known, withStanding, ...given }): Promise<Opened> => {
      const { folder, path } = desk.postAt(given)
      const { timezone } = folder.blog.config
      const bytes = bytesAt(folder, path)
      if (!bytes && !known && isUnnamed(path))
        return { hash: '', document: toDocument(NEW_HEAD, timezone), standing: { state: 'draft' } }
      if (!bytes) throw new BlogError('This post has been moved or deleted.')
      const [hash, movedTo] = [hashOf(bytes), path === given.path ? undefined : path]
      const text = () => inFile(folder.shown(path), () => decodeText(bytes).text)
      const document = hash === known ? undefined : toDocument(text(), timezone)
      const standing = document || movedTo || withStanding ? await standingOf(folder, path) : undefined
      return { hash, movedTo, document, standing }
    },
  ),

  /** For a post that cannot be opened: its title, if it is published and has no file, and whether it can be rescued. */
  gone: call(OfPost, async (studio, given) => {
    const { folder, path } = studio.desk.postAt(given)
    return { title: (await goneFrom(studio, folder, path))?.title, canRescue: await canRescue(folder, path) }
  }),

  save: call(
    {
      ...OfPost,
      base: Given,
      head: v.string(),
      changes: Changes,
      body: v.string(),
      tab: v.optional(v.object({ id: v.pipe(v.string(), v.maxLength(64)), edits: count(2 ** 40) })),
      earlier: v.optional(list(v.string(), 20)),
    },
    async ({ desk }, { handle, ...edit }) => {
      const folder = desk.folderFor(handle, edit.path)
      if (/(?:^|\/)_/.test(edit.path)) throw new Forbidden('That is not a post.')
      const saved = save(folder, edit)
      desk.index.doubt()
      return { ...saved, standing: await standingOf(folder, saved.path) }
    },
  ),

  /** Puts a conflict copy in the place of the file that it is a copy of. */
  prefer: call({ ...OfPost, theirs: Given }, ({ desk }, { handle, ...given }) => {
    const { folder, path } = desk.postAt({ handle, path: given.path })
    const theirs = desk.postAt({ handle, path: given.theirs }).path
    if (path === theirs) return { kept: undefined }
    const [before, mine] = [bytesAt(folder, theirs), folder.readBytes(path)]
    const kept = before && folder.moveToTrash(theirs, { keep: true })
    writeEdit(folder, theirs, before, mine)
    leaveFor(folder, path, theirs)
    desk.index.doubt()
    return { kept }
  }),

  discard: call(OfPost, async ({ desk, use }, given) => {
    const { folder, path } = desk.postAt(given)
    const { slug, atHost } = await standingOf(folder, path)
    if (slug || (atHost && !(await use((blog) => recallPost(blog, given.handle, path)))))
      throw new BlogError('The post is published. Unpublish it first.')
    if (!isThere(folder, path)) throw new BlogError('This post has been moved or deleted.')
    const kept = throwAway(folder, path)
    desk.index.doubt()
    return { kept }
  }),

  preview: call(
    { ...OfPost, withPage: v.optional(v.boolean()) },
    ({ desk, previews }, { withPage, ...given }) => {
      const { folder, path } = desk.postAt(given)
      return previews.render(folder, path, withPage)
    },
  ),
}
