import * as v from 'valibot'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { BlogError } from '../base/errors.js'
import { ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { ignoreSecrets } from '../folder/dot-env.js'
import { HostRefusal } from '../folder/hosted/host-fetch.js'
import { backupAdvice } from '../folder/keys.js'
import { authorFeed, localAuthors, topicFor } from '../folder/own-feeds.js'
import { makeCard } from '../formats/card.js'
import { parseInvitation } from '../formats/host.js'
import { ADMIN, checkName } from '../post/names.js'
import { Signer } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { joinAs } from './join.js'
import { publishing } from './publishing.js'
import { adoptHomeSettings } from './sign-in.js'

/** Makes the author's key, has the host admit it, and starts their site. With the same key it can be run again. */
export async function acceptInvitation(blog: Blog, written: string, options: { name?: string } = {}) {
  const link = parseInvitation(written)
  const { blog: home, handle, token } = link
  const name = checkName(options.name)
  const own = ownAddress(blog)
  // Waggle 0.4 left the key of a link that was refused, and nothing else.
  const others = localAuthors(blog).filter((other) => other !== handle)
  const isUnused =
    !blog.existed &&
    !disk.exists(join(blog.dir, '.blog', 'store')) &&
    !others.some((other) => blog.keys.inEnvironment(other))
  if ((own && own !== home) || blog.keys.has(ADMIN) || (others.length > 0 && !isUnused))
    throw new BlogError(
      'This folder is in use by another blog or author. Run "blog join" with the link in an empty folder.',
    )
  // The key is on disk before the host hears of it, so that a crash cannot leave an admitted key that nobody has.
  // It gets its name only afterwards, so that a link which fails leaves the folder free for another.
  const [existing, pending] = [blog.keys.find(handle), `${handle}.invited`]
  const isNew = !existing && !blog.keys.has(pending)
  const key = existing ?? blog.keys.add(pending, Signer.generate())
  const { owner } = key
  const shownName = name ?? handle.charAt(0).toUpperCase() + handle.slice(1)
  const card = makeCard(
    key,
    { blog: home, handle, name: shownName, topic: topicFor(blog, handle) },
    blog.keys.retired(handle),
  )
  const client = blog.useHost(link.host, home, key)
  await client.json('join', { token, card }, v.object({ admitted: v.literal(true) })).catch((error) => {
    if (isNew && error instanceof HostRefusal && error.status === 403) blog.keys.discard(pending)
    throw error
  })
  if (!existing) {
    blog.keys.rename(pending, handle)
    blog.reporter.info(backupAdvice(handle))
  }
  for (const other of others) blog.keys.rename(other, `${other}.invited`)
  const host = client.url
  blog.saveConfig({ address: home, host, bee: blog.flagged.bee })
  ignoreSecrets(blog.dir)
  return publishing(blog, async (session) => {
    await adoptHomeSettings(blog, session.swarm)
    await joinAs(session, handle, name)
    return {
      card,
      sent: false,
      admitted: true,
      handle,
      home,
      host,
      owner,
      feedManifest: feedAddress(authorFeed(blog, handle)),
    }
  })
}
