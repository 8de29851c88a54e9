/** The way to the inbox from a folder that is not the host's. */

import { BlogError } from '../../base/errors.js'
import { CONFIG_FILE } from '../../formats/config.js'
import {
  type Answering,
  type Ask,
  type CallName,
  type DecidingName,
  INBOX_CALLS,
} from '../../formats/inbox/calls.js'
import { validate } from '../../formats/parts/schema.js'
import type { Remark } from '../../problems/problem.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import type { Blog } from '../blog.js'
import type { HostClient } from '../hosted/host-client.js'
import { HostRefusal } from '../hosted/host-fetch.js'
import { isSponsored } from '../hosted/sponsored-node.js'
import { authorFeed } from '../own-feeds.js'

/** A page for review has its pictures in it. */
const ANSWER_BYTES = 200 << 20

class NoInboxError extends BlogError {}

/** For `catch`: a host from before the inbox has nothing that waits. */
export const unlessNoInbox = (error: unknown) =>
  error instanceof NoInboxError ? undefined : Promise.reject(error)

export const askingHost =
  (host: HostClient, owner?: Owner): Ask =>
  (name, given) =>
    host
      .json(`inbox/${name}`, given, INBOX_CALLS[name].answer, { owner, maxBytes: ANSWER_BYTES })
      .catch((error) => {
        throw error instanceof HostRefusal && error.status === 405
          ? new NoInboxError(
              `The host at ${host.url} runs an earlier Waggle, which has no inbox. Ask the admin to upgrade it.`,
            )
          : error
      })

/** What is given is checked as a host would. */
export const askingHere =
  <Names extends CallName>(answering: () => Promise<Answering<Names>>): Ask<Names> =>
  async (name, given) =>
    (await answering())[name](validate(INBOX_CALLS[name].given, given, (why) => new BlogError(`${why}.`)))

/** The inbox for whoever decides. */
export interface Decider {
  ask: Ask<DecidingName>
  /** The host's, if that is known. */
  url?: string
  /** Only where no host runs, which does these by itself: looks at contributors' feeds, and carries decisions out. */
  look?(): Promise<void>
  carryOut?(): Promise<{ problems: Remark[] }>
}

/** An author who has a node of her own reaches it at the blog's public address. */
export function authorsInbox(blog: Blog, handle?: string): Decider & { ask: Ask; url: string } {
  const url = blog.host ?? blog.config.host ?? blog.config.url
  if (!url)
    throw new NoInboxError(
      `The inbox is at the blog's host, and this folder knows of none. Set "url" in ${CONFIG_FILE}.`,
    )
  const signer = handle === undefined ? undefined : authorFeed(blog, handle).signer
  const host = isSponsored(blog.node) ? blog.node.host : blog.hostAt(url, blog.config.address, signer)
  return { ask: askingHost(host, signer?.owner), url }
}
