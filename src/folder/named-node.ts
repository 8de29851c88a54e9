/** Which node, batch and host the flags, the environment and the config name. */

import { UsageError } from '../base/errors.js'
import { parseHex } from '../base/hex.js'
import { asFolderUrl, type Config, isHttpUrl } from '../formats/config.js'
import type { Environment } from './keys.js'

export function namedNode(flags: { bee?: string; batch?: string }, env: Environment, config: Config) {
  const url = flags.bee || env.BEE_URL?.trim() || config.bee
  if (url && !isHttpUrl(url))
    throw new UsageError(
      `${flags.bee ? '--bee' : 'BEE_URL'} is not a URL. Write it like http://localhost:1633.`,
    )
  // A batch belongs to one node, so the config's batch goes only with the config's node.
  const isConfigured = !config.bee || !url || asFolderUrl(url) === asFolderUrl(config.bee)
  const written = flags.batch || env.BATCH_ID || (isConfigured ? config.batch : undefined)
  const batch = written && parseHex(written.trim(), 32)
  if (written && !batch)
    throw new UsageError(
      `${flags.batch ? '--batch' : 'BATCH_ID'} is not a batch id. Give the 64 hex digits that "blog postage list" shows.`,
    )
  return { url, batch }
}

/**
 * What changes in an author's config once her host answers at `host`, and calls the blog `blogUrl`.
 * Her pages follow only if they named the host: any other `url` is her own choice.
 */
export function afterMove(config: Config, host: string, blogUrl?: string): Pick<Config, 'host' | 'url'> {
  const { host: old, url } = config
  if (!old) return {}
  const hasMoved = old !== host
  const moved = (address: string) =>
    hasMoved && address.startsWith(old) ? host + address.slice(old.length) : address
  const follows = url ? url.startsWith(old) : hasMoved && blogUrl !== undefined
  const next = follows ? moved(blogUrl ?? url ?? '') : url
  return { host: hasMoved ? host : undefined, url: next === url ? undefined : next }
}
