/** Chooses and uploads what the next commit has. Her texts come first, on a slow line and in a full quota alike. */

import type { Bytes } from '#base/bytes'
import { disk } from '#base/disk'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { forEachLimited } from '../../base/concurrency.js'
import { HostRefusal } from '../../folder/hosted/host-fetch.js'
import type { LockedFile } from '../../formats/disk/locker-index.js'
import { PART_BYTES } from '../../formats/locker.js'
import { belongings, roleOf } from './belongings.js'
import { basesIn, sameBase } from './intake.js'
import type { Locker } from './locker.js'
import { type Mark, markOf, placeOf } from './marks.js'

export const FILES_AT_ONCE = 4
/** Each is a request to a new device. */
const VERSIONS_KEPT = 10
/** After this long, what had no room is tried again. */
const FULL_MS = 300_000

interface Wanted {
  path: string
  mark: Mark
  /** If they have yet to be uploaded. */
  bytes?: Bytes
}

export class Outgoing {
  /** The parts of what has been uploaded and not yet committed, by its hash. */
  private readonly uploaded = new Map<string, string[]>()
  /** A large file has let the small ones go first, and has the next commit. */
  private hasWaited = false
  /** The hashes that the last index had anew, other than those of texts. */
  private added: string[] = []
  private full?: { refusal: HostRefusal; until: number; left: Set<string> }

  constructor(private readonly locker: Locker) {}

  /** Why some files are left out, if any are. */
  get refusal(): HostRefusal | undefined {
    return this.full?.left.size ? this.full.refusal : undefined
  }

  /** For when the admin may have given her more room. */
  hope(): void {
    this.full = undefined
  }

  /** Earlier versions give way first, and then new pictures and files. Says whether there is less to try now. */
  giveWay(error: unknown): boolean {
    if (!(error instanceof HostRefusal && error.status === 402)) return false
    const left = this.full ? this.added : []
    const isLess = !this.full || left.length > 0
    this.full ??= { refusal: error, until: Date.now() + FULL_MS, left: new Set() }
    for (const hash of left) this.full.left.add(hash)
    return isLess
  }

  /** The files of the next index. One that has to wait, or has no room, stays in it as it was. */
  async next(folder: ContentFolder, copies: Set<string>, agreed: Map<string, LockedFile>) {
    if (Date.now() > (this.full?.until ?? 0)) this.hope()
    const kept = new Map([...agreed.values()].flatMap(({ hash, parts }) => (parts[0] ? [[hash, parts]] : [])))
    const partsOf = (hash: string) =>
      kept.get(hash) ?? (this.full?.left.has(hash) ? undefined : this.uploaded.get(hash))
    // All are read now, since she goes on typing meanwhile.
    const all = belongings(folder, copies, this.full ? 0 : VERSIONS_KEPT).flatMap((path): Wanted[] => {
      const mark = markOf(path)
      const isNew = mark && !partsOf(mark.hash) && !this.full?.left.has(mark.hash)
      return mark ? [{ path, mark, bytes: isNew ? disk.read(placeOf(path)) : undefined }] : []
    })
    const [bases, waiting] = [basesIn(folder), this.waitingOf(all)]
    const going = all.filter((each) => !waiting.includes(each))
    this.added = going
      .filter(
        ({ path, mark, bytes }) =>
          roleOf(folder, path) === 'file' && !kept.has(mark.hash) && (bytes || partsOf(mark.hash)),
      )
      .map(({ mark }) => mark.hash)
    const fresh = new Map(going.flatMap(({ mark, bytes }) => (bytes ? [[mark.hash, bytes] as const] : [])))
    await forEachLimited([...fresh], FILES_AT_ONCE, async ([hash, bytes]) => {
      this.uploaded.set(hash, await this.locker.put(bytes))
    })

    const files = new Map<string, LockedFile>()
    for (const { path, mark } of all) {
      const [parts, old, base] = [partsOf(mark.hash), agreed.get(path), bases.get(path)]
      const isSame = old?.hash === mark.hash && old.parts.length > 0 && sameBase(old.base, base)
      const file = parts && !isSame ? { hash: mark.hash, savedAt: mark.savedAt, parts, base } : old
      if (file) files.set(path, file)
    }
    return { files, isWhole: waiting.length === 0 }
  }

  /** One large file goes at a time, so that typing is safe between photos. */
  private waitingOf(all: Wanted[]): Wanted[] {
    const large = all.filter(({ bytes }) => (bytes?.length ?? 0) > PART_BYTES)
    const isSmallFirst = !this.hasWaited && all.some((each) => each.bytes && !large.includes(each))
    this.hasWaited = isSmallFirst && large.length > 0
    return large.slice(isSmallFirst ? 0 : 1)
  }

  /** For parts that are committed, or that the host says it lacks. */
  forget(isGone: (parts: string[]) => boolean): void {
    for (const [hash, parts] of this.uploaded) if (isGone(parts)) this.uploaded.delete(hash)
  }
}
