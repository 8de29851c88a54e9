import { aggregate } from '../../admin/aggregate.js'
import { listAtHand } from '../../admin/arrangements/arranging.js'
import { ADMIN } from '../../post/names.js'
import type { Admin, AdminIn } from './admin.js'

const admin: Admin = {
  buildHomepage: (blog) => aggregate(blog),
  async admits(blog, handle, slug) {
    const author = (await listAtHand(blog)).authors.find((each) => each.handle === handle)
    return !!author && author.frozenAt === undefined && !author.hidden?.includes(slug)
  },
}

export const adminIn: AdminIn = (blog) => (blog.keys.has(ADMIN) ? admin : undefined)
