import { watch } from '../admin/watch.js'
import { instantOn } from '../base/clock.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { ownFeeds } from '../folder/own-feeds.js'
import { type Remark, say } from '../problems/problem.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { check } from '../upkeep/check.js'
import { newsIn } from './authors/sponsor.js'
import type { Upkeep } from './keeper.js'

const DAY_MS = 86_400_000
/** A check holds up aggregating while it runs, so a host's first does not come with its start. */
const FIRST_CHECK_MS = 3_600_000

const isSlow = (problem: Remark) => typeof problem !== 'string' && problem.kind === 'postTooSlow'

/** Changes when an author's update comes in, or a command in this folder writes a feed that the homepage is made from. */
function newsOf(blog: Blog): () => string {
  const feeds = ownFeeds(blog).filter(({ name }) => name !== 'home')
  return () => {
    blog.store.refresh()
    const records = feeds.map((feed) => new FeedLog(blog.store, feed).record)
    return JSON.stringify([
      newsIn(blog.store).get('update'),
      records.map(({ head, seen }) => [head?.index, seen]),
    ])
  }
}

/** Aggregates as the watcher does, and checks and repairs once a day. */
export function keepUp(
  blog: Blog,
  intervalMs: number,
  signal: AbortSignal,
  report: (upkeep: Upkeep) => void,
): Promise<void> {
  const { reporter, clock } = blog
  const checks = blog.store.table<{ due: number } & Upkeep>('host-checks')
  const { due: _, ...last } = checks.get('last') ?? {}
  if (!checks.get('last')) checks.set('last', { due: clock.now() + FIRST_CHECK_MS })
  report(last)

  async function checkIfDue(): Promise<void> {
    if (clock.now() < (checks.get('last')?.due ?? 0) || signal.aborted) return
    const { problems, repaired } = await check(blog, { repair: true }).catch((error) =>
      error instanceof BlogError ? { problems: [error.message], repaired: 0 } : Promise.reject(error),
    )
    const upkeep = { checked: instantOn(clock), checkProblems: problems.length }
    checks.set('last', { ...upkeep, due: clock.now() + DAY_MS })
    reporter.info(`Checked the blog, and repaired ${repaired} chunks.`)
    for (const problem of problems) reporter.warn(say(problem))
    report(upkeep)
  }

  return watch(blog, {
    intervalMs,
    signal,
    news: newsOf(blog),
    onRound({ changed, feedIndex, problems }) {
      if (changed) reporter.info(`Published the homepage (update ${feedIndex}).`)
      for (const problem of problems) reporter.warn(say(problem))
    },
    async afterRound(result) {
      report({
        isFailing: !result,
        ...(result && {
          aggregated: instantOn(clock),
          authorProblems: result.problems.length,
          slowPosts: result.problems.filter(isSlow).length,
        }),
      })
      if (result) await checkIfDue()
    },
  })
}
