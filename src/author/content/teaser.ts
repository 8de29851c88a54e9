import { withFields } from '../../post/source/front-matter.js'
import type { Source } from '../../post/source/source.js'

const NOTICE =
  '*The rest of this post is for members, who read it with `blog read` through their own Bee node.*'

/** All that is public of a members-only post. It is made from the front matter alone, so that no word of the body can get in. */
export function teaserOf({ title, summary }: Source): string {
  const plain = summary?.replace(/[!-/:-@[-`{-~]/g, '\\$&')
  return `${withFields('', { title, members: true })}\n${plain ? `${plain}\n\n` : ''}${NOTICE}\n`
}
