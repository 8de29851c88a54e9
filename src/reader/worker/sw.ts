/*
 * The readers' service worker. Through a feed, a node looks for the latest update on every request, which takes
 * seconds. This answers `/bzz/<the blog's address>/<path>` from `/bzz/<root>/<path>` of the newest version that it knows.
 */

import { answer, isReload, pathOf } from './answer.js'
import { blogUrl, siteUrl } from './blog.js'
import { Follower } from './follower.js'
import { carryOver, shelve } from './shelf.js'

declare const self: ServiceWorkerGlobalScope

const PAGES_REMEMBERED = 100
/** By client. An open page stays with its version, since the search page fits only its own index. */
const rootsOfPages = new Map<string, string>()
let recalled: Promise<Follower> | undefined
let carrying = Promise.resolve()

function recall(): Promise<Follower> {
  recalled ??= Follower.recall(self.registration)
  return recalled
}

/** Offline, both fail, and are done at a later page. */
function carryOverAfter(look: Promise<void>, follower: Follower): Promise<void> {
  return look.then(() => {
    carrying = carrying.then(() => (follower.root ? carryOver(follower.root) : undefined)).catch(() => {})
    return carrying
  })
}

async function install(): Promise<void> {
  if (self.registration.scope !== blogUrl()) throw new Error(`This worker is only for ${blogUrl()}`)
  const follower = await Follower.recall(self.registration)
  if (!follower.held) await follower.look().catch(() => {})
  if (follower.isRetired) throw new Error('The latest version of the blog has no worker.')
  if (follower.root) await shelveOpenPages(follower.root)
  await self.skipWaiting()
}

/** They were read before the worker was there. Each asks for its own pictures again, in register.js. */
async function shelveOpenPages(root: string): Promise<void> {
  const pages = await self.clients.matchAll({ includeUncontrolled: true })
  const paths = pages.flatMap(({ url }) => (url.startsWith(blogUrl()) ? pathOf(url) : []))
  await Promise.allSettled(
    paths.map(async (path) => shelve(root, path, await fetch(siteUrl(root) + path, { redirect: 'manual' }))),
  )
}

async function openPage(event: FetchEvent): Promise<Response> {
  const follower = await recall()
  const patience = follower.isRetired ? undefined : follower.patienceFor(isReload(event.request))
  if (patience !== undefined) {
    const look = follower.look().catch(() => {})
    event.waitUntil(carryOverAfter(look, follower))
    if (patience > 0) await Promise.race([look, new Promise((resolve) => setTimeout(resolve, patience))])
  }
  const { root } = follower
  if (root) rootsOfPages.set(event.resultingClientId, root)
  for (const id of [...rootsOfPages.keys()].slice(0, -PAGES_REMEMBERED)) rootsOfPages.delete(id)
  return answer(event, follower, root)
}

async function openPart(event: FetchEvent): Promise<Response> {
  const follower = await recall()
  return answer(event, follower, rootsOfPages.get(event.clientId) ?? follower.root)
}

self.addEventListener('install', (event) => event.waitUntil(install()))
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()))
self.addEventListener('fetch', (event) => {
  const { url, method, mode } = event.request
  if ((method === 'GET' || method === 'HEAD') && url.startsWith(blogUrl()))
    event.respondWith(mode === 'navigate' ? openPage(event) : openPart(event))
})
