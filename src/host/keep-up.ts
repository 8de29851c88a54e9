import { join } from 'node:path'
import { keepAuthors } from '../admin/kept/keep.js'
import { fileUnapproved } from '../admin/release/unapproved.js'
import { watch } from '../admin/watch.js'
import { instantOn } from '../base/clock.js'
import { isMishap } from '../base/errors.js'
import { HOST_CHECKS, readArrangements } from '../folder/arrangements.js'
import type { Blog } from '../folder/blog.js'
import { stampOf } from '../folder/files.js'
import { Trays } from '../folder/inbox/tray.js'
import { ownFeeds } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { ARRANGEMENTS_FILE } from '../formats/arrangements.js'
import { CONFIG_FILE } from '../formats/config.js'
import { type Remark, say } from '../problems/problem.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { renew } from '../upkeep/budget.js'
import { check } from '../upkeep/check.js'
import { newsIn } from './authors/sponsor.js'
import type { Upkeep } from './keeper.js'

const DAY_MS = 86_400_000
const HOUR_MS = 3_600_000
/** A host that is started again and again would otherwise do little else. */
const FIRST_CHECK_MS = HOUR_MS

const isSlow = (problem: Remark) => typeof problem !== 'string' && problem.kind === 'postTooSlow'

/** Changes when an author's update comes in, or a command in this folder changes what the homepage is made from. */
function newsOf(blog: Blog): () => string {
  const feeds = ownFeeds(blog).filter(({ name }) => name !== 'home')
  return () => {
    blog.store.refresh()
    const records = feeds.map((feed) => new FeedLog(blog.store, feed).record)
    return JSON.stringify([
      newsIn(blog.store).get('update'),
      new Trays(blog).news,
      [CONFIG_FILE, ARRANGEMENTS_FILE].map((name) => stampOf(join(blog.dir, name))),
      records.map(({ head, seen }) => [head?.index, seen]),
    ])
  }
}

/** Aggregates as the watcher does, keeps the authors' feeds and the batch alive, and checks and repairs once a day. */
export async function keepUp(
  blog: Blog,
  intervalMs: number,
  signal: AbortSignal,
  report: (upkeep: Upkeep) => void,
): Promise<void> {
  const { reporter, clock } = blog
  const checks = blog.store.table<{ due: number } & Upkeep>(HOST_CHECKS)
  const { due: _, ...last } = checks.get('last') ?? {}
  if (!checks.get('last')) checks.set('last', { due: clock.now() + FIRST_CHECK_MS })
  report(last)
  /** When each version of a kept feed last failed. */
  const tried = new Map<string, number>()
  let checking: Promise<void> | undefined
  let renewal: { due: number; budget?: number } = { due: 0 }

  const tell = (problems: Remark[]) => {
    for (const problem of problems) reporter.warn(say(problem))
  }

  async function runCheck(): Promise<void> {
    const { problems, repaired } = await check(blog, { repair: true }).catch((error) =>
      isMishap(error) ? { problems: [error.message], repaired: 0 } : Promise.reject(error),
    )
    const upkeep = { checked: instantOn(clock), checkProblems: problems.length }
    checks.set('last', { ...upkeep, due: clock.now() + (problems.length > 0 ? 6 * HOUR_MS : DAY_MS) })
    reporter.info(`Checked the blog, and repaired ${repaired} chunks.`)
    tell(problems)
    report(upkeep)
  }

  /** For what has come in past the host, or just as the batch changed. A version that fails is tried every hour. */
  async function keep(): Promise<void> {
    let isWaiting = false
    const attempts: string[] = []
    const isDue = (attempt: string) => {
      const due = clock.now() - (tried.get(attempt) ?? -HOUR_MS) >= HOUR_MS
      if (due) attempts.push(attempt)
      else isWaiting = true
      return due
    }
    const { problems } = await Session.run(
      blog,
      async (session) => {
        await keepAuthors(session, { ask: false, isDue })
        return {}
      },
      { warns: false },
    )
    for (const attempt of problems.length > 0 ? attempts : []) tried.set(attempt, clock.now())
    tell(problems)
    if (problems.length > 0 || !isWaiting) report({ keepProblems: problems.length })
  }

  async function renewIfDue(): Promise<void> {
    const { budget } = blog.config
    if (clock.now() < renewal.due && budget === renewal.budget) return
    renewal = { due: clock.now() + HOUR_MS, budget }
    const failure = await renew(blog).catch((error) =>
      isMishap(error) ? error.message : Promise.reject(error),
    )
    if (failure) reporter.warn(failure)
    report({ isUnderfunded: failure !== undefined })
  }

  await watch(blog, {
    intervalMs,
    signal,
    news: newsOf(blog),
    onRound({ changed, feedIndex, problems }) {
      if (changed) reporter.info(`Published the homepage (update ${feedIndex}).`)
      tell(problems)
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
      if (signal.aborted) return
      // Also after a round that failed, since a full batch is one reason for that.
      await renewIfDue()
      if (!result) return
      await fileUnapproved(blog, false)
      if (blog.node && readArrangements(blog).kept.length > 0) await keep()
      // It takes turns with the rounds only at its start and its end.
      if (clock.now() >= (checks.get('last')?.due ?? 0))
        checking ??= runCheck().finally(() => (checking = undefined))
    },
  })
  await checking
}
