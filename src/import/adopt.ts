/** What the new blog takes over besides posts: settings and authors. */

import { join } from 'node:path'
import * as v from 'valibot'
import type { Blog } from '../folder/blog.js'
import { givenSettings } from '../folder/config.js'
import { createFile } from '../folder/files.js'
import { rememberImported } from '../folder/imported-authors.js'
import { authorFeed, topicFor } from '../folder/own-feeds.js'
import { type Author, newAuthor } from '../formats/author-list.js'
import { defaultConfig, FeedAlias, MAX_FEED_ALIASES } from '../formats/config.js'
import { PROFILE_FILE } from '../formats/entry.js'
import { isTimeZone } from '../post/dates.js'
import { withFields } from '../post/source/edit-field.js'
import { oneLine, shorten } from '../post/text.js'
import type { Problem } from '../problems/problem.js'
import { Signer } from '../swarm/chunks/signer.js'
import { languageTag, type OldBlog } from './convert/model.js'
import type { Handles } from './handles.js'

/** What the blog has not been given yet. A blog with no posts may as well take the time zone. */
export function adoptSettings(blog: Blog, old: OldBlog): void {
  const given = givenSettings(blog.dir)
  const line = (text: string | undefined, limit: number) => shorten(oneLine(text ?? ''), limit) || undefined
  blog.saveConfig({
    title: blog.config.title === defaultConfig().title ? line(old.title, 200) : undefined,
    description: given.includes('description') ? undefined : line(old.description, 1000),
    lang: given.includes('lang') ? undefined : languageTag(old.lang),
    timezone: old.timezone && isTimeZone(old.timezone) ? old.timezone : undefined,
  })
}

/** A platform that keeps its domain keeps the feed's address too. */
const RENTED = /\.(?:wordpress\.com|blogspot\.[a-z.]+|substack\.com|ghost\.io)$/

/** Returns the old feed's paths that lead to the new one. */
export function adoptFeeds(
  run: { blog: Blog; isAdmin: boolean; site?: URL; tell(file: string, problem: Problem): void },
  { feeds = [], feedStays, kind }: OldBlog,
): string[] {
  const { blog, isAdmin, site } = run
  const paths = isAdmin ? feeds.filter((path) => v.is(FeedAlias, path)) : []
  const all = [...new Set([...(blog.config.feedAliases ?? []), ...paths])].slice(0, MAX_FEED_ALIASES)
  if (paths.length > 0) blog.saveConfig({ feedAliases: all })
  if (feedStays || (feeds.length > 0 && (!isAdmin || RENTED.test(site?.host ?? ''))))
    run.tell(kind, { kind: 'subscribersMustMove' })
  return paths
}

export function addAuthors(
  { blog, handles, isAdmin }: { blog: Blog; handles: Handles; isAdmin: boolean },
  imported: string[],
  listed: Author[],
): void {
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
}
