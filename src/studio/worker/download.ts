/** All of a writer's posts and drafts as a zip, laid out as a folder that the command can go on with. */

import { Zip, ZipDeflate, ZipPassThrough } from 'fflate'
import { type Bytes, bytesOf } from '#base/bytes'
import { disk } from '#base/disk'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { SyncState } from '../../author/content/sync-state.js'
import { forEachLimited } from '../../base/concurrency.js'
import type { Reporter } from '../../folder/blog.js'
import { CONFIG_FILE } from '../../formats/config.js'
import { journalLine } from '../../formats/journal.js'
import { LIMITS } from '../../post/limits.js'
import { isMarkdown, isSafePath } from '../../post/names.js'
import { paddingOf } from '../../post/sniffing.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import { isThere } from '../desk/files/disk.js'
import type { Archive } from './archive.js'
import { filesBelow, placeOf } from './marks.js'

const FILES_AT_ONCE = 32

export async function zipOf(folder: ContentFolder, archive: Archive, reporter: Reporter): Promise<Blob> {
  // As blobs, which a browser may keep on disk.
  const parts: Blob[] = []
  const zip = new Zip((error, part) => {
    if (error) throw error
    parts.push(new Blob([part as Uint8Array<ArrayBuffer>]))
  })
  function add(path: string, bytes: Bytes): void {
    const file = isMarkdown(path) ? new ZipDeflate(path) : new ZipPassThrough(path)
    zip.add(file)
    file.push(bytes, true)
  }

  const [revisions, state] = [await archive.revisions(), new SyncState(folder.blog, folder.handle)]
  const journal = [...revisions].map(([slug, version]) =>
    journalLine(slug, isThere(folder, version[0]?.[0] ?? '') ? state.get(slug) : { version }),
  )
  add(`.blog/seen/${folder.handle}.jsonl`, bytesOf(journal.join('')))
  for (const path of [CONFIG_FILE, ...filesBelow(folder.shown('')), ...filesBelow('.blog/unfinished')])
    add(path, disk.read(placeOf(path)))

  const absent = [...new Map([...revisions.values()].flat())].filter(
    ([path]) => isSafePath(path) && !isThere(folder, path),
  )
  let done = 0
  await forEachLimited(absent, FILES_AT_ONCE, async ([path, ref]) => {
    try {
      const bytes = await readFile(archive.passing, ref, LIMITS.fileBytes)
      add(folder.shown(path), bytes.subarray(paddingOf(bytes)))
    } catch (error) {
      if (!isFault(error, 'lost')) throw error
      reporter.warn(`"${path}" is left out, since it could not be found on Swarm. Tell the admin.`)
    }
    reporter.progress('Fetching your posts', ++done, absent.length)
  })
  zip.end()
  return new Blob(parts, { type: 'application/zip' })
}
