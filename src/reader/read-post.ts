import { join } from 'node:path'
import { BlogError } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { createFile } from '../folder/files.js'
import { authorNamed } from '../formats/author-list.js'
import { LIMITS } from '../post/limits.js'
import { composed } from '../post/paths.js'
import { decodeText } from '../post/text.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { readMembersOnly } from './members-only.js'
import { postsOfAuthor, publishedAuthorList } from './read.js'

/** One post's Markdown, from its author's feed. `out` is a folder for a members-only post and its files. */
export async function readPost(blog: Blog, address: string | undefined, name: string, out?: string) {
  const swarm = blog.swarm()
  const [handle = '', slug = ''] = composed(name).split('/')
  const admin = await findAdmin(blog, swarm, address)
  const list = await publishedAuthorList(swarm, admin)
  const { head, entries } =
    (await postsOfAuthor(swarm, admin, authorNamed(list, handle), list.approved)) ?? {}
  const entry = entries?.find((post) => post.slug === slug)
  if (!entry)
    throw new BlogError(
      `${handle} has no post "${slug}". Write it as <handle>/<slug>: "blog read" lists them.`,
    )
  const files =
    entry.members && head
      ? await readMembersOnly(blog.requireNode('Reading a members-only post'), head, entry)
      : [{ path: entry.path, bytes: await readFile(swarm, entry.source, LIMITS.sourceBytes) }]
  const problems = files.flatMap(({ path, bytes }) =>
    out && !createFile(join(out, path), bytes)
      ? `${join(out, path)} exists already, and is left as it is.`
      : [],
  )
  const markdown = decodeText(files[0]?.bytes ?? Buffer.alloc(0)).text
  return {
    handle,
    slug,
    title: entry.title,
    members: entry.members !== undefined,
    markdown,
    files: files.slice(1).map(({ path }) => path),
    problems,
  }
}
