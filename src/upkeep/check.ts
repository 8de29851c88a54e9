import { deliverAll } from '../admin/aggregate.js'
import { publishing } from '../author/publishing.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { currentBatch, type Session } from '../folder/session.js'
import { isAuthorHandle } from '../post/names.js'
import { batchWarnings, whyUnusable } from '../swarm/bee/postage.js'
import type { Address } from '../swarm/chunks/chunk.js'
import type { Fault } from '../swarm/chunks/errors.js'
import { Audit, noteResent } from '../swarm/delivery/audit.js'
import type { Uploader } from '../swarm/delivery/uploader.js'
import { updateAddress, writeFeedManifest } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { membersOnlyProblems } from './members-only.js'

/** Looks for every chunk of this folder's feeds. The counts are of what was found, before any repair. */
export async function check(blog: Blog, { repair = false }) {
  blog.checkStore()
  const work = async (session: Session) => {
    const { swarm, problems, uploader } = session
    if (repair) await deliverAll(session)
    const audit = new Audit(swarm, (done, total) => blog.reporter.progress('checked', done, total))
    const roots = new Map<OwnFeed, Address>()
    for (const feed of await session.feeds()) {
      const head = await session.head(feed)
      const log = new FeedLog(swarm.store, feed)
      const live = swarm.node ? log.get(log.seen) : head
      if (head && head.index !== live?.index)
        problems.push(`The ${feed.name} feed has updates that are not delivered. Run "blog push".`)
      if (session.displaced(feed))
        problems.push(`Two machines wrote the same update of the ${feed.name} feed. ${collisionFix(feed)}`)
      if (!head && feed.name === 'home')
        problems.push(
          'The homepage feed cannot be found at all. Run "blog check --repair" where it was published.',
        )
      if (!live) continue
      await audit.feed(feed, live.index, live.root)
      roots.set(feed, live.root)
    }

    const count = (fault: Fault) => [...audit.faults.values()].filter((found) => found === fault).length
    const found = {
      checked: audit.checked,
      lost: count('lost'),
      corrupt: count('corrupt'),
      unreachable: count('unreachable'),
    }
    const batch = uploader?.batch.id ?? (await checkBatch(session))
    const borrowed = [...audit.linked].filter((address) => batch && !swarm.store.isStamped(batch, address))
    const repaired = uploader ? await repairFaults(session, uploader, audit, roots, borrowed) : 0
    for (const feed of roots.keys()) {
      if (isAuthorHandle(feed.name) && audit.faults.size === 0)
        problems.push(...(await membersOnlyProblems(session, feed, batch)))
    }
    if (!audit.askedNetwork)
      blog.reporter.warn(
        'The node has no /stewardship, so its own copies may be hiding losses on the network.',
      )
    if (!uploader && borrowed.length > 0) {
      blog.reporter.warn(
        `${borrowed.length} chunks of the authors' media may depend on their batches alone. "blog check --repair" stamps them with yours.`,
      )
    }
    problems.push(...advice(audit, blog, uploader !== undefined))
    return { ...found, linked: audit.linked.size, repaired }
  }
  return publishing(blog, work, { reach: repair ? 'deliver' : 'read' })
}

export function collisionFix({ name }: OwnFeed): string {
  if (name.includes('/')) return 'Publish the item again to mend it.'
  return `Run "blog ${name === 'home' || name === 'index' ? 'aggregate' : `publish ${name}`}" to mend it.`
}

async function checkBatch({ blog, problems }: Session): Promise<string | undefined> {
  if (!blog.node) return undefined
  try {
    const batch = await currentBatch(blog)
    if (batch.expired) problems.push(whyUnusable(batch) as string)
    else for (const warning of batchWarnings(batch)) blog.reporter.warn(warning)
    return batch.id
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    problems.push(error.message)
    return undefined
  }
}

/** Delivers again what is faulty and at hand, and strikes it off the audit. Returns how many faults that mends. */
async function repairFaults(
  { swarm }: Session,
  uploader: Uploader,
  audit: Audit,
  roots: Map<OwnFeed, Address>,
  borrowed: Address[],
) {
  const before = audit.faults.size
  for (const feed of roots.keys()) writeFeedManifest(swarm, feed)
  const content = [...new Set([...audit.faults.keys(), ...audit.doubtful, ...borrowed])].filter((address) =>
    swarm.store.has(address),
  )
  if (before + content.length === 0) return 0
  await uploader.approve([...content, ...audit.faults.keys()])
  await uploader.send('repair', content)
  noteResent(
    swarm.store,
    content.filter((address) => audit.faults.delete(address) || audit.doubtful.has(address)),
  )
  for (const [feed, root] of roots) {
    // From the top, so that no reader stops at an old update on the way.
    for (const index of audit.faultyUpdates.get(feed)?.toSorted((a, b) => b - a) ?? []) {
      await uploader.restamp(feed, index, root)
      audit.faults.delete(updateAddress(feed, index))
    }
  }
  return before - audit.faults.size
}

function advice({ faults, linked }: Audit, blog: Blog, triedRepair: boolean): string[] {
  const remaining = (test: (address: Address, fault: Fault) => boolean) =>
    [...faults].filter((entry) => test(...entry)).length
  const silent = remaining((_, fault) => fault === 'unreachable')
  const gone = faults.size - silent
  const theirs = remaining((address, fault) => fault !== 'unreachable' && linked.has(address))
  const rebuild = 'Build them again with "blog publish --rebuild" and "blog aggregate --rebuild"'
  const fix = !blog.node
    ? `${rebuild}.`
    : !triedRepair
      ? 'Run "blog check --repair".'
      : `This machine has no copy. ${theirs === gone ? 'They are authors\' media: ask the authors to run "blog check --repair".' : `${rebuild}, then repair again.`}`
  return [
    ...(gone > 0 ? [`${gone} chunks are lost or corrupt. ${fix}`] : []),
    ...(silent > 0
      ? [`${silent} chunks got no definite answer. Check the node with "blog status", then try again.`]
      : []),
  ]
}
