import { existsSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { SyncState } from '../author/content/sync-state.js'
import { whoIs } from '../author/sign-in.js'
import { BlogError, UsageError } from '../base/errors.js'
import { mayHoldSecret } from '../base/hex.js'
import type { Blog } from '../folder/blog.js'
import { createFile, inFile, readIfThere } from '../folder/files.js'
import { knownAddress } from '../folder/identity.js'
import { adminKey, authorFeed, keyNames, localAuthors } from '../folder/own-feeds.js'
import { hasSecret } from '../formats/config.js'
import { encryptKeyRing, type NamedKey, parseKeyRing } from '../formats/disk/key-ring.js'
import { encryptKey, parseKeystore } from '../formats/disk/keystore.js'
import { looksLikeRecoveryCode, parseRecoveryCode, recoveryCodeOf } from '../formats/disk/recovery-code.js'
import { homeFeedOf } from '../formats/feeds.js'
import { ADMIN, checkAuthorHandle, isHandle } from '../post/names.js'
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

/** A host's address or a node's, unless it has a password in it. */
function sourceOf(blog: Blog): string | undefined {
  const url = blog.host ?? blog.node?.client.url
  return url && !hasSecret(url) ? url : undefined
}

/** With a `name` it writes that key as a plain keystore, and otherwise all that are here. */
export async function exportKey(blog: Blog, name: string | undefined, file: string, ask: AskPassword) {
  if (name !== undefined) checkName(name)
  else if (isHandle(file))
    throw new UsageError(`Name a file, as in "blog key export ${file} ${file}.json" for that key alone.`)
  const keys = (name === undefined ? keyNames(blog) : [name]).map((each) => ({
    name: each,
    signer: each === ADMIN ? adminKey(blog) : authorFeed(blog, each).signer,
  }))
  const [first] = keys
  if (!first) throw new BlogError('There is no key here to back up.')
  checkTarget(blog, file)
  const password = await passwordFor(blog, ask, true)
  const backup =
    name === undefined ? encryptKeyRing(keys, password, sourceOf(blog)) : encryptKey(first.signer, password)
  if (!createFile(file, `${JSON.stringify(backup, null, 2)}\n`, 0o600)) throw inTheWay(file)
  for (const { signer } of keys) blog.keys.markBackedUp(signer)
  return { ...described(keys, name), file }
}

/** With no `name`, that of the folder's only author. It does not count as a backup, since the file is to be deleted. */
export async function exportRecoveryCode(blog: Blog, name: string | undefined, file: string) {
  if (name === ADMIN)
    throw new UsageError("A recovery code is for an author's key. The admin's does not belong in a browser.")
  const [handle, ...others] = name === undefined ? localAuthors(blog) : [name]
  if (!handle || others.length > 0 || (name === undefined && isHandle(file)))
    throw new UsageError('Name an author and a file, as in "blog key export dana code.txt --recovery-code".')
  checkAuthorHandle(handle)
  const { signer } = authorFeed(blog, handle)
  checkTarget(blog, file)
  if (!createFile(file, `${recoveryCodeOf(signer)}\n`, 0o600)) throw inTheWay(file)
  return { name: handle, owner: signer.owner, file }
}

const inTheWay = (file: string) =>
  new BlogError(`${file} exists already, and may be another backup. Choose another name.`)

function checkTarget(blog: Blog, file: string): void {
  if (/^(?:content|templates)[/\\]/.test(relative(blog.dir, resolve(file))))
    throw new UsageError('Files in content/ and templates/ can be published. Write the key somewhere else.')
  if (existsSync(file)) throw inTheWay(file)
}

const described = (
  keys: NamedKey[],
  name?: string,
): { name?: string; owner?: string; keys?: { name: string; owner: string }[] } =>
  name === undefined
    ? { keys: keys.map((key) => ({ name: key.name, owner: key.signer.owner })) }
    : { name, owner: keys[0]?.signer.owner }

function checkName(name: string): void {
  if (name !== ADMIN) checkAuthorHandle(name)
}

/** The keys in a backup: all that it names, or the one called `name`. */
async function keysIn(
  text: string,
  name: string | undefined,
  password: () => Promise<string>,
): Promise<NamedKey[]> {
  const ring = parseKeyRing(text)
  if (ring) {
    const wanted = ring.keys.filter((key) => key.name === (name ?? key.name))
    if (wanted.length === 0)
      throw new BlogError(
        `The backup has no key "${name}", only ${ring.keys.map((key) => key.name).join(', ')}.`,
      )
    const given = await password()
    return wanted.map((key) => ({ name: key.name, signer: key.open(given) }))
  }
  const plain = looksLikeRecoveryCode(text) ? parseRecoveryCode(text) : Signer.fromHex(text)
  const open = plain ? undefined : parseKeystore(text)
  if (!plain && !open)
    throw new BlogError(
      'This is neither a V3 keystore nor a private key of 64 hex digits, and has no recovery code. Give the file that "blog key export" or the studio wrote.',
    )
  if (name === undefined)
    throw new UsageError(
      looksLikeRecoveryCode(text)
        ? 'A recovery code does not say whose it is. Give your handle too, as in "blog key import dana code.txt". If you do not know it, any will do: "blog pull <the blog\'s URL>" corrects it.'
        : 'This backup does not say whose key it has. Give the handle too, or "admin".',
    )
  return [{ name, signer: plain ?? (open?.(await password()) as Signer) }]
}

function checkFits(blog: Blog, { name, signer }: NamedKey): void {
  checkName(name)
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
}

/** `source` is a backup or a file with a hex key or a recovery code, or one of those itself. If one key does not fit here, none is taken. */
export async function importKey(
  blog: Blog,
  name: string | undefined,
  source: string | Buffer,
  ask: AskPassword,
) {
  if (name !== undefined) checkName(name)
  else if (typeof source === 'string' && isHandle(source) && !existsSync(source))
    throw new UsageError(`Name the file too, as in "blog key import ${source} ${source}.json".`)
  const text = typeof source === 'string' ? readKeyText(source) : decodeText(source).text
  const handle = await nameFor(blog, text, name)
  const keys = await keysIn(text, handle, () => passwordFor(blog, ask, false))
  for (const key of keys) checkFits(blog, key)
  blog.saveConfig(blog.existed ? {} : blog.flagged)
  for (const key of keys) {
    const isNew = !blog.keys.has(key.name)
    blog.keys.add(key.name, key.signer)
    blog.keys.markBackedUp(key.signer)
    // An imported key writes from elsewhere too, so a file here that differs from the feed is not simply an edit.
    if (isNew) new SyncState(blog, key.name).writeJournal()
  }
  return described(keys, handle)
}

/**
 * In a folder that has a host, such as the studio's download, the host says whose recovery code it is. A key is never
 * replaced, so one under the wrong name would be in the way. If the host does not know, the name given stands.
 */
async function nameFor(blog: Blog, text: string, name?: string): Promise<string | undefined> {
  if (!blog.host || !looksLikeRecoveryCode(text)) return name
  const known = await whoIs(blog, parseRecoveryCode(text), blog.host).catch((error) => {
    if (!(error instanceof BlogError)) throw error
    blog.reporter.warn(`The code could not be checked. ${error.message}`)
  })
  if (known && name !== undefined && name !== known.handle)
    throw new BlogError(`The blog knows this key as "${known.handle}". Import it under that name.`)
  return known?.handle ?? name
}

function readKeyText(source: string): string {
  const looksSecret = mayHoldSecret(source) || looksLikeRecoveryCode(source)
  const bytes = looksSecret && !existsSync(source) ? Buffer.from(source) : readIfThere(source)
  if (!bytes) throw new BlogError(`There is no file ${source}. Give the one that "blog key export" wrote.`)
  return inFile(looksSecret ? 'The key' : source, () => decodeText(bytes).text)
}
