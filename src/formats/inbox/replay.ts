/** After two of the admin's machines have written the same update of the index feed. */

import { type Approved, contentOf } from './approved.js'

/** `now`, with what changed from `base` to `ours`. */
function merged<T>(now: T[], base: T[], ours: T[], keyOf: (item: T) => string): T[] {
  const [was, is] = [base, ours].map((all) => new Set(all.map((item) => JSON.stringify(item))))
  const added = ours.filter((item) => !was?.has(JSON.stringify(item)))
  const keys = new Set(added.map(keyOf))
  const isRemoved = (text: string) => was?.has(text) && !is?.has(text)
  return [...now.filter((item) => !keys.has(keyOf(item)) && !isRemoved(JSON.stringify(item))), ...added]
}

export async function replayApproved(now: Approved, base: Approved, ours: Approved): Promise<void> {
  const { handles, commentPaths } = await ours.differingFrom(base.root)
  for (const handle of handles) {
    const [a, b, c] = [await now.posts(handle), await base.posts(handle), await ours.posts(handle)]
    await now.setPosts(handle, {
      isAll: b.isAll === c.isAll ? a.isAll : c.isAll,
      posts: merged(a.posts, b.posts, c.posts, (post) => contentOf(post).entry.slug),
    })
  }
  for (const path of commentPaths) {
    const [a, b, c] = [await now.commentsAt(path), await base.commentsAt(path), await ours.commentsAt(path)]
    await now.setComments(path, {
      comments: merged(a.comments, b.comments, c.comments, ({ id }) => id),
      removed: merged(a.removed, b.removed, c.removed, String),
    })
  }
}
