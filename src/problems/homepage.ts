/** What the aggregator has to say about an author's feed. */

import { ranked } from './rank.js'

type Post = { handle: string; slug: string }
type Reason = { reason: string }

/** For an author's feed that cannot be read. */
export const whoMends = (isKept: boolean): string =>
  isKept ? 'Your batch keeps their feed, so run "blog check --repair".' : 'Ask them to run "blog check".'

export const HOMEPAGE = {
  ...ranked('stopped', {
    authorFailed: (v: Reason & { handle: string; health: string; isKept: boolean }) =>
      `${v.handle} is ${v.health}: ${v.reason.replace(/\.$/, '')}. Their last good posts stay. ${whoMends(v.isKept)}`,
    postRefused: (v: Post & Reason) =>
      `${v.handle}: the post "${v.slug}" is refused until it is changed: ${v.reason}`,
    postTooSlow: (v: Post & Reason) =>
      `${v.handle}: the post "${v.slug}" is refused for now, and is tried again within an hour: ${v.reason}`,
    notReleased: (v: Post & Reason) =>
      `${v.handle}: the post "${v.slug}" could not leave the inbox: ${v.reason}`,
    keptInPart: (v: { handle: string; feed: string }) =>
      `Part of the ${v.feed} feed is neither here nor on Swarm. Ask ${v.handle} to run "blog check --repair", or restore a backup.`,
    keptOverQuota: (v: { handle: string }) =>
      `What ${v.handle} has published elsewhere is over their quota, and is not kept. Raise it with "blog author quota", or stop with "blog author release ${v.handle}".`,
    notKept: (v: Reason & { handle: string }) => `The feeds of ${v.handle} are not kept: ${v.reason}`,
  }),
  sealedForOldKey: (v: Post) =>
    `${v.handle}/${v.slug} is for members, and only the lost key could open it. It leaves the blog until it is published again from its file.`,
  notInherited: (v: Post) =>
    `Part of ${v.handle}/${v.slug} is gone from Swarm, so the new key cannot take it over. The homepage keeps it, with its text as index.md, until a post with that slug is published.`,
  slugReused: (v: Post & { url: string }) =>
    `${v.handle}/${v.slug} was published under the new key too, with another text, and that one stays. To keep the earlier post as well, copy it from ${v.url}index.md under another name.`,
  postEarly: (v: Post & { date: string; now: string }) =>
    `${v.handle}/${v.slug} waits until ${v.date}, and this machine's clock says ${v.now}. Check both clocks.`,
}
