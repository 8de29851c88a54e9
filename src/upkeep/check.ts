import { deliverAll } from '../admin/aggregate.js'
import { auditKept, keptFeeds, repairKept } from '../admin/kept/audit-kept.js'
import type { KeptFeed } from '../admin/kept/kept-feeds.js'
import { publishing } from '../author/publishing.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { feedsAndLists } from '../folder/own-feeds.js'
import { currentBatch, Session } from '../folder/session.js'
import { ADMIN, isAuthorHandle } from '../post/names.js'
import { isCutOff } from '../swarm/bee/node-state.js'
import { batchWarnings, NoRoomError } from '../swarm/bee/postage.js'
import type { Address } from '../swarm/chunks/chunk.js'
import type { Fault } from '../swarm/chunks/errors.js'
import { Audit } from '../swarm/delivery/audit.js'
import { repair } from '../swarm/delivery/repair.js'
import type { Version } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { membersOnlyProblems } from './members-only.js'

/** What there is to check, as of one moment. A repair first delivers whatever is waiting. */
async function survey(session: Session, isCutOff: boolean) {
  const { blog, swarm, problems } = session
  session.ahead.expect(() => feedsAndLists(blog))
  if (session.uploader) await deliverAll(session)
  const own: [OwnFeed, Version][] = []
  for (const feed of await session.feeds()) {
    const head = await session.head(feed)
    const log = new FeedLog(swarm.store, feed)
    const live = swarm.node ? log.get(log.seen) : head
    if (head && head.index !== live?.index)
      problems.push(`The ${feed.name} feed has updates that are not delivered. Run "blog push".`)
    if (session.displaced(feed))
      problems.push(`Two machines wrote the same update of the ${feed.name} feed. ${collisionFix(feed)}`)
    if (!head && !isCutOff && feed.name === 'home')
      problems.push(
        'The homepage feed cannot be found at all. Run "blog check --repair" where it was published.',
      )
    if (live) own.push([feed, live])
  }
  return { own, kept: blog.keys.tryFind(ADMIN) ? await keptFeeds(session) : [] }
}

/** Mends what it can, and names the rest. The feeds may have moved on since the audit began. */
async function conclude(session: Session, audit: Audit, own: OwnFeed[], kept: KeptFeed[]) {
  const { blog, swarm, problems, uploader } = session
  const batch = uploader?.batch.id ?? (await checkBatch(session))
  const borrowed = [...audit.linked].filter((address) => batch && !swarm.store.isStamped(batch, address))
  const faults = audit.faults.size
  const liveRootOf = (feed: OwnFeed) => {
    const log = new FeedLog(swarm.store, feed)
    return log.get(log.seen)?.root as Address
  }
  try {
    if (uploader)
      await repair(uploader, audit, new Map(own.map((feed) => [feed, liveRootOf(feed)])), borrowed)
    for (const feed of kept) if (uploader) await repairKept(uploader, audit, feed)
  } catch (error) {
    if (!(error instanceof NoRoomError)) throw error
    problems.push(`Part of the repair needs more room. ${error.message}`)
  }
  for (const feed of own) {
    if (isAuthorHandle(feed.name) && audit.faults.size === 0)
      problems.push(...(await membersOnlyProblems(session, feed, batch)))
  }
  if (!audit.askedNetwork)
    blog.reporter.warn('The node has no /stewardship, so its own copies may be hiding losses on the network.')
  if (!uploader && borrowed.length > 0) {
    blog.reporter.warn(
      `${borrowed.length} chunks of the authors' media may depend on their batches alone. "blog check --repair" stamps them with yours.`,
    )
  }
  if (audit.unverified.size > 0)
    blog.reporter.warn(
      `${audit.unverified.size} chunks are unverified: the network confirmed them less than a minute ago, and the node cannot show them yet.`,
    )
  problems.push(...advice(audit, blog, uploader !== undefined))
  return { repaired: faults - audit.faults.size }
}

/**
 * Looks for every chunk of this folder's feeds, and of those that its batch keeps. The counts are of what was found,
 * before any repair. The long part holds no lock, so that publishing goes on meanwhile.
 */
export async function check(blog: Blog, { repair: mend = false }) {
  blog.checkStore()
  const facts = await blog.node?.state.facts()
  const cutOff = facts && isCutOff(facts) ? blog.node?.state.cutOff(facts) : undefined
  const reach = cutOff ? 'offline' : mend ? 'deliver' : 'read'
  const { own, kept, ...first } = await publishing(blog, (session) => survey(session, !!cutOff), { reach })

  const swarm = blog.swarm().with(cutOff ? { node: undefined } : {})
  const audit = new Audit(swarm, (done, total) => blog.reporter.progress('checked', done, total))
  for (const [feed, { index, root }] of own) await audit.feed(feed, index, root)
  let lapsed = 0
  for (const feed of kept) lapsed += await auditKept(swarm, audit, feed)
  const count = (fault: Fault) => [...audit.faults.values()].filter((found) => found === fault).length
  const found = {
    checked: audit.checked,
    lost: count('lost'),
    corrupt: count('corrupt'),
    unreachable: count('unreachable'),
    dangling: audit.dangling.size,
    lapsed,
    unverified: audit.unverified.size,
    linked: audit.linked.size,
  }
  if (cutOff) {
    const problems = [...first.problems, cutOff.message]
    return { ...found, lost: 0, corrupt: 0, unreachable: found.checked, repaired: 0, ...first, problems }
  }
  const feeds = own.map(([feed]) => feed)
  const last = await Session.run(blog, (session) => conclude(session, audit, feeds, kept), {
    reach,
    warns: false,
  })
  return {
    ...found,
    ...last,
    chunks: first.chunks + last.chunks,
    uploaded: first.uploaded + last.uploaded,
    problems: [...first.problems, ...last.problems],
  }
}

export function collisionFix({ name }: OwnFeed): string {
  if (name.includes('/')) return 'Publish the item again to mend it.'
  return `Run "blog ${name === 'home' || name === 'index' ? 'aggregate' : `publish ${name}`}" to mend it.`
}

async function checkBatch({ blog, problems }: Session): Promise<string | undefined> {
  if (!blog.node) return undefined
  try {
    const batch = await currentBatch(blog)
    for (const warning of await batchWarnings(blog.node, batch)) blog.reporter.warn(warning)
    return batch.id
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    problems.push(error.message)
    return undefined
  }
}

function advice({ faults, linked, dangling }: Audit, blog: Blog, triedRepair: boolean): string[] {
  const remaining = (test: (address: Address, fault: Fault) => boolean) =>
    [...faults].filter((entry) => test(...entry)).length
  const silent = remaining((_, fault) => fault === 'unreachable')
  const empty = remaining((address) => dangling.has(address))
  const gone = faults.size - silent - empty
  const theirs = remaining((address, fault) => fault !== 'unreachable' && linked.has(address))
  const rebuild = 'Build them again with "blog publish --rebuild" and "blog aggregate --rebuild"'
  const fix = !blog.node
    ? `${rebuild}.`
    : !triedRepair
      ? 'Run "blog check --repair".'
      : `This machine has no copy. ${theirs === gone ? 'They are authors\' media: ask the authors to run "blog check --repair".' : `${rebuild}, then repair again.`}`
  return [
    ...(empty > 0
      ? [
          `${empty} earlier updates lead to a version that is not on Swarm, so a reader whose node stops at one gets a 404. ` +
            '"blog check --repair" points them at the current version.',
        ]
      : []),
    ...(gone > 0 ? [`${gone} chunks are lost or corrupt. ${fix}`] : []),
    ...(silent > 0
      ? [`${silent} chunks got no definite answer. Check the node with "blog status", then try again.`]
      : []),
  ]
}
