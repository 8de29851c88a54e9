import { Schedule } from '../author/schedule.js'
import { isMishap } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { adminFeeds } from '../folder/own-feeds.js'
import { channelOf, type Inbox } from '../formats/messages.js'
import { beeOf } from '../swarm/bee/bee-node.js'
import { inboxOf, listenAt } from '../swarm/bee/messages.js'
import type { SwarmNode } from '../swarm/bee/swarm-node.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { type AggregateResult, aggregate } from './aggregate.js'
import { MAX_REQUESTS, receiveCard } from './requests.js'

const TICK_MS = 100
/** However many pings come, rounds are at least this far apart, and take at most half of the time. */
const MIN_GAP_MS = 1000
/** A ping can outrun the update that it is about. */
const SECOND_LOOK_MS = 5000
const WARNINGS_APART_MS = 3_600_000

export interface WatchOptions {
  intervalMs: number
  signal: AbortSignal
  /** Hears of the first round, and of each that changes the homepage or its problems. */
  onRound(result: AggregateResult): void
  /** Hears how every round went: `undefined` for one that failed. */
  afterRound?(result: AggregateResult | undefined): Promise<void>
  /** Is asked often. When its answer changes, a round follows at once. */
  news?(): string
}

/** Aggregates on every poll, ping and due date, until `signal` says to stop. A round that fails is only reported. */
export async function watch(blog: Blog, options: WatchOptions): Promise<void> {
  const { intervalMs, signal, onRound, afterRound, news } = options
  const home = feedAddress(adminFeeds(blog).home)
  const schedule = new Schedule(blog)
  const told = new Set<string>()
  const once = (kind: 'info' | 'warn', message: string) =>
    !told.has(message) && told.add(message) && blog.reporter[kind](message)
  let pinged = false
  let nextWarning = 0
  let listening: { node?: SwarmNode; inbox?: Inbox; stop?(): void } | undefined
  let lastReport: string | undefined

  async function startListening() {
    const inbox = blog.node && (await inboxOf(beeOf(blog.node), channelOf(home)))
    if (!blog.node || !inbox) {
      once('info', `Polling every ${intervalMs / 1000} s. Pings and requests to join need a full Bee node.`)
      return {}
    }
    const onPing = () => {
      pinged = true
    }
    const onMessage = (message: string) => {
      const request = receiveCard(blog, home, message)
      if (request === 'full')
        once(
          'warn',
          `${MAX_REQUESTS} requests to join are waiting, and more are dropped. See "blog author requests".`,
        )
      else if (request)
        blog.reporter.info(`${request.name} asks to join as "${request.handle}". See "blog author requests".`)
    }
    return { inbox, stop: listenAt(beeOf(blog.node), channelOf(home), inbox, { onPing, onMessage }) }
  }

  /** Returns when the next round is wanted, if that is before the next poll. */
  async function round(wasPinged: boolean): Promise<number> {
    blog.store.refresh()
    blog.keys.refresh()
    blog.reload()
    if (listening?.node !== blog.node) listening?.stop?.()
    if (!listening || listening.node !== blog.node)
      listening = { node: blog.node, ...(await startListening()) }
    const scheduled = await schedule.publishDue()
    const warns = blog.clock.now() >= nextWarning
    const result = await aggregate(blog, { inbox: listening.inbox, warns })
    if (warns) nextWarning = blog.clock.now() + WARNINGS_APART_MS
    if (result.changed || JSON.stringify(result.problems) !== lastReport) onRound(result)
    lastReport = JSON.stringify(result.problems)
    await afterRound?.(result)
    const due = Date.parse(result.due ?? '')
    return Math.min(
      scheduled,
      due > blog.clock.now() ? due : scheduled,
      wasPinged && !result.changed ? blog.clock.now() + SECOND_LOOK_MS : scheduled,
    )
  }

  try {
    while (!signal.aborted) {
      const [started, wasPinged, heard] = [blog.clock.now(), pinged, news?.()]
      pinged = false
      const wanted = await round(wasPinged).catch(async (error) => {
        if (!isMishap(error)) throw error
        if (error.message !== lastReport)
          blog.reporter.warn(`${error.message} Trying again at the next poll.`)
        lastReport = error.message
        await afterRound?.(undefined)
        return Number.POSITIVE_INFINITY
      })
      const ended = blog.clock.now()
      const earliest = ended + Math.min(intervalMs, Math.max(MIN_GAP_MS, wasPinged ? ended - started : 0))
      const latest = Math.max(earliest, Math.min(wanted, ended + intervalMs))
      const next = () => (news?.() !== heard ? started + MIN_GAP_MS : pinged ? earliest : latest)
      while (!signal.aborted && blog.clock.now() < next()) await blog.clock.sleep(TICK_MS)
    }
  } finally {
    listening?.stop?.()
  }
}
