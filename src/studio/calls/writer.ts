import { earlier } from './earlier.js'
import { inboxCalls } from './inbox.js'
import { mending } from './mending.js'
import { profileCalls } from './profile.js'
import { publishingCalls } from './publishing.js'
import { siteCalls } from './site.js'
import { suggesting } from './suggesting.js'
import { writing } from './writing.js'

/** All that a writer's pages ask for. These run in a browser too. */
export const writerCalls = {
  ...writing,
  ...suggesting,
  ...earlier,
  ...publishingCalls,
  ...mending,
  ...profileCalls,
  ...siteCalls,
  ...inboxCalls,
}

export type WriterCalls = typeof writerCalls
