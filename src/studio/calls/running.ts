/** The admin's part: authors, the homepage and postage. */

import * as v from 'valibot'
import { aggregate } from '../../admin/aggregate.js'
import { listAtHand, listInvitations } from '../../admin/arrangements/arranging.js'
import { quota } from '../../admin/arrangements/quotas.js'
import { addAuthor } from '../../admin/authors.js'
import { invite, revokeInvitation } from '../../admin/invitations.js'
import {
  freezeAuthor,
  removeAuthor,
  restoreAuthor,
  setHidden,
  setRole,
  unfreezeAuthor,
} from '../../admin/moderation.js'
import { approveRequest, listRequests, rejectRequests } from '../../admin/requests.js'
import { BlogError } from '../../base/errors.js'
import { ownAddress } from '../../folder/address.js'
import type { Blog } from '../../folder/blog.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { type Author, listedRole, ROLES } from '../../formats/author-list.js'
import { readHomeState } from '../../formats/homepage.js'
import { count, Handle } from '../../formats/parts/schema.js'
import { homePostDir } from '../../site/paths.js'
import { PublishedPosts } from '../../site/published.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Website } from '../../swarm/manifests/website.js'
import { inspectNode } from '../../upkeep/node-status.js'
import { type Agree, buyPostage, extendPostage, usePostage } from '../../upkeep/postage.js'
import { push } from '../../upkeep/push.js'
import { call, followUp, Given } from './call.js'
import { inspectPostage } from './site.js'

const DECISIONS = {
  remove: removeAuthor,
  restore: restoreAuthor,
  freeze: (blog: Blog, handle: string) => freezeAuthor(blog, handle),
  unfreeze: unfreezeAuthor,
  hide: (blog: Blog, handle: string, slug: string) => setHidden(blog, handle, slug, true),
  unhide: (blog: Blog, handle: string, slug: string) => setHidden(blog, handle, slug, false),
  role: (blog: Blog, handle: string, role: string) => setRole(blog, handle, v.parse(v.picklist(ROLES), role)),
  approve: approveRequest,
  reject: rejectRequests,
  revoke: revokeInvitation,
  add: (blog: Blog, handle: string, name: string) => addAuthor(blog, { handle, name: name || undefined }),
}

const Wanted = { bee: v.optional(Given), extend: v.boolean(), bytes: count(50e12), days: count(36_500) }

function homepageIn(blog: Blog): Website {
  return new Website(blog.swarm(), new FeedLog(blog.store, adminFeeds(blog).home).head()?.root)
}

const spend = (
  blog: Blog,
  { extend, bytes, days }: { extend: boolean; bytes: number; days: number },
  agree: Agree,
) =>
  extend
    ? extendPostage(blog, { bytes, days }, agree)
    : buyPostage(blog, { bytes, days, label: 'waggle' }, agree)

export const running = {
  authors: call({}, async ({ desk: { blog }, teller }) => {
    const { authors, removed } = await listAtHand(blog)
    const home = await readHomeState(blog.swarm(), homepageIn(blog).base.root)
    const { quotas } = await quota(blog)
    const describe = (author: Author) => {
      const { handle, frozenAt, hidden = [] } = author
      const shown = home?.authors.find(({ person }) => person.handle === handle)
      const standing = shown?.index === undefined ? 'unread' : shown.refused ? 'refused' : 'active'
      const state = removed.includes(author) ? 'removed' : frozenAt === undefined ? standing : 'frozen'
      const share = blog.keys.has(handle) ? undefined : quotas.find((each) => each.handle === handle)
      return {
        handle,
        role: author.role ?? 'author',
        name: shown?.person.name ?? author.name,
        state,
        posts: shown?.posts ?? 0,
        hidden,
        refused: (shown?.refused ?? []).map(({ slug, reason }) => ({ slug, reason: teller.remark(reason) })),
        share,
      } as const
    }
    const requests = (await listRequests(blog)).requests.map(({ handle, name, owner }) => ({
      handle,
      name,
      owner,
    }))
    const invitations = listInvitations(blog).invitations.filter(({ state }) => state !== 'used')
    return { authors: [...authors, ...removed].map(describe), invitations, requests, url: blog.config.url }
  }),

  /** An author's posts on the homepage, newest first. */
  postsOf: call({ handle: Handle, query: Given }, async ({ desk: { blog }, previews }, { handle, query }) => {
    const all = await new PublishedPosts(homepageIn(blog), { timezone: blog.config.timezone })
      .of(handle)
      .all()
    const found = all.filter(({ title }) => title.toLowerCase().includes(query.toLowerCase())).reverse()
    return found.slice(0, 30).map(({ slug, title, date }) => ({
      slug,
      title,
      date,
      url: previews.blogUrl(homePostDir(handle, slug)),
    }))
  }),

  /** `about` is a slug, an owner, a name or a role, as the decision needs. */
  decide: call(
    {
      decision: v.picklist(Object.keys(DECISIONS) as (keyof typeof DECISIONS)[]),
      handle: Given,
      about: v.optional(Given, ''),
    },
    async (studio, { decision, handle, about }) => {
      await studio.use<unknown>((blog) => DECISIONS[decision](blog, handle, about))
      return { problems: decision === 'reject' || decision === 'revoke' ? [] : await followUp(studio) }
    },
  ),

  invite: call(
    { handle: Given, url: Given, role: v.optional(v.picklist(ROLES)) },
    ({ use }, { handle, url, role }) => use((blog) => invite(blog, handle, { url, role: listedRole(role) })),
  ),
  quota: call({ handle: Given, bytes: count(50e12) }, ({ use }, { handle, bytes }) =>
    use((blog) => quota(blog, handle, bytes)),
  ),

  aggregate: call({}, async ({ use }) => {
    const { changed, problems } = await use((blog) => aggregate(blog))
    return { changed, problems }
  }),

  /** With `bee`, of a node that the blog is not on yet. */
  storage: call({ bee: v.optional(Given) }, ({ use }, { bee }) =>
    use(
      async (blog) => {
        const problems: string[] = []
        // What is wrong with a host shows as it is asked for the author's space.
        const node = blog.node && !blog.host ? await inspectNode(blog.node, problems) : undefined
        const canUpload = node?.ready === true && problems.length === 0
        const found = canUpload || blog.host ? await inspectPostage(blog) : { notes: [] }
        return {
          ...found,
          node,
          canUpload,
          problems: [...problems, ...found.notes],
          address: ownAddress(blog),
        }
      },
      { bee },
    ),
  ),

  /** Spends nothing. */
  quote: call(Wanted, async ({ use }, wanted) => {
    const offers: Parameters<Agree>[0][] = []
    const decline: Agree = async (offer) => offers.push(offer) < 0
    await use((blog) => spend(blog, wanted, decline), { bee: wanted.bee }).catch(
      (error) => offers.length > 0 || Promise.reject(error),
    )
    const { cost, bytes, days, postsLeft } = offers[0] as Parameters<Agree>[0]
    return { cost, bytes, days, postsLeft }
  }),

  /** `cost` is the price that was shown. A quote moves a little from block to block. */
  pay: call({ ...Wanted, cost: Given }, async ({ use }, wanted) => {
    const agree: Agree = async ({ cost }) => {
      if (Number(cost) <= Number(wanted.cost) * 1.01) return true
      throw new BlogError(`The price is now ${cost} xBZZ, so nothing was spent. Ask for it again.`)
    }
    const { problems } = await use((blog) => spend(blog, wanted, agree), { bee: wanted.bee })
    return { problems }
  }),

  bringBack: call({ batch: Given }, async ({ use }, { batch }) => {
    const { problems } = await use((blog) => usePostage(blog, batch))
    return { problems }
  }),

  goLive: call({ bee: Given, dryRun: v.boolean() }, async ({ use }, { bee, dryRun }) => {
    const { uploaded, url, problems } = await use((blog) => push(blog, { dryRun }), { bee })
    return { bytes: uploaded * CHUNK_SIZE, url, problems }
  }),
}
