/** With only a key and the blog's URL, its host can say whose key it is and which blog this is. */

import { BlogError } from '../base/errors.js'
import { findAdmin, ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { HostClient } from '../folder/hosted/host-client.js'
import { HostRefusal } from '../folder/hosted/host-fetch.js'
import { adoptSettings } from '../folder/site-settings.js'
import { asFolderUrl } from '../formats/config.js'
import { homeFeedOf } from '../formats/feeds.js'
import { readHomeState } from '../formats/homepage.js'
import { HOST_PREFIX } from '../formats/host.js'
import { Whoami } from '../formats/locker.js'
import type { Address } from '../swarm/chunks/chunk.js'
import type { Signer } from '../swarm/chunks/signer.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { Swarm } from '../swarm/store/swarm.js'

export type Known = Whoami & { host: string; address?: Address }

/** `url` is the host's, or that of any page on it. */
export async function whoIs(blog: Blog, key: Signer, url: string): Promise<Known> {
  const [base = url] = url.split(`/${HOST_PREFIX}`)
  let address: Address | undefined
  const client = new HostClient({
    url: asFolderUrl(base),
    blog: ownAddress(blog),
    signer: () => key,
    timeoutMs: blog.config.timeout * 1000,
    clock: blog.clock,
    onGreeting: (hello) => (address = hello.blog),
  })
  try {
    return { ...(await client.json('whoami', {}, Whoami)), host: client.url, address }
  } catch (error) {
    const [status, above] = [error instanceof HostRefusal && error.status, new URL('..', client.url).href]
    if (address && status === 405)
      throw new BlogError(`The host at ${client.url} runs an older Waggle. Ask the admin to update it.`)
    if (address || !status || ![302, 404].includes(status)) throw error
    if (above === client.url)
      throw new BlogError(
        `No blog's host answers at ${above}. Give the address at which you open the studio.`,
      )
    return whoIs(blog, key, above)
  } finally {
    client.close()
  }
}

/** An author's own site has only some of the blog's settings, and not its title. */
export async function adoptHomeSettings(blog: Blog, swarm: Swarm): Promise<void> {
  const homepage = await latestUpdate(swarm, homeFeedOf(await findAdmin(blog, swarm, ownAddress(blog))))
  adoptSettings(blog, (await readHomeState(swarm, homepage?.root))?.settings, ['title'])
}

/** Makes the folder one of that blog. */
export function settleIn(blog: Blog, { handle, topic, host, address }: Known): void {
  blog.saveConfig({ address, host, topics: topic ? { ...blog.config.topics, [handle]: topic } : undefined })
}
