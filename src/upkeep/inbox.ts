/** The inbox from the command line, for the admin and for authors. */

import { join, relative, resolve } from 'node:path'
import { bytesOf } from '#base/bytes'
import { disk } from '#base/disk'
import { adminsInbox } from '../admin/inbox/own-inbox.js'
import { ContentFolder } from '../author/content/content-folder.js'
import { checkTarget } from '../author/sync/restore.js'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorsInbox, type Decider } from '../folder/inbox/line.js'
import type { Answer, DecidingName, Given } from '../formats/inbox/calls.js'
import { ADMIN, isAuthorHandle, isMarkdown, isSafePath, isSlug } from '../post/names.js'
import { composed } from '../post/paths.js'
import type { Remark } from '../problems/problem.js'

/** `as` chooses one of several authors' keys. */
export const inboxFor = async (blog: Blog, as?: string): Promise<Decider> =>
  blog.keys.has(ADMIN) && as === undefined ? adminsInbox(blog) : authorsInbox(blog, as)

/** In an invited author's folder, what the admin's commands ask for goes to the host, which knows whether she is an editor. */
export const asEditor = (blog: Blog) =>
  !blog.keys.has(ADMIN) && blog.config.host ? authorsInbox(blog) : undefined

/** A decision, which is carried out at once where no host would. */
export async function decide<N extends DecidingName>(
  inbox: Decider,
  name: N,
  given: Given<N>,
): Promise<Answer<N> & { problems: Remark[]; needsAggregate: boolean }> {
  const answer = await inbox.ask(name, given)
  const { problems = [] } = (await inbox.carryOut?.()) ?? {}
  return { ...answer, problems, needsAggregate: inbox.carryOut !== undefined }
}

export function postNamed(name?: string): { handle: string; slug: string } | undefined {
  if (name === undefined) return undefined
  const [handle = '', slug = ''] = composed(name)
    .replace(/^\/?posts\//, '')
    .split('/')
  if (isAuthorHandle(handle) && isSlug(slug)) return { handle, slug }
  throw new UsageError(`"${name}" is not a post. Write it as <handle>/<slug>: "blog read" lists them.`)
}

/** Only its author can sign it, so this changes her file and sends nothing. */
export async function acceptSuggestion(blog: Blog, inbox: Decider, id: string) {
  const post = (await inbox.ask('list', {})).yours.find((each) => each.id === id)
  if (!post?.verdict?.suggestion)
    throw new BlogError(
      `No post of yours with the id "${id}" has a suggested text. "blog inbox" lists those that have.`,
    )
  const [folder, { path }] = [new ContentFolder(blog, post.handle), post.entry]
  const target = checkTarget(folder, folder.find(path) ?? path)
  const kept = disk.exists(target) ? folder.moveToTrash(folder.find(path) ?? path, { keep: true }) : undefined
  disk.replace(target, bytesOf(post.verdict.suggestion))
  return { id, file: folder.shown(path), kept }
}

/** A post's path in its author's folder, from its slug, its title or its file's name. */
export function pathOfPost(blog: Blog, handle: string, written: string): string {
  const folder = new ContentFolder(blog, handle)
  const named = [
    relative(folder.dir, resolve(written)),
    relative(folder.dir, join(blog.dir, written)),
    written,
  ].find((path) => isSafePath(path) && isMarkdown(path) && folder.find(path))
  const isMeant = (path: string) =>
    [folder.tryPost(path)?.source.slug, folder.tryPost(path)?.source.title].includes(composed(written))
  const path = (named && folder.find(named)) ?? folder.posts().find(isMeant)
  if (path) return path
  throw new BlogError(`content/${handle}/ has no post "${written}". Give its slug, its title or its file.`)
}
