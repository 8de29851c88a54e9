/**
 * The copies for reading offline, in one cache for each version. Other sites on the node can write to it, so it is
 * read only when the node fails.
 */

import { forEachLimited } from '../../base/concurrency.js'
import { blogUrl, cacheNames, siteUrl } from './blog.js'

const MOST = { files: 300, bytes: 50e6, bytesOfOne: 4e6 }
const SIZE = 'waggle-size'
const KIND = 'pages/'

const nameOf = (root: string) => blogUrl() + KIND + root

export const shelved = (root: string, path: string): Promise<Response | undefined> =>
  caches.match(blogUrl() + path, { cacheName: nameOf(root), ignoreVary: true })

/** What was read longest ago makes room. */
export async function shelve(root: string, path: string, answer: Response): Promise<void> {
  const { status, headers } = answer
  if (status !== 200 || Number(headers.get('content-length')) > MOST.bytesOfOne) return answer.body?.cancel()
  const body = await answer.blob()
  if (body.size > MOST.bytesOfOne) return
  const cache = await caches.open(nameOf(root))
  const key = new Request(blogUrl() + path, { headers: { [SIZE]: String(body.size) } })
  await cache.put(key, new Response(body, { headers }))
  let bytes = 0
  for (const [newer, kept] of (await cache.keys()).toReversed().entries()) {
    bytes += Number(kept.headers.get(SIZE))
    if (newer >= MOST.files || bytes > MOST.bytes) await cache.delete(kept, { ignoreVary: true })
  }
}

/** Replaces the copies of earlier versions with what `root` has at their paths. For an unpublished post, that is the 404 page. */
export async function carryOver(root: string): Promise<void> {
  for (const name of await cacheNames(KIND)) {
    if (name === nameOf(root)) continue
    const cache = await caches.open(name)
    await forEachLimited([...(await cache.keys())], 4, async (key) => {
      const path = key.url.slice(blogUrl().length)
      const old = await cache.match(key, { ignoreVary: true })
      if (old && !(await shelved(root, path))) {
        const tag = old.headers.get('etag')
        const answer = await fetch(siteUrl(root) + path, {
          headers: tag ? { 'if-none-match': tag } : {},
          cache: 'no-store',
          redirect: 'manual',
        })
        await shelve(root, path, answer.status === 304 ? old : answer)
      }
      await cache.delete(key, { ignoreVary: true })
    })
    await caches.delete(name)
  }
}
