/** Where a reader's comment arrives. It goes to the inbox's disk and no further, and nothing is kept of who sent it. */

import { type Context, Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { commentsUnder, newComment, tidyText } from '../../admin/inbox/comments.js'
import { findPost, postsAtHand } from '../../admin/release/release-comments.js'
import type { Blog } from '../../folder/blog.js'
import { Trays } from '../../folder/inbox/tray.js'
import type { Index } from '../../folder/inbox/whereabouts.js'
import { INBOX_LIMITS } from '../../formats/inbox/waiting.js'
import type { NodeEnv } from '../../http/app.js'
import { LIMITS } from '../../post/limits.js'
import { isAuthorHandle, isSlug } from '../../post/names.js'
import { oneLine } from '../../post/text.js'
import { OPEN_METADATA } from '../../site/comments.js'
import { homePostDir } from '../../site/paths.js'
import type { PublishedPosts } from '../../site/published.js'
import { Allowances } from '../authors/allowances.js'
import { clientOf } from '../authors/gate.js'
import type { Homepage } from '../readers/homepage.js'
import { CommentPages, type Said } from './comment-pages.js'

/** A form spells one letter with up to 12 bytes. This leaves room to give a text that is too long back. */
const BODY_BYTES = 24 * INBOX_LIMITS.commentCharacters

/** How often one address may open the form for a reply, which reads all of a post's comments. */
const FORMS = { burst: 60, perSecond: 1 }

/** One customer of an IPv6 provider has all the addresses of a network. */
function networkOf(address: string): string {
  if (!address.includes(':') || address.includes('.')) return address
  const [start = [], end = []] = address.split('::').map((half) => half.split(':').filter(Boolean))
  return String(
    [...start, ...Array(Math.max(0, 8 - start.length - end.length)).fill('0'), ...end].slice(0, 4),
  )
}

interface Options {
  trustProxy: boolean
  /** The answer under the studio's own name, where none of the blog's pages is served. */
  away(c: Context<NodeEnv>): Response | undefined
}

export function commentRoutes(
  blog: Blog,
  homepage: Homepage,
  index: () => Promise<Index>,
  { trustProxy, away }: Options,
) {
  const [pages, { comments }] = [new CommentPages(blog, homepage), new Trays(blog)]
  const [eachAddress, everybody] = [INBOX_LIMITS.fromOneAddress, INBOX_LIMITS.fromAll].map(
    ({ burst, perMinute }) => new Allowances(burst, perMinute / 60),
  ) as [Allowances, Allowances]

  const lookers = new Allowances(FORMS.burst, FORMS.perSecond)
  let last: { root: string; posts: PublishedPosts } | undefined

  /** The post of that name, if the homepage has it. */
  async function postNamed(name: string) {
    const [[handle = '', slug = ''], { shown }] = [name.split('/'), homepage]
    if (!shown || !isAuthorHandle(handle) || !isSlug(slug)) return undefined
    if (last?.root !== shown.root) last = { root: shown.root, posts: postsAtHand(blog, shown.root) }
    const entry = await findPost(last.posts, handle, slug)
    const source = entry && (await shown.manifest.get(`${homePostDir(handle, entry.slug)}index.md`))
    return (
      entry && { handle, entry, isOpen: blog.config.comments === true && !!source?.metadata?.[OPEN_METADATA] }
    )
  }

  /** Replies are one level deep, so one to a reply joins its thread. */
  async function threadOf(post: Parameters<typeof commentsUnder>[2], id: string | null) {
    const all = id ? await commentsUnder(blog, (await index()).approved, post) : []
    const answered = all.find((comment) => comment.id === id)
    return all.find((comment) => comment.id === answered?.parent) ?? answered
  }

  async function respond(c: Context<NodeEnv>, status: ContentfulStatusCode, said: Said) {
    const headers = { 'cache-control': 'no-store', 'content-security-policy': "frame-ancestors 'none'" }
    return c.html(await pages.render(said), status, {
      ...headers,
      ...(status === 429 && { 'retry-after': '60' }),
    })
  }

  async function receive(c: Context<NodeEnv>): Promise<Response> {
    const form = new URLSearchParams(await c.req.text())
    const [name, text] = [oneLine(form.get('name') ?? ''), tidyText(form.get('comment') ?? '')]
    const typed = { post: form.get('post') ?? '', parent: form.get('parent') ?? undefined, name, text }
    const refuse = (status: ContentfulStatusCode, message: string, more?: Partial<Said>) =>
      respond(c, status, { title: 'commentNotSent', message, typed, ...more })
    // Before anything is read from the disk.
    if (!eachAddress.spend(networkOf(clientOf(c, trustProxy))) || !everybody.spend(''))
      return refuse(429, 'commentTooMany')
    const post = await postNamed(typed.post)
    if (!post?.isOpen)
      return refuse(post ? 403 : 404, 'commentsClosed', {
        post,
        typed: undefined,
        quoted: text ? { name, text } : undefined,
      })
    if (!name || !text) return refuse(400, 'commentEmpty', { post })
    if (name.length > LIMITS.name || text.length > INBOX_LIMITS.commentCharacters)
      return refuse(413, 'commentTooLong', { post })
    const item = newComment(blog, post, {
      name,
      text,
      parent: (await threadOf(post, form.get('parent')))?.id,
    })
    const isKnown = comments.read(item) !== undefined
    if (!isKnown && comments.names().length >= INBOX_LIMITS.comments)
      return refuse(503, 'commentTooMany', { post })
    if (!isKnown) comments.save(item)
    return respond(c, 200, { title: 'commentThanks', message: 'commentWaits', post })
  }

  const limit = bodyLimit({
    maxSize: BODY_BYTES,
    onError: (c) => respond(c, 413, { title: 'commentNotSent', message: 'commentTooLong' }),
  })
  return new Hono<NodeEnv>()
    .use('/comment', async (c, next) => away(c) ?? next())
    .post('/comment', limit, receive)
    .get('/comment', async (c) => {
      if (!lookers.spend(networkOf(clientOf(c, trustProxy)))) return c.text('Try again shortly.\n', 429)
      const post = await postNamed(c.req.query('post') ?? '')
      if (!post?.isOpen) return respond(c, 404, { title: 'comments', message: 'commentsClosed', post })
      const quoted = await threadOf(post, c.req.query('parent') ?? null)
      const typed = { post: `${post.handle}/${post.entry.slug}`, parent: quoted?.id }
      return respond(c, 200, { title: quoted ? 'reply' : 'comments', post, quoted, typed })
    })
}
