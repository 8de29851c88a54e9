import { ADMIN } from '../../post/names.js'
import type { InboxOfAdmin } from './here.js'

export const inboxOfAdmin: InboxOfAdmin = async (blog, handle) =>
  blog.keys.has(ADMIN) ? (await import('./whereabouts.js')).ownInbox(blog, handle) : undefined
