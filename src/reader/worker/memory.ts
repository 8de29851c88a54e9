/** What outlives the worker, which a browser ends after some seconds of rest. Later releases read it too. */

import type { Update } from '../../swarm/feeds/feed.js'
import { blogUrl } from './blog.js'
import { verified } from './updates.js'

export interface Notes {
  /** When the last look that came to an end began. */
  lookedAt: number
  /** How long the last few probes took to find nothing. */
  missesMs: number[]
  /** Whether the node gave out updates, and sites by their root, at that look. */
  hasRoutes: boolean
}

export const NO_NOTES: Notes = { lookedAt: 0, missesMs: [], hasRoutes: false }

const open = () => caches.open(`${blogUrl()}feed`)
const urlOf = (name: string | number) => `${blogUrl()}?${name}`
const indicesIn = async (cache: Cache) =>
  (await cache.keys()).flatMap(({ url }) => /\?(\d+)$/.exec(url)?.slice(1).map(Number) ?? [])

/** Other sites on the node can write here, so the signature is checked again. */
export async function recallUpdate(): Promise<Update | undefined> {
  const cache = await open()
  for (const index of (await indicesIn(cache)).sort((a, b) => b - a)) {
    const stored = await cache.match(urlOf(index))
    const update = stored && (await verified(index, stored))
    if (update) return update
  }
  return undefined
}

/** Each has a key of its own, so that two workers at once cannot put an older one over a newer. */
export async function rememberUpdate({ index, chunk }: Update): Promise<void> {
  const cache = await open()
  await cache.put(urlOf(index), new Response(new Uint8Array(chunk.data)))
  for (const other of await indicesIn(cache)) if (other < index) await cache.delete(urlOf(other))
}

export async function recallNotes(): Promise<Notes> {
  const stored = await (await open()).match(urlOf('notes'))
  return { ...NO_NOTES, ...(await stored?.json()) }
}

export const rememberNotes = async (notes: Notes): Promise<void> =>
  (await open()).put(urlOf('notes'), Response.json(notes))
