/** Unpacks an export as it was downloaded. */

import { createWriteStream, mkdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { type Entry, openPromise } from 'yauzl'
import { BlogError, isOutOfSpace, messageOf } from '../base/errors.js'
import { isPrivateList } from './media.js'

const LIMITS = { bytes: 4e9, files: 200_000 }

const isSymlink = ({ externalFileAttributes }: Entry) =>
  ((externalFileAttributes >>> 16) & 0o170000) === 0o120000
const isWanted = (entry: Entry) =>
  !/\/$|(?:^|\/)(?:__MACOSX|\.git|node_modules)\//.test(entry.fileName) &&
  !isSymlink(entry) &&
  entry.fileName.split('/').every((part) => Buffer.byteLength(part) <= 255)

/** The library refuses a name that leads out of the folder, and a file that is larger than it says. */
export async function unzip(file: string, dir: string): Promise<void> {
  const tooLarge = new BlogError(
    `${file} has more than ${LIMITS.bytes / 1e9} GB or ${LIMITS.files} files in it, so nothing was imported. Unpack it yourself, and give the folder.`,
  )
  try {
    const zip = await openPromise(file, { autoClose: false })
    try {
      if (zip.entryCount > LIMITS.files) throw tooLarge
      const entries: Entry[] = []
      for await (const entry of zip.eachEntry()) if (isWanted(entry)) entries.push(entry)
      if (entries.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0) > LIMITS.bytes)
        throw tooLarge
      for (const entry of entries) {
        const path = join(dir, entry.fileName)
        mkdirSync(dirname(path), { recursive: true })
        // Only its name is of use, which says whose list it is.
        if (isPrivateList(path)) writeFileSync(path, '')
        else await pipeline(await zip.openReadStreamPromise(entry), createWriteStream(path))
      }
    } finally {
      zip.close()
    }
  } catch (error) {
    if (error === tooLarge || isOutOfSpace(error)) throw error
    throw new BlogError(
      `${basename(file)} cannot be unpacked (${messageOf(error)}), so nothing was imported. It may be cut short: download it again. Unpack a .zip first if it has a password.`,
    )
  }
}
