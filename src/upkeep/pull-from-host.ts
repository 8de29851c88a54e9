import { SyncState } from '../author/content/sync-state.js'
import { adoptHomeSettings, settleIn, whoIs } from '../author/sign-in.js'
import { BlogError, UsageError } from '../base/errors.js'
import { ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { ignoreSecrets } from '../folder/dot-env.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import { hasSecret, isHttpUrl } from '../formats/config.js'
import { ADMIN } from '../post/names.js'
import { pull } from './pull.js'

/** Restores the posts of the author whose key is here through the blog's host, which pays from then on. */
export async function pullFromHost(blog: Blog, written: string) {
  const url = written.includes('://') ? written : `https://${written}`
  if (!isHttpUrl(url) || hasSecret(url.replace(/[?#].*/, '')))
    throw new UsageError("That is neither a handle nor a blog's URL, such as https://blog.example/.")
  const [name, ...others] = localAuthors(blog)
  if (blog.keys.has(ADMIN) || others.length > 0)
    throw new BlogError("This takes a folder with one author's key and no other. Use an empty folder.")
  if (!name) throw new BlogError('There is no key here. Run "blog key import <handle> <file>" first.')
  const known = await whoIs(blog, authorFeed(blog, name).signer, url)
  const { handle } = known
  if (known.isFormer)
    throw new BlogError(
      `This key is no longer that of an author of the blog. Its posts stay yours: with the key imported as ${handle}, ` +
        `"blog pull ${handle} --bee <url>" fetches them through a node of your own.`,
    )
  if (handle !== name) {
    if (ownAddress(blog) || blog.keys.inEnvironment(name) || !new SyncState(blog, name).isBlank)
      throw new BlogError(
        `The blog knows this key as "${handle}". Import it under that name in an empty folder.`,
      )
    blog.keys.rename(name, handle)
    new SyncState(blog, handle).writeJournal()
    blog.reporter.info(`The blog knows this key as "${handle}", so it now has that name here.`)
  }
  settleIn(blog, known)
  ignoreSecrets(blog.dir)
  blog.useHost(known.host, known.address)
  const pulled = await pull(blog, handle)
  await adoptHomeSettings(blog, blog.swarm())
  blog.reporter.info("Drafts from a browser are not on Swarm. The studio's download has them.")
  return pulled
}
