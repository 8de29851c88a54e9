/** Answers one request as the node would through the feed. */

import { blogUrl, feedIndexOf, siteUrl } from './blog.js'
import type { Follower } from './follower.js'
import { shelve, shelved } from './shelf.js'

const PASSED_ON = /^(?:range|if-.*)$/

export const pathOf = (url: string): string => url.slice(blogUrl().length).replace(/[?#].*/s, '')

export const isReload = ({ cache }: Request): boolean => cache === 'no-cache' || cache === 'reload'

/** `undefined` where a gateway sends the request elsewhere. */
async function fromVersion(request: Request, root: string): Promise<Response | undefined> {
  const { method, signal, url } = request
  const headers = [...request.headers].filter(([name]) => PASSED_ON.test(name))
  const ask = (cache: RequestCache) => fetch(siteUrl(root) + pathOf(url), { method, headers, signal, cache })
  // A version never changes, so the browser's own copy is good at any age, unless it is of a failure.
  const cache = headers.length > 0 ? 'no-store' : request.cache === 'default' ? 'force-cache' : request.cache
  let answer = await ask(cache)
  if (cache === 'force-cache' && !answer.ok) answer = await ask('reload')
  // A new response has no address, so relative links stay below the blog's.
  if (!answer.redirected) return new Response(answer.body, answer)
  void answer.body?.cancel()
  if (!answer.url.startsWith(siteUrl(root))) return undefined
  return Response.redirect(blogUrl() + answer.url.slice(siteUrl(root).length) + new URL(url).search, 308)
}

async function throughFeed(request: Request, atLeast: number): Promise<Response> {
  const answer = await fetch(request)
  if ((feedIndexOf(answer) ?? atLeast) >= atLeast) return answer
  void answer.body?.cancel()
  return new Response('The node shows an older version of this blog than you have seen. Try again shortly.', {
    status: 503,
  })
}

const isFailure = ({ status }: Response) => status >= 400 && status !== 412 && status !== 416

export async function answer(event: FetchEvent, follower: Follower, root?: string): Promise<Response> {
  const { request } = event
  const [path, isGet] = [pathOf(request.url), request.method === 'GET']
  const quick = root ? await fromVersion(request, root).catch(() => undefined) : undefined
  const { held } = follower
  if (quick && !isFailure(quick)) {
    if (isGet && quick.status === 200 && held && root === held.root)
      event.waitUntil(shelve(root, path, quick.clone()).catch(() => {}))
    return quick
  }
  const plain = throughFeed(request, held?.index ?? 0)
  const isDown = await plain.then(
    ({ status }) => status >= 500,
    () => true,
  )
  if (!isDown || !held) return plain
  // The last look may have failed only for a moment.
  const again = root ? undefined : await fromVersion(request, held.root).catch(() => undefined)
  if (again && !isFailure(again)) return again
  return (isGet && (await shelved(held.root, path))) || plain
}
