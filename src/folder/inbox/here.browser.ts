import type { InboxOfAdmin } from './here.js'

export const inboxOfAdmin: InboxOfAdmin = async () => undefined
