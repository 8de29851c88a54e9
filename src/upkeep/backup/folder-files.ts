/** Which of a folder's files a backup has. */

import {
  closeSync,
  createReadStream,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  statSync,
} from 'node:fs'
import { join } from 'node:path'
import { BlogError, codeOf } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { CONFIG_FILE } from '../../formats/config.js'
import { PARTS } from '../../formats/disk/backup.js'
import { type LookConfig, picturePaths } from '../../formats/look.js'
import type { Add } from './archive.js'

/** The config comes last, since it is what makes a folder a blog. */
export const TOP_NAMES = [
  '.blog',
  'content',
  'templates',
  'assets',
  'look',
  '.env',
  '.gitignore',
  CONFIG_FILE,
]
const LEFT_OUT = /^\.blog\/(?:store|cache|reports|lockers)$|(?:^|\/)(?:\.git|node_modules|\.\d+-\d+\.tmp)$/

/** Those of the blog's look that lie outside the folders above, as `logo.svg` does. */
export const strayPictures = (config: LookConfig): string[] =>
  picturePaths(config).filter((path) => !TOP_NAMES.includes(path.split('/')[0] ?? ''))

/** Returns how many files it has added. A symlink stays one: followed, it could turn a private file into a post's. */
export async function addFolder(
  blog: Blog,
  add: Add,
  problems: string[],
  names = [...strayPictures(blog.config), ...TOP_NAMES],
): Promise<number> {
  let count = 0
  for (const name of names.filter((each) => !LEFT_OUT.test(each))) {
    const path = join(blog.dir, name)
    const header = { name: PARTS.folder + name, size: 0 }
    try {
      const isFollowed = TOP_NAMES.includes(name) || strayPictures(blog.config).includes(name)
      const stats = isFollowed ? statSync(path) : lstatSync(path)
      if (stats.isSymbolicLink()) {
        await add({ ...header, type: 'symlink', linkname: readlinkSync(path) })
        blog.reporter.warn(`${name} is a symlink. It is saved as one, without what it leads to.`)
      } else if (stats.isDirectory()) {
        const inside = readdirSync(path)
          .sort()
          .map((each) => `${name}/${each}`)
        await add({ ...header, type: 'directory', mode: stats.mode & 0o777 })
        count += await addFolder(blog, add, problems, inside)
      } else if (stats.isFile()) count += await addFile(path, name, add)
    } catch (error) {
      if (codeOf(error) === 'EACCES')
        problems.push(`${name} cannot be read, and is not in the backup. Check the permissions.`)
      else if (codeOf(error) === 'ENOENT' && name.includes('\uFFFD'))
        problems.push(`${name} has a name that is not UTF-8, and is not in the backup. Rename it.`)
      // A file that was deleted a moment ago is not missed.
      else if (codeOf(error) !== 'ENOENT') throw error
    }
  }
  return count
}

async function addFile(path: string, name: string, add: Add): Promise<number> {
  const fd = openSync(path, 'r')
  try {
    const { size, mtime, mode } = fstatSync(fd)
    async function* content() {
      let read = 0
      for await (const part of size > 0
        ? createReadStream(path, { fd, start: 0, end: size - 1, autoClose: false })
        : []) {
        read += part.length
        yield part
      }
      if (read < size) throw new BlogError(`${name} was being saved just then. Run the command again.`)
    }
    await add({ name: PARTS.folder + name, size, mtime, mode: mode & 0o777 }, content())
    return 1
  } finally {
    closeSync(fd)
  }
}
