import { existsSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { SyncState } from '../author/content/sync-state.js'
import { BlogError, UsageError } from '../base/errors.js'
import { mayHoldSecret } from '../base/hex.js'
import type { Blog } from '../folder/blog.js'
import { createFile, inFile, readIfThere } from '../folder/files.js'
import { knownAddress } from '../folder/identity.js'
import { adminKey, authorFeed } from '../folder/own-feeds.js'
import { encryptKey, parseKeystore } from '../formats/disk/keystore.js'
import { homeFeedOf } from '../formats/feeds.js'
import { ADMIN, checkAuthorHandle } from '../post/names.js'
import { decodeText } from '../post/text.js'
import { Signer } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'

/** Asks the user. `isNew` is for a password that is being chosen. */
export type AskPassword = (isNew: boolean) => Promise<string>

export async function passwordFor(blog: Blog, ask: AskPassword, isNew: boolean): Promise<string> {
  const password = blog.env.BLOG_KEY_PASSWORD || (await ask(isNew))
  if (isNew && password === '') throw new UsageError('The password is empty. Choose one.')
  return password
}

export async function exportKey(blog: Blog, name: string, file: string, ask: AskPassword) {
  if (name !== ADMIN) checkAuthorHandle(name)
  const signer = name === ADMIN ? adminKey(blog) : authorFeed(blog, name).signer
  if (/^(?:content|templates)[/\\]/.test(relative(blog.dir, resolve(file)))) {
    throw new UsageError('Files in content/ and templates/ can be published. Write the key somewhere else.')
  }
  const inTheWay = new BlogError(`${file} exists already, and may be another backup. Choose another name.`)
  if (existsSync(file)) throw inTheWay
  const password = await passwordFor(blog, ask, true)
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
  const address = knownAddress(blog)
  if (name === ADMIN && address && address !== feedAddress(homeFeedOf(signer.owner))) {
    throw new BlogError(
      `This is not the admin key of the blog ${address}. Import the right one, or use an empty folder.`,
    )
  }
  blog.saveConfig(blog.existed ? {} : blog.flagged)
  blog.keys.add(name, signer)
  blog.keys.markBackedUp(signer)
  // An imported key writes from elsewhere too, so a file here that differs from the feed is not simply an edit.
  if (!existing) new SyncState(blog, name).writeJournal()
  return { name, owner: signer.owner }
}

function readKeyText(source: string): string {
  const looksSecret = mayHoldSecret(source)
  const bytes = looksSecret && !existsSync(source) ? Buffer.from(source) : readIfThere(source)
  if (!bytes) throw new BlogError(`There is no file ${source}. Give the one that "blog key export" wrote.`)
  return inFile(looksSecret ? 'The key' : source, () => decodeText(bytes).text)
}
