import type { Blog } from '../../folder/blog.js'
import { Trays } from '../../folder/inbox/tray.js'

/** After this long past its time, a post's author has had time to take it back, which the backup would not know. */
const DOUBT_MS = 3_600_000

export function doubtScheduled(blog: Blog): void {
  const { posts } = new Trays(blog)
  const waiting = posts.all().filter(({ state, due }) => state === 'cleared' && due)
  const overdue = waiting.filter(({ due = '' }) => Date.parse(due) < blog.clock.now() - DOUBT_MS)
  for (const post of overdue) posts.save({ ...post, state: 'review', verdict: undefined })
  if (waiting.length > 0)
    blog.reporter.warn(
      'The inbox is as it was at the backup, and has scheduled posts that their authors may have taken back since. ' +
        `${overdue.length} of the ${waiting.length} are past their time, and wait for your approval. See "blog inbox".`,
    )
}
