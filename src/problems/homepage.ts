/** What the aggregator has to say about an author's feed. */

import { ranked } from './rank.js'

type Post = { handle: string; slug: string }
type Reason = { reason: string }

export const HOMEPAGE = {
  ...ranked('stopped', {
    authorFailed: (v: Reason & { handle: string; health: string }) =>
      `${v.handle} is ${v.health}: ${v.reason.replace(/\.$/, '')}. Their last good posts stay. Ask them to run "blog check".`,
    postRefused: (v: Post & Reason) =>
      `${v.handle}: the post "${v.slug}" is refused until it is changed: ${v.reason}`,
    postTooSlow: (v: Post & Reason) =>
      `${v.handle}: the post "${v.slug}" is refused for now, and is tried again within an hour: ${v.reason}`,
  }),
  postEarly: (v: Post & { date: string; now: string }) =>
    `${v.handle}/${v.slug} waits until ${v.date}, and this machine's clock says ${v.now}. Check both clocks.`,
}
