/** The lockers on a host's disk: `.blog/lockers/<owner>/`, with `head.json`, and each part in `parts/` under its name. */

import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { disk } from '#base/disk'
import { isHex } from '../../base/hex.js'
import { readLocal } from '../../folder/local-json.js'
import { LOCKER_VERSION, StoredHead } from '../../formats/locker.js'
import type { Owner } from '../../swarm/chunks/signer.js'

const LOCKERS = '.blog/lockers'

/** These three are paths from the blog's folder. */
export const headFile = (owner: Owner): string => `${LOCKERS}/${owner}/head.json`
export const partsFolder = (owner: Owner): string => `${LOCKERS}/${owner}/parts`
export const partFile = (owner: Owner, part: string): string => `${partsFolder(owner)}/${part}`

export const lockerOwners = (dir: string): Owner[] =>
  disk.names(join(dir, LOCKERS)).filter((name) => isHex(name, 20) && disk.exists(join(dir, headFile(name))))

export const partsNeeded = ({ index, parts }: Pick<StoredHead, 'index' | 'parts'>): Set<string> =>
  new Set([...index, ...parts])

export const readHead = (dir: string, owner: Owner): StoredHead | undefined =>
  readLocal(
    { dir },
    {
      name: headFile(owner),
      schema: StoredHead,
      version: LOCKER_VERSION,
      fix: "Delete it, and the author's browser sends the drafts that it has again.",
    },
  )

/** Makes the names in a folder outlast a power cut. Windows cannot be asked to. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return
  const folder = await open(path, 'r')
  await folder.sync().finally(() => folder.close())
}

/** The file appears whole or not at all. It does not block the thread, which also answers readers. */
export async function writeWhole(path: string, content: Uint8Array | string): Promise<void> {
  const temporary = `${path}.tmp`
  try {
    await writeFile(temporary, content, { mode: 0o600, flush: true })
    await rename(temporary, path)
  } catch (error) {
    await rm(temporary, { force: true })
    throw error
  }
}

/** When this returns, the head and every part that was written before it are on the disk for good. */
export async function writeHead(dir: string, owner: Owner, head: StoredHead): Promise<void> {
  const parts = join(dir, partsFolder(owner))
  if (await mkdir(parts, { recursive: true, mode: 0o700 }))
    for (const above of [LOCKERS, dirname(LOCKERS)]) await syncFolder(join(dir, above))
  await syncFolder(parts)
  await writeWhole(join(dir, headFile(owner)), JSON.stringify(head))
  await syncFolder(dirname(parts))
}
