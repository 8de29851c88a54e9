import {
  closeSync,
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import type { ParsedTarEntry } from 'modern-tar'
import * as v from 'valibot'
import { listAtHand } from '../../admin/arrangements/arranging.js'
import { doubtScheduled } from '../../admin/inbox/after-restore.js'
import { restoredAuthors } from '../../admin/kept/keep.js'
import { BlogError, checkVersion } from '../../base/errors.js'
import { type Blog, withBlog } from '../../folder/blog.js'
import { readConfig } from '../../folder/config.js'
import { ignoreSecrets } from '../../folder/dot-env.js'
import { createFile, readIfThere } from '../../folder/files.js'
import { liveAt } from '../../folder/identity.js'
import { About, AGE_HEADER, BACKUP_VERSION, PARTS, Records } from '../../formats/disk/backup.js'
import { isPicturePath } from '../../formats/look.js'
import { ADMIN } from '../../post/names.js'
import type { Remark } from '../../problems/problem.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { vouchForIndex } from '../../swarm/store/index-check.js'
import { LocalStore } from '../../swarm/store/local-store.js'
import { parseUpdateLog } from '../../swarm/store/update-log.js'
import { doubtSpending } from '../budget.js'
import { type AskPassword, passwordFor } from '../key-backup.js'
import { push } from '../push.js'
import { asDamage, readArchive } from './archive.js'
import { strayPictures, TOP_NAMES } from './folder-files.js'
import { renewLockers } from './lockers.js'

function checkIsBackup(file: string): void {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new BlogError(`There is no file ${file}. Give the one that "blog backup" wrote.`)
  const [start, fd] = [Buffer.alloc(AGE_HEADER.length), openSync(file, 'r')]
  readSync(fd, start)
  closeSync(fd)
  if (String(start) !== AGE_HEADER)
    throw new BlogError(
      `${file} is not a backup. Give the file that "blog backup" wrote. A key's file is for "blog key import".`,
    )
}

/** Symlinks are made last, so that nothing is written through one. */
async function extract({ header, body }: ParsedTarEntry, dir: string, links: (() => void)[]): Promise<void> {
  const { type, mode, mtime, linkname = '' } = header
  const parts = header.name.slice(PARTS.folder.length).replace(/\/$/, '').split('/')
  const isOutside = (part: string) => part === '..' || (process.platform === 'win32' && /[\\:]/.test(part))
  const isPicture = type === 'file' && isPicturePath(parts.join('/'))
  if (!(TOP_NAMES.includes(parts[0] ?? '') || isPicture) || parts.some(isOutside))
    throw new Error('it has a file outside the blog')
  const path = join(dir, ...parts)
  mkdirSync(type === 'directory' ? path : dirname(path), {
    recursive: true,
    mode: parts[0] === '.blog' ? 0o700 : undefined,
  })
  if (type === 'symlink') links.push(() => symlinkSync(linkname, path))
  if (type !== 'file') return body.cancel()
  await pipeline(body, createWriteStream(path, { flags: 'wx', mode: (mode ?? 0o644) & 0o777 }))
  if (mtime) utimesSync(path, mtime, mtime)
}

async function unpack(entries: AsyncIterable<ParsedTarEntry>, file: string, dir: string): Promise<About> {
  const storeDir = join(dir, '.blog', 'store')
  mkdirSync(join(dir, '.blog'), { mode: 0o700 })
  const [store, links] = [new LocalStore(storeDir), [] as (() => void)[]]
  let [about, isWhole] = [undefined as About | undefined, false]
  try {
    for await (const entry of entries) {
      const { name } = entry.header
      if (about && name.startsWith(PARTS.folder)) {
        await extract(entry, dir, links)
        continue
      }
      if (!about && name !== PARTS.about)
        throw new BlogError(`${file} is encrypted like a backup, and is not one of a blog.`)
      const bytes = await buffer(entry.body)
      if (name === PARTS.about) {
        checkVersion(file, JSON.parse(String(bytes)), BACKUP_VERSION)
        about = v.parse(About, JSON.parse(String(bytes)))
      } else if (name.startsWith(PARTS.chunks)) {
        for (const [address, data] of parseUpdateLog(bytes)) store.put({ address, data })
      } else if (name === PARTS.signed) {
        store.transaction(() => {
          for (const [address, data] of parseUpdateLog(bytes)) store.setSigned(address, data)
        })
      } else if (name === PARTS.records) {
        store.load(v.parse(Records, JSON.parse(String(bytes))))
        isWhole = true
      }
    }
    if (!about || !isWhole) throw new Error('its end is missing')
    for (const link of links) link()
    return about
  } catch (error) {
    throw asDamage(file, error)
  } finally {
    await store.close()
    vouchForIndex(storeDir)
  }
}

/** With a node or a batch on the command line, it also sends the blog there. */
async function resume(blog: Blog): Promise<{ isLive: boolean; isSent: boolean; problems: Remark[] }> {
  doubtScheduled(blog)
  const { authors = [] } = (blog.keys.has(ADMIN) && (await listAtHand(blog).catch(unlessLost))) || {}
  blog.store.transaction(() => {
    for (const { handle } of authors) restoredAuthors(blog.store).set(handle, true)
  })
  for (const name of blog.keys.names()) {
    const key = blog.keys.tryFind(name)
    if (key) blog.keys.markBackedUp(key)
  }
  // An invited author has nothing to send or to buy: the host keeps her feeds.
  const isLive = liveAt(blog) !== undefined && !blog.host
  if (!blog.options.bee && !blog.options.batch) return { isLive, isSent: false, problems: [] }
  try {
    return { isLive: true, isSent: true, problems: (await push(blog, {})).problems }
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    return {
      isLive,
      isSent: false,
      problems: [`The folder is restored, and the blog is not sent yet. ${error.message}`],
    }
  }
}

/** Nothing appears in the folder until the whole file has been read. */
export async function restore(empty: Blog, file: string, ask: AskPassword) {
  const { dir } = empty
  const isEmptyFolder = (path: string) => statSync(path).isDirectory() && readdirSync(path).length === 0
  const inTheWay = TOP_NAMES.find(
    (name) => name !== '.gitignore' && existsSync(join(dir, name)) && !isEmptyFolder(join(dir, name)),
  )
  if (inTheWay)
    throw new BlogError(
      `${join(dir, inTheWay)} exists already, and a restore replaces nothing. Run it in an empty folder.`,
    )
  checkIsBackup(file)
  const password = await passwordFor(empty, ask, false)
  mkdirSync(dir, { recursive: true })
  const staging = mkdtempSync(join(dir, '.restoring-'))
  try {
    const { made, home = null } = await unpack(readArchive(resolve(file), file, password), file, staging)
    doubtSpending({ dir: staging })
    await renewLockers(staging)
    for (const path of strayPictures(readConfig(staging, () => {}) ?? {})) {
      const bytes = readIfThere(join(staging, path))
      if (bytes) createFile(join(dir, path), bytes)
    }
    for (const name of TOP_NAMES.filter((each) => existsSync(join(staging, each))))
      if (name !== '.gitignore' || !existsSync(join(dir, name)))
        renameSync(join(staging, name), join(dir, name))
    ignoreSecrets(dir)
    return { home, made, ...(await withBlog({ ...empty.options, dir }, resume)) }
  } finally {
    rmSync(staging, { recursive: true, force: true })
  }
}
