/** The studio's calls as a browser runs them. Each first gets from the host what a folder on a computer would have. */

import * as v from 'valibot'
import { sleep } from '#base/turns'
import { hashOf } from '../../author/content/unfinished.js'
import { localStep } from '../../author/look/local-plan.js'
import { storage } from '../../base/storage.browser.js'
import { warmUp } from '../../folder/render/warm-up.browser.js'
import { recoveryCodeOf } from '../../formats/disk/recovery-code.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { type Call, call, Given, OfPost, type Studio } from '../calls/call.js'
import { type WriterCalls, writerCalls } from '../calls/writer.js'
import { isUnnamed } from '../desk/document.js'
import { bytesAt, isThere } from '../desk/files/disk.js'
import { pictureAt, UPLOADS, type UploadKind } from '../desk/pictures.js'
import { listedWithoutFile } from '../desk/post-state.js'
import { amendErrand, type Errand, errands, noteErrand } from './errands.js'
import { diverted } from './intake.js'
import { upload } from './uploads.js'
import { warmUpSoon } from './warming.js'
import type { Workplace } from './workplace.js'

type Name = keyof WriterCalls
type Named = { handle: string; path?: string; base?: string; known?: string }

/** These show a post with its pictures, or may leave it with no published copy of them. */
const WITH_FILES: Name[] = ['plan', 'publish', 'unpublish', 'preview', 'obstacles', 'mend', 'share']
/** These choose a name or write to her feed, so they have to know all that is published and kept. */
const WITH_ALL: Name[] = ['plan', 'name', 'publish', 'unpublish', 'publishAll', 'undelete', 'recall']
const OF_PROFILE: Name[] = ['profile', 'publishProfile']
/** The page makes these all the time, and they change no file that the locker has. */
const LOOKING: Name[] = ['list', 'open', 'links', 'suggestions', 'overview', 'inbox', 'shares']
const FIRST_PAGE = 50
/** After this the page opens with the settings of her last visit. */
const SETTINGS_MS = 1000

export function callsAt(place: Workplace): Record<string, Call> {
  async function gather(name: Name, given: Named): Promise<void> {
    const { archive, keeper, desk } = place
    if (OF_PROFILE.includes(name)) return archive.fetchProfile()
    const { path } = given
    const post = path === undefined || name === 'save' ? undefined : desk.postAt({ ...given, path })
    const isAbsent = post && !isThere(post.folder, post.path) && !isUnnamed(post.path)
    // Another device may just have taken the name that a new post would get.
    if (name === 'plan' && post && isUnnamed(post.path) && archive.isKnown) await archive.refresh()
    if (isAbsent || WITH_ALL.includes(name))
      await Promise.all([archive.known(), keeper.arrived(isAbsent ? 'texts' : 'all')])
    if (post && (isAbsent || WITH_FILES.includes(name))) await archive.fetchText(post.path)
    if (post && WITH_FILES.includes(name)) await archive.fetchFiles(post.path)
    // The earlier versions of a published post stay on this device, and the trash does not.
    if (name === 'revert' && post && !isAbsent) post.folder.moveToTrash(post.path, { keep: true })
  }

  /** Where an editor's text is, if another device's has taken its place since the editor last heard. */
  function copyFor({ path = '', base, known }: Named) {
    const [{ folder }, hash] = [place, known ?? base]
    const found = diverted.get(`${hash} ${path}`)
    return found && isThere(folder, found.copy) && hashOf(bytesAt(folder, path)) !== hash ? found : undefined
  }

  async function run(name: Name, studio: Studio, given: Named): Promise<unknown> {
    const inner = writerCalls[name] as Call
    const { copy, theirs } = ((name === 'open' || name === 'save') && copyFor(given)) || {}
    if (copy) {
      const answer = (await inner.run(studio, { ...given, path: copy, withStanding: true })) as object
      return { ...answer, ...(name === 'open' && { movedTo: copy }), theirs }
    }
    if (name === 'plan') void warmUp()
    if (name === 'save') warmUpSoon(place.archive)
    await gather(name, given)
    return inner.run(studio, given)
  }

  async function asErrand(name: Errand['name'], studio: Studio, given: Named): Promise<unknown> {
    const { folder, path } = place.desk.postAt({ ...given, path: given.path ?? '' })
    place.busy++
    try {
      await noteErrand(folder, name, path, given.base)
      // Putting things right after a lost connection must need no connection.
      await Promise.all([storage.save(), warmUp()])
      const result = await run(name, studio, given)
      errands.delete(path)
      return result
    } catch (error) {
      const isFirst =
        name === 'publish' && !(await localStep(place.folder, path).catch(() => undefined))?.live
      if (isFirst && isFault(error, 'unreachable')) amendErrand(path, { hasFailed: true })
      else errands.delete(path)
      throw error
    } finally {
      place.busy--
    }
  }

  const shared = (Object.keys(writerCalls) as Name[]).map((name): [Name, Call] => [
    name,
    {
      schema: writerCalls[name].schema,
      run: (studio, given) =>
        (name === 'publish' || name === 'unpublish'
          ? asErrand(name, studio, given as Named)
          : run(name, studio, given as Named)
        ).finally(() => LOOKING.includes(name) || place.keeper.soon()),
    },
  ])

  return {
    ...Object.fromEntries(shared),
    overview: call({}, async (studio) => {
      await Promise.race([place.settings, sleep(SETTINGS_MS)])
      const overview = await writerCalls.overview.run(studio, {})
      const name = place.archive.isKnown ? undefined : place.name
      return name ? { ...overview, writers: [{ handle: place.handle, name }] } : overview
    }),

    list: call(writerCalls.list.schema.entries, async (studio, wanted) => {
      const { archive, folder } = place
      const isFirstPage = !wanted.query && !wanted.state && (wanted.limit ?? 0) <= FIRST_PAGE
      if (!isFirstPage) await archive.known().catch(() => {})
      const found = await writerCalls.list.run(studio, wanted)
      if (archive.isKnown || !isFirstPage) return found
      const more = (archive.newest ?? [])
        .filter(({ path }) => !found.posts.some((post) => post.path === path))
        .map((entry) => listedWithoutFile(folder, entry.path, entry, false))
      const posts = [...found.posts, ...more].sort((a, b) => (a.date < b.date ? 1 : -1))
      const counts = { ...found.counts, published: found.counts.published + more.length }
      return { posts, total: found.total + more.length, counts }
    }),

    safety: call({ now: v.optional(v.boolean()) }, (_, { now }) => place.safety(now)),
    recoveryCode: call({}, () => ({ code: recoveryCodeOf(place.signer) })),

    picture: call({ ...OfPost, href: v.string() }, async ({ desk }, { href, ...given }) => {
      const { folder, path } = desk.postAt(given)
      const find = () => pictureAt(folder, path, href)
      const fetch = () => Promise.all([place.keeper.arrived('all'), place.archive.fetchFiles(path, href)])
      const found = (await find()) ?? (await fetch().then(find))
      return found && new Blob([new Uint8Array(found.bytes)], { type: found.type })
    }),

    upload: call(
      { ...OfPost, kind: v.picklist(Object.keys(UPLOADS) as UploadKind[]), name: Given, file: v.blob() },
      ({ desk }, given) => upload(desk.folderFor(given.handle, given.path), given),
    ),

    download: call({}, async ({ use }) => {
      const { archive, keeper, handle } = place
      const [{ zipOf }] = await Promise.all([
        import('./download.js'),
        keeper.arrived('all'),
        // What is on the device can be had without the host.
        archive.refresh().catch(() => {}),
      ])
      const zip = await use(({ reporter }) => zipOf(place.folder, archive, reporter))
      return { name: `${handle}-${new Date().toISOString().slice(0, 10)}.zip`, zip }
    }),
  }
}
