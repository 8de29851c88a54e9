import { posix } from 'node:path'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { indexBytes, readFeedManifest } from '../swarm/feeds/feed.js'
import { Manifest, type ManifestEntry } from '../swarm/manifests/manifest.js'
import { ERROR_DOCUMENT, INDEX_DOCUMENT } from '../swarm/manifests/website.js'
import { sendFile } from './download.js'
import { type Exchange, HttpError, headerValue, redirect } from './http.js'
import type { LocalNode } from './local-node.js'

const orNothing = <T>(reading: Promise<T>) => reading.catch(unlessLost)

/** What a path leads to, in Bee's order: the entry, a folder that lacks its slash, its index, the error page. */
export async function resolvePath(
  manifest: Manifest,
  path: string,
): Promise<{ entry: ManifestEntry; missing?: true } | 'folder'> {
  const settings = (await orNothing(manifest.settings())) ?? {}
  const [index, errorPage] = [settings[INDEX_DOCUMENT], settings[ERROR_DOCUMENT]]
  if (path === '') {
    const entry = index && (await orNothing(manifest.get(index)))
    if (entry) return { entry }
    throw new HttpError(404, 'address not found or incorrect')
  }
  const exact = await manifest.get(path).catch(() => Promise.reject(new HttpError(404)))
  if (exact) return { entry: exact }
  if (await orNothing(manifest.hasPrefix(`${path}/`))) return 'folder'
  const inFolder = index && !path.endsWith(index) && (await orNothing(manifest.get(posix.join(path, index))))
  if (inFolder) return { entry: inFolder }
  const fallback = errorPage && path !== errorPage && (await orNothing(manifest.get(errorPage)))
  if (fallback) return { entry: fallback, missing: true }
  throw new HttpError(404, 'path address not found')
}

/** Serves a path of the site at `address`. A feed is followed once, and only at the root. */
export async function serveSite(
  node: LocalNode,
  exchange: Exchange,
  address: Address,
  path: string,
): Promise<void> {
  const feed = await orNothing(readFeedManifest(node.source, address))
  const update = feed && node.latest(feed)
  if (feed && !update) throw new HttpError(404, 'no update found')
  if (update) {
    exchange.response.setHeader('Swarm-Feed-Index', indexBytes(update.index).toString('hex'))
    exchange.response.setHeader('Swarm-Feed-Resolved-Version', update.time === undefined ? 'v2' : 'v1')
  }
  const source = update ? node.through(update.chunk) : node.source
  const found = await resolvePath(new Manifest(source, update?.root ?? address), path)
  if (found === 'folder') return redirect(exchange.response, 308, `${exchange.path}/${exchange.search}`)
  await sendEntry(exchange, source, found.entry, !update)
}

export function sendEntry(
  exchange: Exchange,
  source: ChunkSource,
  { ref, metadata = {} }: ManifestEntry,
  withETag: boolean,
) {
  const { 'Content-Type': type, Filename: name } = metadata
  return sendFile(exchange, source, ref, {
    ...(type !== undefined && { 'Content-Type': headerValue(type) }),
    ...(name !== undefined && {
      'Content-Disposition': headerValue(
        `inline; filename="${posix.basename(name).replace(/["\\]/g, '\\$&')}"`,
      ),
    }),
    ...(withETag && { ETag: `"${ref}"` }),
  })
}
