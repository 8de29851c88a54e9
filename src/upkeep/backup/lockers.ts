/** Authors' lockers in a backup. The host goes on taking commits while it is written. */

import { join } from 'node:path'
import { randomHex } from '#base/crypto'
import {
  headFile,
  lockerOwners,
  partFile,
  partsNeeded,
  readHead,
  writeHead,
} from '../../admin/arrangements/locker-files.js'
import { BlogError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { readIfThere } from '../../folder/files.js'
import { PARTS } from '../../formats/disk/backup.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import type { Add } from './archive.js'

/** A head with all that it needs. If a part has gone since the head was read, there is a later head to save. */
async function addLocker(dir: string, owner: Owner, add: Add, problems: string[]): Promise<number> {
  const addFile = (name: string, bytes: Buffer) =>
    add({ name: PARTS.folder + name, size: bytes.length, mode: 0o600 }, [bytes])
  const added = new Set<string>()
  for (let head = readHead(dir, owner); head; ) {
    const needed = [...partsNeeded(head)]
    for (const part of needed.filter((each) => !added.has(each))) {
      const bytes = readIfThere(join(dir, partFile(owner, part)))
      if (!bytes) continue
      await addFile(partFile(owner, part), bytes)
      added.add(part)
    }
    const isWhole = needed.every((part) => added.has(part))
    const latest = readHead(dir, owner)
    if (isWhole || latest?.turn === head.turn) {
      if (!isWhole)
        problems.push(
          `Part of the drafts of ${head.handle} is not on this disk, and so is not in the backup.`,
        )
      await addFile(headFile(owner), Buffer.from(JSON.stringify(head)))
      return added.size + 1
    }
    head = latest
  }
  return added.size
}

/** Returns how many files it has added. */
export async function addLockers({ dir }: Blog, add: Add, problems: string[]): Promise<number> {
  let count = 0
  for (const owner of lockerOwners(dir)) {
    try {
      count += await addLocker(dir, owner, add, problems)
    } catch (error) {
      if (!(error instanceof BlogError)) throw error
      problems.push(`An author's drafts are not in the backup. ${error.message}`)
    }
  }
  return count
}

/** A new series tells each device that what it has committed since the backup is not here. */
export async function renewLockers(dir: string): Promise<void> {
  for (const owner of lockerOwners(dir)) {
    const head = readHead(dir, owner)
    if (head) await writeHead(dir, owner, { ...head, series: randomHex(16) })
  }
}
