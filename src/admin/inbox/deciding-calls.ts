/** What the inbox does for whoever decides. A decision is only noted here: admin/release/ carries it out. */

import { nextTurn } from '#base/turns'
import { instantOn } from '../../base/clock.js'
import { mapLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { readArrangements } from '../../folder/arrangements.js'
import { asOwn } from '../../folder/inbox/own-calls.js'
import { InboxError, Trays } from '../../folder/inbox/tray.js'
import { HOST_PREFIX } from '../../formats/host.js'
import type { Answering, DecidingName } from '../../formats/inbox/calls.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import { invite, openInvitation, roleIn } from '../invitations.js'
import { setHidden } from '../moderation.js'
import { postsAtHand } from '../release/release-comments.js'
import { type Deciding, noSuchPost, notThere, requireEditor } from './asker.js'
import {
  approveComment,
  handlesFor,
  listedComment,
  listOnPages,
  mayDecide,
  rejectComment,
  reply,
  takeOff,
} from './comments.js'
import { secretOf } from './feed-secrets.js'
import { decidePost, listedPost, showPost } from './review.js'

const POSTS_FOUND = 30
/** Readers are served from the same thread. */
const COMMENTS_PER_TURN = 50

/** What the admin's own commands refuse is the asker's mistake, and no failure of the host. */
const asRefusal = (error: unknown) =>
  Promise.reject(
    error instanceof BlogError && !(error instanceof SwarmError) ? new InboxError(400, error.message) : error,
  )

export function decidingCalls(deciding: Deciding): Answering<DecidingName> {
  const { blog, asker, index } = deciding
  const { posts, comments } = new Trays(blog)
  const toReview = () => (asker.isEditor ? posts.all().filter(({ state }) => state === 'review') : [])

  async function waitingComments() {
    const found = []
    for (const [i, named] of comments.names(handlesFor(asker)).entries()) {
      found.push(...comments.among([named]).filter(({ state }) => state === 'review'))
      if (i % COMMENTS_PER_TURN === COMMENTS_PER_TURN - 1) await nextTurn()
    }
    return found
  }

  function itemNamed(id: string) {
    const [post, comment] = [posts.find(id), comments.find(id)]
    if (post) return { post }
    if (comment && mayDecide(asker, comment.handle)) return { comment }
    throw notThere(id)
  }

  return {
    count: async () => ({
      count: toReview().length + (await waitingComments()).length,
      isEditor: asker.isEditor,
      takesComments: blog.config.comments === true,
    }),

    async list() {
      const byTime = <T extends { at: string }>(all: T[]) => all.sort((a, b) => (a.at < b.at ? -1 : 1))
      const cleared = asker.isEditor ? posts.all().filter(({ state }) => state === 'cleared') : []
      return {
        items: [
          ...(await mapLimited(toReview(), 4, (post) => listedPost(blog, post))),
          ...byTime((await waitingComments()).map(listedComment)),
        ],
        scheduled: cleared.flatMap(({ id, handle, entry, at, due, failure }) =>
          due || failure ? { id, from: handle, title: entry.title, due: due ?? at, failure } : [],
        ),
        yours: posts
          .all(asker.handles)
          .filter(({ state }) => state !== 'arriving')
          .map(asOwn),
      }
    },

    async show({ id, withPage }) {
      const { post, comment } = itemNamed(id)
      return post ? showPost(deciding, post, withPage) : { ...listedComment(comment), files: [] }
    },

    async approve({ id, note }) {
      const { post, comment } = itemNamed(id)
      if (post) return { id, kind: 'post', due: (await decidePost(deciding, post, true, { note })).due }
      await approveComment(deciding, comment)
      return { id, kind: 'comment' }
    },

    async reject({ id, ...notes }) {
      const { post, comment } = itemNamed(id)
      if (post)
        return { id, kind: 'post', isOnSwarm: !(await decidePost(deciding, post, false, notes)).signed }
      rejectComment(deciding, comment)
      return { id, kind: 'comment' }
    },

    async clear({ until = instantOn(blog.clock) }) {
      let deleted = 0
      for (const item of (await waitingComments()).filter(({ at }) => at <= until)) {
        if (comments.read(item)?.state !== 'review') continue
        comments.remove(item)
        if (++deleted % COMMENTS_PER_TURN === 0) await nextTurn()
      }
      return { deleted }
    },

    comments: (given) => listOnPages(deciding, given),
    reply: (given) => reply(deciding, given),
    remove: (given) => takeOff(deciding, given),
    feed: async ({ renew }) => ({
      path: `${HOST_PREFIX}inbox.xml?key=${secretOf(blog, asker.owner, renew)}`,
    }),

    async posts({ query }) {
      requireEditor(asker, 'hide posts')
      const [{ authors }, shown] = [await index(), postsAtHand(blog)]
      const all = await mapLimited(authors, 1, async ({ handle }) =>
        (await shown.of(handle).all()).map(({ slug, title, date }) => ({ handle, slug, title, date })),
      )
      const found = all
        .flat()
        .filter(({ handle, title }) => `${title} @${handle}`.toLowerCase().includes(query.toLowerCase()))
      return {
        posts: found.sort((a, b) => (a.date < b.date ? 1 : -1)).slice(0, POSTS_FOUND),
        hidden: authors.flatMap(({ handle, hidden = [] }) => hidden.map((slug) => ({ handle, slug }))),
      }
    },

    async hide({ handle, slug, hide }) {
      requireEditor(asker, 'hide posts')
      const isHidden = (await index()).authors.find((each) => each.handle === handle)?.hidden?.includes(slug)
      if (hide && !isHidden && !(await postsAtHand(blog).find(handle, slug))) throw noSuchPost(handle, slug)
      await setHidden(blog, handle, slug, hide).catch(asRefusal)
      return {}
    },

    async invite({ handle, url, days }) {
      requireEditor(asker, 'invite contributors')
      const [arrangements, { authors, removed }] = [readArrangements(blog), await index()]
      const open = openInvitation(arrangements, handle, instantOn(blog.clock))
      // A new link would end the admin's.
      if (
        (open && roleIn(arrangements, open) !== 'contributor') ||
        [...authors, ...removed].some((each) => each.handle === handle)
      )
        throw new InboxError(409, `The handle "${handle}" is taken. Choose another.`)
      return invite(blog, handle, { url: blog.config.url ?? url, days, role: 'contributor' }).catch(asRefusal)
    },
  }
}
