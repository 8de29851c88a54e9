/*
 * The service worker that lets a host's studio open with no network. It keeps the studio's own files and nothing else.
 * The page comes from the host whenever that answers, so a new version is in use at the next visit. All other files are in
 * a folder that is named after their version, and never change.
 */

declare const self: ServiceWorkerGlobalScope
/** From the build. The page opens with `start`, writing needs `rest` too, and `others` are kept once they are used. */
declare const BUILT: { version: string; start: string[]; rest: string[]; others: string[] }

const { version, start, rest, others } = BUILT
const { scope } = self.registration
const PATIENCE_MS = 3000
/** An open tab may still be of the version before. */
const VERSIONS_KEPT = 2
const CACHE = `${scope}${version}/`

async function keep(name: string, init?: RequestInit): Promise<void> {
  const [cache, url] = [await caches.open(CACHE), CACHE + name]
  if (!(await cache.match(url, { ignoreVary: true }))) await cache.add(new Request(url, init))
}

/** What was loaded before this worker was there to see it is in the browser's own cache. */
const keepUsed = () =>
  Promise.allSettled(
    [...rest, ...others].map((name) => keep(name, { cache: 'only-if-cached', mode: 'same-origin' })),
  )

async function install(): Promise<void> {
  const page = await fetch(scope)
  if (!page.ok || !(await page.clone().text()).includes(version))
    throw new Error('The host has another version by now.')
  await Promise.all(start.map((name) => keep(name)))
  await (await caches.open(CACHE)).put(scope, page)
  await self.skipWaiting()
}

async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(scope) && name !== CACHE)
  await Promise.all(older.slice(0, 1 - VERSIONS_KEPT).map((name) => caches.delete(name)))
  await self.clients.claim()
  await keepUsed()
}

async function page(request: Request): Promise<Response> {
  const fresh = fetch(request)
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS))
  const answer = await Promise.race([fresh.catch(() => undefined), late])
  // A proxy answers for a host that is down.
  if (answer && answer.status < 500) return answer
  return (await caches.match(scope, { cacheName: CACHE, ignoreVary: true })) ?? fresh
}

async function file(event: FetchEvent): Promise<Response> {
  const { request } = event
  const kept = await caches.match(request, { ignoreVary: true })
  if (kept) return kept
  const answer = await fetch(request)
  if (answer.status === 200 && request.url.startsWith(CACHE)) {
    const copy = answer.clone()
    event.waitUntil(caches.open(CACHE).then((cache) => cache.put(request, copy)))
  }
  return answer
}

self.addEventListener('install', (event) => event.waitUntil(install()))
self.addEventListener('activate', (event) => event.waitUntil(activate()))
self.addEventListener('message', (event) =>
  event.waitUntil(Promise.allSettled(rest.map((name) => keep(name))).then(keepUsed)),
)
self.addEventListener('fetch', (event) => {
  const { url, method } = event.request
  if (method !== 'GET' || !url.startsWith(scope)) return
  event.respondWith(url.replace(/[?#].*/, '') === scope ? page(event.request) : file(event))
})

export {}
