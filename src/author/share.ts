/** A draft for whoever has its link. It is encrypted here, so the host that keeps it cannot read it. */

import { bytesOf, concat } from '#base/bytes'
import { randomBytes } from '#base/crypto'
import { encrypt } from '#base/secrets'
import { BlogError } from '../base/errors.js'
import { toHex } from '../base/hex.js'
import { ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed } from '../folder/own-feeds.js'
import { homeSettings } from '../folder/site-settings.js'
import { CONFIG_FILE } from '../formats/config.js'
import { HOST_PREFIX } from '../formats/host.js'
import { INBOX_LIMITS } from '../formats/inbox/waiting.js'
import { PAGES } from '../post/names.js'
import { ZERO_ADDRESS } from '../swarm/chunks/chunk.js'
import { writeFile } from '../swarm/chunks/file-writer.js'
import { inMemory } from '../swarm/chunks/in-memory.js'
import { ContentFolder } from './content/content-folder.js'
import { Preparer } from './content/prepare.js'
import { sendWhole } from './inbox/sending.js'
import { profileOf } from './look/known-profile.js'
import { onePage } from './preview/one-page.js'
import { wholePage } from './preview/whole-page.js'
import { inboxOfAuthor } from './waiting.js'

const labelOf = (blog: Blog, handle: string, path: string) =>
  toHex(authorFeed(blog, handle).signer.tag(`waggle draft 1 ${path.normalize()}`), 0, 8)

/** As it would be published, so without its private comments. */
async function pageOf(blog: Blog, handle: string, path: string): Promise<string> {
  const [folder, chunks] = [new ContentFolder(blog, handle), inMemory(blog.swarm())]
  const [file, profile] = [folder.readPost(path), await profileOf(folder)]
  const doubt = file.source.hold?.reason.kind
  if (doubt && /^unclear|^commentOrCode|^hidingTag/.test(doubt))
    throw new BlogError(
      'The post has a private note whose end cannot be told, so it is not shared. End the note, or delete it.',
    )
  const open = { ...file, source: { ...file.source, membersOnly: false } }
  const { entry, body } = await new Preparer(chunks, folder, { prune: true, name: profile.name }).prepare(
    open,
  )
  const settings = homeSettings(blog, ownAddress(blog) ?? ZERO_ADDRESS)
  const { site, dir } = await onePage(blog, chunks, { settings }, { handle, profile, entry, body })
  return wholePage(site, dir)
}

/** The link shows the post as it is now. */
export async function shareDraft(blog: Blog, handle: string, path: string, days = 7) {
  const url = blog.config.url ?? blog.host ?? blog.config.host
  if (handle === PAGES) throw new BlogError("Only an author's post can be shared, and no standalone page.")
  if (!url)
    throw new BlogError(
      `A draft is shared through the blog's host, and this blog has none. Run "blog host", and set "url" in ${CONFIG_FILE}.`,
    )
  if (days > INBOX_LIMITS.shareDays)
    throw new BlogError(`A link to a draft works for up to ${INBOX_LIMITS.shareDays} days. Choose fewer.`)
  const [key, nonce, chunks] = [randomBytes(32), randomBytes(12), inMemory(blog.swarm())]
  const ref = writeFile(
    chunks,
    concat([nonce, encrypt(key, nonce, bytesOf(await pageOf(blog, handle, path)))]),
  )
  const [ask, label] = [await inboxOfAuthor(blog, handle), labelOf(blog, handle, path)]
  const offer = () => ask('share', { ref, label, seconds: Math.ceil(days * 86_400) })
  const { id, expires } = await sendWhole(ask, offer, chunks, [ref])
  return { link: `${blog.host ?? url}${HOST_PREFIX}draft#${id}.${toHex(key)}`, expires }
}

/** The links that work now: those of one file, or all of hers. */
export async function sharesOf(blog: Blog, handle: string, path?: string) {
  const { shares } = await (await inboxOfAuthor(blog, handle))('standing', {})
  return shares.filter(({ label }) => path === undefined || label === labelOf(blog, handle, path))
}

export async function stopSharing(blog: Blog, handle: string, path?: string) {
  const [shares, ask] = [await sharesOf(blog, handle, path), await inboxOfAuthor(blog, handle)]
  for (const { id } of shares) await ask('recall', { id })
  return { stopped: shares.length, left: (await sharesOf(blog, handle)).length }
}
