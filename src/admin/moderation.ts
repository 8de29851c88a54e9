/** What the admin can keep off the homepage. All of it is stored in the index feed. */

import { publishing } from '../author/publishing.js'
import { instantOn } from '../base/clock.js'
import { BlogError, UsageError } from '../base/errors.js'
import { editArrangements, readArrangements } from '../folder/arrangements.js'
import type { Blog } from '../folder/blog.js'
import { admit, editAuthorList } from '../folder/edit-author-list.js'
import { adminFeeds } from '../folder/own-feeds.js'
import { type AuthorList, authorNamed, feedOfAuthor, listedRole, type Role } from '../formats/author-list.js'
import { readHomeState } from '../formats/homepage.js'
import { checkAuthorHandle, isSlug } from '../post/names.js'
import { composed } from '../post/paths.js'
import { homePostDir } from '../site/paths.js'
import { Versions } from '../swarm/feeds/versions.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { editAuthor } from './authors.js'
import { openInvitation } from './invitations.js'

/** Somebody who is both admin and author may take this for unpublishing. */
function noteOwnSite({ keys, reporter }: Blog, handle: string, what: string, slug: string): void {
  if (keys.has(handle))
    reporter.info(
      `That is only the homepage: the own site of ${handle} still has ${what}. See "blog unpublish ${handle} ${slug}".`,
    )
}

export const removeAuthor = (blog: Blog, handle: string) =>
  editAuthor(blog, handle, (list) => {
    const author = authorNamed(list, handle)
    list.authors = list.authors.filter((other) => other !== author)
    list.removed.push(author)
    noteOwnSite(blog, handle, 'their posts', '<slug>')
  })

export const restoreAuthor = (blog: Blog, handle: string) =>
  editAuthor(blog, handle, (list) => {
    const author = list.removed.find((candidate) => candidate.handle === handle)
    if (!author)
      throw new BlogError(`No author "${handle}" has been removed. "blog author list" shows who has.`)
    admit(list, author, author)
  })

export const setHidden = (blog: Blog, handle: string, written: string, hide: boolean) =>
  editAuthor(blog, handle, async (list, session) => {
    const [author, slug] = [authorNamed(list, handle), composed(written)]
    if (!isSlug(slug)) throw new UsageError(`"${slug}" is not a slug. "blog read" lists the slugs.`)
    if (!hide && !author.hidden?.includes(slug))
      throw new BlogError(`"${slug}" is not hidden. "blog author list" shows what is.`)
    const homepage = new Manifest(session.swarm, (await session.head(adminFeeds(blog).home))?.root)
    if (
      hide &&
      !author.hidden?.includes(slug) &&
      !(await homepage.get(`${homePostDir(handle, slug)}index.md`))
    ) {
      blog.reporter.warn(
        `The homepage has no post ${handle}/${slug} now. If that is a typo, "blog read" lists the slugs.`,
      )
    }
    if (hide) noteOwnSite(blog, handle, 'the post', slug)
    const hidden = [
      ...(author.hidden ?? []).filter((other) => other !== slug),
      ...(hide ? [slug] : []),
    ].sort()
    author.hidden = hidden.length > 0 ? hidden : undefined
  })

/** Without an index, at the update that the homepage shows now. */
export const freezeAuthor = (blog: Blog, handle: string, index?: number) =>
  editAuthor(blog, handle, async (list, session) => {
    const author = authorNamed(list, handle)
    const home = await readHomeState(session.swarm, (await session.head(adminFeeds(blog).home))?.root)
    const at =
      index ?? home?.authors.find(({ person }) => person.feedManifest === author.feedManifest)?.index ?? 0
    if (!(await new Versions(session.swarm, feedOfAuthor(author)).at(at))) {
      throw new BlogError(`The feed of ${handle} has no update ${at}. "blog history ${handle}" lists them.`)
    }
    author.frozenAt = at
  })

export const unfreezeAuthor = (blog: Blog, handle: string) =>
  editAuthor(blog, handle, (list) => {
    authorNamed(list, handle).frozenAt = undefined
  })

/** A new contributor's posts that are on the homepage count as approved. One who is invited gets the role as she joins. */
export async function setRole(
  blog: Blog,
  handle: string,
  role: Role,
): Promise<{ handle: string; role: Role }> {
  checkAuthorHandle(handle)
  adminFeeds(blog)
  const change = (list: AuthorList) => {
    const now = blog.clock.now()
    const invitation = openInvitation(readArrangements(blog), handle, instantOn(blog.clock))
    if (invitation)
      editArrangements(blog, (all) => {
        const last = all.roles?.find((each) => each.handle === handle)?.at ?? 0
        all.roles = [
          ...(all.roles ?? []),
          { handle, value: role, at: Math.max(now, invitation.made, last + 1) },
        ]
      })
    if (!invitation || list.authors.some((each) => each.handle === handle))
      authorNamed(list, handle).role = listedRole(role)
  }
  await publishing(blog, (session) => editAuthorList(session, change))
  return { handle, role }
}
