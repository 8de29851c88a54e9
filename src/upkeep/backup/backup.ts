import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { Quotas } from '../../admin/arrangements/quotas.js'
import { copyFeed, indexesOf } from '../../admin/kept/copy-feed.js'
import { listedAuthors } from '../../admin/kept/keep.js'
import { feedsOfAuthor, isWrittenHere } from '../../admin/kept/kept-feeds.js'
import { instantOn } from '../../base/clock.js'
import { mapLimited } from '../../base/concurrency.js'
import { BlogError, UsageError } from '../../base/errors.js'
import { ownAddress } from '../../folder/address.js'
import { editArrangements } from '../../folder/arrangements.js'
import type { Blog } from '../../folder/blog.js'
import { feedsAndLists } from '../../folder/own-feeds.js'
import { Session } from '../../folder/session.js'
import { type About, BACKUP_VERSION, PARTS } from '../../formats/disk/backup.js'
import { ADMIN } from '../../post/names.js'
import { shorten } from '../../post/text.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { Copier, TooLargeError } from '../../swarm/delivery/copier.js'
import { writeFeedManifest } from '../../swarm/feeds/feed.js'
import { updateRecord } from '../../swarm/store/update-log.js'
import { type AskPassword, passwordFor } from '../key-backup.js'
import { neededChunks, recordedRoots } from '../needed.js'
import { type Add, writeArchive } from './archive.js'
import { addFolder, strayPictures, TOP_NAMES } from './folder-files.js'
import { addLockers } from './lockers.js'

const CHUNKS_PER_PART = 1024

/** What the network had, and what this machine was doing, may no longer hold when the backup is restored. */
const NOT_SAVED =
  /^(?:lock|sending|resent|gateway|host-\w+|restored|store(?=:(?!format))|(?:delivered|unused|lent|pinned|quota-buckets)\/.*):/

/** Which feeds there are, and the latest version of each. */
async function survey(session: Session) {
  const { blog, swarm } = session
  session.ahead.expect(() => feedsAndLists(blog))
  const own = await mapLimited(await session.feeds(), 64, async (feed) => ({
    feed,
    head: await session.head(feed),
  }))
  const others = blog.keys.has(ADMIN)
    ? (await listedAuthors(session)).filter((each) => !isWrittenHere(blog, each))
    : []
  const authors = await mapLimited(others, 64, async (author) => ({
    handle: author.handle,
    feeds: await feedsOfAuthor(swarm, author, true),
  }))
  return { own, authors }
}

/** Brings into the store what is only on Swarm, such as the sites of authors who pay for themselves. */
async function complete(blog: Blog, problems: string[]): Promise<void> {
  const { own, authors } = await Session.run(blog, survey, { reach: 'read' })
  const swarm = blog.swarm()
  const inPart = (name: string) =>
    `Part of the ${name} feed is neither here nor on Swarm, and so is not in the backup. See "blog check".`
  const copier = new Copier(swarm)
  for (const { feed, head } of own) {
    if (head) writeFeedManifest(swarm, feed)
    if (head && !(await copier.site(head.root))) problems.push(inPart(feed.name))
  }
  for (const { handle, feeds } of authors) {
    const theirs = new Copier(swarm, new Quotas(blog).of(handle).quota)
    try {
      for (const feed of feeds)
        if (!(await copyFeed(swarm, theirs, feed, { indexes: indexesOf(feed), ask: false })).isWhole)
          problems.push(inPart(feed.name))
    } catch (error) {
      if (!(error instanceof TooLargeError) && !isFault(error, 'invalid')) throw error
      problems.push(
        `The site of ${handle} is not all in the backup, since ${error.message}. See "blog author quota".`,
      )
    }
  }
}

const addBytes = (add: Add, name: string, bytes: Buffer, mode?: number) =>
  add({ name, size: bytes.length, mode }, [bytes])
const addJson = (add: Add, name: string, value: unknown) =>
  addBytes(add, name, Buffer.from(JSON.stringify(value)))

/** Runs while no command can write. A host still takes uploads, so the store's records are read in one step. */
async function fill(blog: Blog, add: Add, problems: string[]): Promise<{ files: number; chunks: number }> {
  const { store, keys, reporter } = blog
  await addJson(add, PARTS.about, {
    version: BACKUP_VERSION,
    made: instantOn(blog.clock),
    home: ownAddress(blog),
  } satisfies About)
  const files = (await addFolder(blog, add, problems)) + (await addLockers(blog, add, problems))
  for (const name of keys
    .names(blog.contentFolders())
    .filter((each) => keys.inEnvironment(each) && !keys.onDisk(each)))
    await addBytes(
      add,
      `${PARTS.folder}.blog/keys/${name}.key`,
      Buffer.from(`${keys.find(name)?.revealSecret().toString('hex')}\n`),
      0o600,
    )

  const { records, signed, roots } = store.transaction(() => ({
    ...store.dump(),
    roots: recordedRoots(blog, 1),
  }))
  const needed = [...(await neededChunks(blog, roots, true))]
  let chunks = 0
  for (let at = 0; at < needed.length; at += CHUNKS_PER_PART) {
    const part = needed.slice(at, at + CHUNKS_PER_PART).flatMap((address) => {
      const data = store.get(address)
      return data ? updateRecord(address, data) : []
    })
    chunks += part.length
    await addBytes(add, PARTS.chunks + at, Buffer.concat(part))
    if (at > 0) reporter.progress('saved', at, needed.length)
  }
  await addBytes(
    add,
    PARTS.signed,
    Buffer.concat(signed.map(([address, data]) => updateRecord(address, data))),
  )
  await addJson(
    add,
    PARTS.records,
    records.filter(([key]) => !NOT_SAVED.test(key)),
  )
  return { files, chunks: chunks + signed.length }
}

/** Writes all that it takes to bring the folder and the blog back. The file appears whole or not at all. */
export async function backup(blog: Blog, file: string, ask: AskPassword, { force = false } = {}) {
  const path = resolve(file)
  if (TOP_NAMES.includes(relative(blog.dir, path).split(sep)[0] ?? ''))
    throw new UsageError(
      `${file} would be among the blog's own files. Write it somewhere else, best on another disk.`,
    )
  if (/[/\\]$/.test(file) || statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`${file} is a folder. Name a file in it, such as ${join(file, 'blog.waggle')}.`)
  if (existsSync(path) && !force)
    throw new BlogError(
      `${file} exists already, and may be another backup. Choose another name, or add --force to replace it.`,
    )
  const password = await passwordFor(blog, ask, true)
  const problems: string[] = []
  await complete(blog, problems).catch((error) => {
    if (!isFault(error, 'unreachable')) throw error
    problems.push(
      `The backup has only what this machine has, which may not be all of the blog. ${error.message}`,
    )
  })

  mkdirSync(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`)
  let counts = { files: 0, chunks: 0 }
  const write = async () => {
    if (blog.keys.has(ADMIN)) editArrangements(blog, () => new Quotas(blog).save())
    await writeArchive(temporary, password, async (add) => {
      counts = await fill(blog, add, problems)
    })
    return {}
  }
  try {
    await Session.run(blog, write, { reach: 'offline' })
    renameSync(temporary, path)
  } finally {
    rmSync(temporary, { force: true })
  }
  for (const name of blog.keys.names()) {
    const key = blog.keys.tryFind(name)
    if (key) blog.keys.markBackedUp(key)
  }
  const others = readdirSync(blog.dir).filter(
    (name) =>
      ![...TOP_NAMES, ...strayPictures(blog.config)].includes(name) &&
      !/^\.|^node_modules$/.test(name) &&
      join(blog.dir, name) !== path,
  )
  if (others.length > 0)
    blog.reporter.info(`No part of the blog, and so not in the backup: ${shorten(others.join(', '), 300)}`)
  return { file, bytes: statSync(path).size, ...counts, problems }
}
