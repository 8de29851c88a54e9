import { aggregate } from '../../admin/aggregate.js'
import { listAtHand } from '../../admin/arrangements/arranging.js'
import { adminsInbox } from '../../admin/inbox/own-inbox.js'
import { previewDesign } from '../../folder/look/home-look.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { ADMIN } from '../../post/names.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { Admin, AdminIn } from './admin.js'

const admin: Admin = {
  buildHomepage: (blog) => aggregate(blog),
  inbox: adminsInbox,
  design: (blog, address, source) =>
    previewDesign(blog, blog.config, address, {
      source,
      root: new FeedLog(blog.store, adminFeeds(blog).home).head()?.root,
    }),
  async admits(blog, handle, slug) {
    const author = (await listAtHand(blog)).authors.find((each) => each.handle === handle)
    return !!author && author.frozenAt === undefined && !author.hidden?.includes(slug)
  },
}

export const adminIn: AdminIn = (blog) => (blog.keys.has(ADMIN) ? admin : undefined)
