import { existsSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { admit } from '../admin/authors.js'
import { moveAssets } from '../author/assets.js'
import { cardFor } from '../author/join.js'
import { AuthorSite } from '../author/site/author-site.js'
import { SyncState } from '../author/sync/sync-state.js'
import { BlogError, UsageError } from '../base/errors.js'
import { ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { createFile, inFile, readIfThere } from '../folder/files.js'
import { backupAdvice, keyVariable } from '../folder/keys.js'
import { adminKey, authorFeed, authorFeedFor, homeFeedOf } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { editRoster, newMember } from '../formats/author-list.js'
import { encryptKey, parseKeystore } from '../formats/keystore.js'
import { ADMIN, checkAuthorHandle } from '../post/names.js'
import { decodeText } from '../post/text.js'
import { Signer } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'

/** Asks the user. `isNew` is for a password that is being chosen. */
export type AskPassword = (isNew: boolean) => Promise<string>

const passwordFor = async (blog: Blog, ask: AskPassword, isNew: boolean) =>
  blog.env.BLOG_KEY_PASSWORD || ask(isNew)

export async function exportKey(blog: Blog, name: string, file: string, ask: AskPassword) {
  if (name !== ADMIN) checkAuthorHandle(name)
  const signer = name === ADMIN ? adminKey(blog) : authorFeed(blog, name).signer
  if (/^(?:content|templates)[/\\]/.test(relative(blog.dir, resolve(file)))) {
    throw new UsageError('Files in content/ and templates/ can be published. Write the key somewhere else.')
  }
  const inTheWay = new BlogError(`${file} exists already, and may be another backup. Choose another name.`)
  if (existsSync(file)) throw inTheWay
  const password = await passwordFor(blog, ask, true)
  if (password === '') throw new UsageError('The password is empty. Choose one.')
  if (!createFile(file, `${JSON.stringify(encryptKey(signer, password), null, 2)}\n`, 0o600)) throw inTheWay
  blog.keys.markBackedUp(signer)
  return { name, owner: signer.owner, file }
}

/** `source` is a keystore or a file with a hex key, or the hex key itself. */
export async function importKey(blog: Blog, name: string, source: string | Buffer, ask: AskPassword) {
  if (name !== ADMIN) checkAuthorHandle(name)
  const text = typeof source === 'string' ? readKeyText(source) : decodeText(source).text
  const signer = Signer.fromHex(text) ?? parseKeystore(text)?.(await passwordFor(blog, ask, false))
  if (!signer)
    throw new BlogError(
      'This is neither a V3 keystore nor a private key of 64 hex digits. Give the file that "blog key export" wrote.',
    )

  const existing = blog.keys.find(name)
  if (existing && existing.owner !== signer.owner) {
    throw new BlogError(
      `There is another key "${name}" here (0x${existing.owner}), and it is never replaced. Use an empty folder, or export it and move it away.`,
    )
  }
  const { address } = blog.config
  if (name === ADMIN && address && address !== feedAddress(homeFeedOf(signer.owner))) {
    throw new BlogError(
      `This is not the admin key of the blog ${address}. Import the right one, or use an empty folder.`,
    )
  }
  blog.saveConfig(blog.existed ? {} : blog.flagged)
  blog.keys.add(name, signer)
  blog.keys.markBackedUp(signer)
  // An imported key writes from elsewhere too, so a file here that differs from the feed is not simply an edit.
  if (!existing) new SyncState(blog, name).keepBeyondStore()
  return { name, owner: signer.owner }
}

function readKeyText(source: string): string {
  const looksSecret = /[0-9a-f]{40}/i.test(source)
  const bytes = looksSecret && !existsSync(source) ? Buffer.from(source) : readIfThere(source)
  if (!bytes) throw new BlogError(`There is no file ${source}. Give the one that "blog key export" wrote.`)
  return inFile(looksSecret ? 'The key' : source, () => decodeText(bytes).text)
}

/** Moves an author's site to a new key. The old one stays in use until the new feed is whole, so this can be run again. */
export async function rotateKey(blog: Blog, handle: string) {
  checkAuthorHandle(handle)
  const old = authorFeed(blog, handle)
  if (blog.keys.inEnvironment(handle)) {
    throw new BlogError(
      `The key comes from ${keyVariable(handle)}, which cannot be changed from here. Unset it, import the key, then rotate.`,
    )
  }
  const feed = authorFeedFor(blog, blog.keys.add(`${handle}.next`, Signer.generate()), handle)
  return Session.run(blog, async (session) => {
    const site = await AuthorSite.open(session, feed, { from: old })
    await site.publish()
    await moveAssets(session, old, feed)
    if ((await site.all()).some((entry) => entry.feed))
      blog.reporter.info('Posts with their own feeds get new addresses at the next "blog publish".')

    let admitted = false
    if (blog.keys.has(ADMIN)) {
      await editRoster(session, (roster) => {
        const current = roster.members.find(({ owner }) => owner === old.owner || owner === feed.owner)
        if (current) admit(roster, newMember({ ...current, owner: feed.owner }), current)
        admitted = current !== undefined
      })
    }
    blog.keys.add(`${handle}.retired-${old.owner}`, old.signer)
    blog.keys.rename(`${handle}.next`, handle)
    blog.reporter.info(backupAdvice(handle))
    const home = ownAddress(blog)
    return {
      handle,
      owner: feed.owner,
      feedManifest: feedAddress(feed),
      admitted,
      card: home ? cardFor(blog, home, handle, site.name) : null,
    }
  })
}
