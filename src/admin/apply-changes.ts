import { forEachLimited } from '../base/concurrency.js'
import { messageOf } from '../base/errors.js'
import { isPostFault, POSTS_IN_FLIGHT, type SiteEdit } from '../folder/site-edit.js'
import { engineVersion } from '../folder/theme-files.js'
import { NOW } from '../formats/homepage.js'
import { TextError } from '../post/text.js'
import { say } from '../problems/problem.js'
import { isFault, SwarmError } from '../swarm/chunks/errors.js'
import type { AuthorChanges, ReadContext } from './author-changes.js'
import type { SlowPosts } from './slow-posts.js'

/** An ordinary post renders far faster than this. Only the processor time beyond it counts against its author. */
const ALLOWED_RENDER_MS = 50
/** So that the renderer has work while one author's last posts come in. */
const AUTHORS_AT_ONCE = 4
const REFUSALS_KEPT = 100

/** Puts what has changed in the authors' feeds into the homepage. `gone` are the handles that have left the list. */
export async function applyChanges(
  edit: SiteEdit,
  changes: AuthorChanges[],
  gone: string[],
  { shown, timeoutMs }: ReadContext,
  slow: SlowPosts,
): Promise<void> {
  const byHandle = new Map(changes.map((found) => [found.author.handle, found]))
  edit.expect(changes.reduce((sum, { put }) => sum + put.length, 0))
  await forEachLimited(changes, AUTHORS_AT_ONCE, (found) => takeIn(edit, found, timeoutMs, slow))
  for (const handle of gone)
    for (const { slug } of await shown.of(handle).all()) await edit.remove(handle, slug)
  await edit.finish([...byHandle.keys()], (handle, { slug }, error) => {
    if (isFault(error, 'unreachable')) throw error
    tryLater(
      byHandle.get(handle) as AuthorChanges,
      `the post "${slug}" could not be rendered again: ${error.message}`,
    )
  })
  for (const found of changes) await settle(edit, found)
}

function tryLater(found: AuthorChanges, reason: string): void {
  found.state.due = NOW
  found.failure ??= { health: 'unreachable', reason }
}

async function takeIn(
  edit: SiteEdit,
  found: AuthorChanges,
  timeoutMs: number,
  slow: SlowPosts,
): Promise<void> {
  const { author, state } = found
  let excess = 0
  const spent = (ms: number) => {
    excess += Math.max(0, ms - ALLOWED_RENDER_MS)
    if (excess > timeoutMs)
      stop.abort(new SwarmError('unreachable', `its posts took more than ${timeoutMs / 1000} s to render`))
  }
  const stop = new AbortController()
  const refuse = (slug: string, reason: string, judgedBy?: string) => {
    state.refused = [...(state.refused ?? []), { slug, reason, judgedBy }]
  }
  await forEachLimited(found.put, POSTS_IN_FLIGHT, async (entry) => {
    const { slug } = entry
    const lately = slow.problemOf(entry)
    if (lately) return refuse(slug, say(lately))
    await edit.putStored(author.handle, entry, { spent, signal: stop.signal }).catch((error) => {
      if (!isPostFault(error)) throw error
      if (error instanceof TextError && error.problem.kind === 'tooSlow') {
        slow.add(entry, error.problem)
        refuse(slug, say(error.problem))
      } else if (error instanceof TextError || isFault(error, 'invalid'))
        refuse(slug, error.message, engineVersion())
      else tryLater(found, `the post "${slug}" has to wait: ${messageOf(error)}`)
    })
  })
  for (const slug of found.remove) await edit.remove(author.handle, slug)
}

/** Brings an author's state into the form that is stored. */
async function settle(edit: SiteEdit, found: AuthorChanges): Promise<void> {
  const { author, state } = found
  if (edit.fromNothing || found.put.length + found.remove.length > 0) {
    const root = await edit.postsOf(author.handle).root()
    state.posts = root.posts?.length ?? root.parts?.reduce((sum, part) => sum + part.count, 0) ?? 0
  }
  const refused = state.refused?.toSorted((a, b) => (a.slug < b.slug ? -1 : 1)) ?? []
  if (refused.length > REFUSALS_KEPT) state.due = NOW
  state.refused = refused.length > 0 ? refused.slice(0, REFUSALS_KEPT) : undefined
}
