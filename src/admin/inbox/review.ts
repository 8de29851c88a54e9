/** Posts that wait for a decision. */

import { onePage } from '../../author/preview/one-page.js'
import { wholePage } from '../../author/preview/whole-page.js'
import { instantOn } from '../../base/clock.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { InboxError, Trays } from '../../folder/inbox/tray.js'
import { previewDesign } from '../../folder/look/home-look.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import type { Entry } from '../../formats/entry.js'
import type { Answer, Given, Listed } from '../../formats/inbox/calls.js'
import { counterpartOf } from '../../formats/inbox/signed-post.js'
import type { WaitingPost } from '../../formats/inbox/waiting.js'
import { LIMITS } from '../../post/limits.js'
import { splitFrontMatter } from '../../post/source/front-matter.js'
import { decodeText } from '../../post/text.js'
import type { ChunkSource } from '../../swarm/chunks/chunk.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import { inMemory } from '../../swarm/chunks/in-memory.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { postsAtHand } from '../release/release-comments.js'
import { type Deciding, notThere, profileOn, requireEditor } from './asker.js'

/** A list has so much of each text. */
const LISTED_CHARACTERS = 50_000

const sourceOf = (blog: Blog, post: WaitingPost) => new Trays(blog).posts.packsOf(post).over(blog.swarm())

const textOf = async (chunks: ChunkSource, { source }: Entry) =>
  decodeText(await readFile(chunks, source, LIMITS.sourceBytes)).text

const publishedOf = async (blog: Blog, { handle, entry }: WaitingPost) =>
  entry.formerly
    ? counterpartOf(entry, await postsAtHand(blog).of(handle).all())
    : postsAtHand(blog).find(handle, entry.slug)

/** One whose text cannot be read is listed all the same, so that it can be sent back. */
export async function listedPost(blog: Blog, post: WaitingPost): Promise<Listed> {
  const { id, handle, entry, at, due, signed } = post
  const source = await textOf(sourceOf(blog, post), entry).catch((error) =>
    error instanceof BlogError ? '' : Promise.reject(error),
  )
  return {
    ...{ id, kind: 'post', from: handle, title: entry.title },
    text: (unlessFaulty(() => splitFrontMatter(source).body) ?? source).trim().slice(0, LISTED_CHARACTERS),
    ...{ post: `${handle}/${entry.slug}`, at, due },
    isEdit: (await publishedOf(blog, post)) !== undefined,
    isOnSwarm: !signed,
  }
}

export async function showPost(
  { blog, asker }: Deciding,
  post: WaitingPost,
  withPage?: boolean,
): Promise<Answer<'show'>> {
  const { handle, entry } = post
  if (!asker.handles.includes(handle)) requireEditor(asker, 'read what others have handed in')
  if (post.state !== 'review' && post.state !== 'cleared') throw notThere(post.id)
  const [chunks, published] = [inMemory(sourceOf(blog, post)), await publishedOf(blog, post)]
  const source = await textOf(chunks, entry)

  async function page(): Promise<string> {
    const { home } = adminFeeds(blog)
    const root = new FeedLog(blog.store, home).head()?.root
    const design = await previewDesign(blog, blog.config, feedAddress(home), { source: chunks, root })
    const { title, slug } = entry
    const body = await blog.renderer.render({
      markdown: splitFrontMatter(source).body,
      title,
      slug,
      search: false,
    })
    const { site, dir } = await onePage(blog, chunks, design, {
      handle,
      entry,
      body,
      profile: await profileOn(blog, handle),
    })
    return wholePage(site, dir)
  }

  const before = new Set(published?.files?.map(({ ref }) => ref))
  return {
    ...(await listedPost(blog, post)),
    source,
    published: published && (await textOf(blog.swarm(), published)),
    files: (entry.files ?? []).map(({ name, ref }) => ({ name, isNew: !before.has(ref) })),
    page: withPage ? await page() : undefined,
  }
}

/** An id stands for one text. So whatever its author has changed since it was read is not approved by it. */
export async function decidePost(
  { blog, asker, index }: Deciding,
  { handle, id, owner }: WaitingPost,
  isApproved: boolean,
  { note, suggestion }: Pick<Given<'reject'>, 'note' | 'suggestion'>,
): Promise<WaitingPost> {
  requireEditor(asker, isApproved ? 'approve a post' : 'send a post back')
  const author = (await index()).authors.find((each) => each.owner === owner)
  if (isApproved && (!author || author.frozenAt !== undefined))
    throw new InboxError(
      409,
      `The admin has frozen or removed ${handle}, or replaced the key that signed this post, so it cannot go out. Send it back, or let it wait.`,
    )
  const trays = new Trays(blog)
  const by = (await profileOn(blog, asker.handle)).name
  const verdict = {
    by,
    at: instantOn(blog.clock),
    note: note?.trim() || undefined,
    suggestion: suggestion?.trim() ? suggestion : undefined,
  }
  return trays.alone(() => {
    const post = trays.posts.read({ handle, id })
    if (post?.state === 'leaving' || post?.state === 'out')
      throw new InboxError(
        409,
        'The post has been approved, and is on its way to the blog. It can only be hidden now.',
      )
    if (post?.state !== 'review' && post?.state !== 'cleared') throw notThere(id)
    const decided = trays.posts.save({
      ...post,
      verdict,
      failure: undefined,
      state: isApproved ? 'cleared' : 'returned',
    })
    if (!isApproved) trays.posts.packsOf(post).remove()
    trays.announce()
    return decided
  })
}
