/** The inbox for the admin: at the blog's host if that is another machine, and otherwise in this folder. */

import { publishing } from '../../author/publishing.js'
import type { Blog } from '../../folder/blog.js'
import { askingHere, askingHost, type Decider } from '../../folder/inbox/line.js'
import { hostElsewhere, indexOf, isHostedHere } from '../../folder/inbox/whereabouts.js'
import { adminKey, localAuthors } from '../../folder/own-feeds.js'
import { releaseDue } from '../release/release.js'
import { fileUnapproved } from '../release/unapproved.js'
import { adminAsking } from './asker.js'
import { decidingCalls } from './deciding-calls.js'

export async function adminsInbox(blog: Blog): Promise<Decider> {
  const [host, { url }] = [await hostElsewhere(blog, adminKey(blog)), blog.config]
  if (host) return { ask: askingHost(host), url }
  const calls = decidingCalls({ blog, asker: adminAsking(blog, localAuthors(blog)), index: indexOf(blog) })
  return {
    ask: askingHere(async () => calls),
    url,
    ...(!isHostedHere(blog) && {
      look: () => fileUnapproved(blog, true),
      carryOut: () => publishing(blog, async (session) => ({ due: await releaseDue(session) })),
    }),
  }
}
