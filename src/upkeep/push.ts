import { deliverAll } from '../admin/aggregate.js'
import { publishing } from '../author/publishing.js'
import { BlogError } from '../base/errors.js'
import { ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { ignoreSecrets } from '../folder/dot-env.js'
import { HostedNode } from '../folder/hosted/hosted-node.js'
import { StampedNode } from '../folder/hosted/stamped-node.js'
import { hasSecret } from '../formats/config.js'
import { BeeNode } from '../swarm/bee/bee-node.js'
import { whyUnusable } from '../swarm/bee/postage.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { collisionFix } from './check.js'

/** Delivers whatever the node lacks, which any publishing command would do too, and records the node. */
export async function push(blog: Blog, { dryRun = false }) {
  await leaveHost(blog)
  const node = blog.requireNode('Going live')
  const result = await publishing(
    blog,
    async (session) => {
      await deliverAll(session)
      const feeds = []
      for (const feed of await session.feeds()) {
        const head = await session.head(feed)
        if (session.displaced(feed))
          session.problems.push(
            `Another machine has written the ${feed.name} feed, so your changes are not live. ${collisionFix(feed)}`,
          )
        if (!head && feed.name === 'index')
          session.problems.push(
            'The blog has no list of authors. Run "blog init", and "blog author add" for each.',
          )
        if (head) feeds.push({ name: feed.name, feedManifest: feedAddress(feed), feedIndex: head.index })
      }
      if (feeds.length === 0)
        throw new BlogError('There is nothing to push. Run "blog init" or "blog join" first.')
      const home = ownAddress(blog)
      return {
        dryRun,
        home,
        url: blog.urlOf(home ?? feeds[0]?.feedManifest ?? ''),
        feeds,
        batchId: session.uploader?.batch.id,
      }
    },
    { dryRun },
  )
  if (dryRun) return result
  blog.saveConfig({ address: result.home, host: blog.host ?? null })
  if (node instanceof HostedNode) return result
  if (hasSecret(node.client.fullUrl)) {
    ignoreSecrets(blog.dir)
    blog.saveConfig({ live: true })
    blog.reporter.warn(
      "The node's URL has a password in it, so it is not written to the config. Put it in .env as BEE_URL.",
    )
  } else {
    blog.saveConfig({ bee: node.client.url, batch: blog.host ? undefined : result.batchId })
  }
  return result
}

/** An author whose own node has a usable batch no longer needs the host's. */
async function leaveHost(blog: Blog): Promise<void> {
  if (!(blog.node instanceof StampedNode)) return
  const own = new BeeNode(blog.node.client)
  await own.state.requireUploads()
  if ((await own.batches()).some((batch) => !whyUnusable(batch))) blog.node = own
  else
    blog.reporter.info(
      'The node has no usable batch, so the host goes on paying. To leave it, run "blog postage buy" first.',
    )
}
