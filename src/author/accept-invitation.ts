import * as v from 'valibot'
import { BlogError } from '../base/errors.js'
import { findAdmin, ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { ignoreSecrets } from '../folder/dot-env.js'
import { authorFeed, ensureKey, localAuthors } from '../folder/own-feeds.js'
import { adoptSettings } from '../folder/site-settings.js'
import { homeFeedOf } from '../formats/feeds.js'
import { readHomeState } from '../formats/homepage.js'
import { parseInvitation } from '../formats/host.js'
import { ADMIN, checkName } from '../post/names.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import { cardFor, startSite } from './join.js'
import { publishing } from './publishing.js'

/** Makes the author's key, has the host admit it, and starts their site. With the same key it can be run again. */
export async function acceptInvitation(blog: Blog, link: string, options: { name?: string } = {}) {
  const { host, blog: home, handle, token } = parseInvitation(link)
  const name = checkName(options.name)
  const own = ownAddress(blog)
  if ((own && own !== home) || blog.keys.has(ADMIN) || localAuthors(blog).some((other) => other !== handle))
    throw new BlogError(
      'This folder is in use by another blog or author. Run "blog join" with the link in an empty folder.',
    )
  // Before the host hears of it, so that a crash cannot leave an admitted key that nobody has.
  const { owner } = ensureKey(blog, handle)
  const card = cardFor(blog, home, handle, name ?? handle.charAt(0).toUpperCase() + handle.slice(1))
  await blog.useHost(host, home).json('join', { token, card }, v.object({ admitted: v.literal(true) }))
  blog.saveConfig({ address: home, host, bee: blog.flagged.bee })
  ignoreSecrets(blog.dir)
  return publishing(blog, async (session) => {
    const homepage = await latestUpdate(session.swarm, homeFeedOf(await findAdmin(blog, session.swarm, home)))
    adoptSettings(blog, (await readHomeState(session.swarm, homepage?.root))?.settings, ['title'])
    await startSite(session, handle, name)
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
