import { join } from 'node:path'
import { followLook, publishedLook, publishedTheme } from '../admin/follow-look.js'
import { takePictures } from '../admin/follow-pictures.js'
import { pullAssets } from '../author/assets.js'
import { pullPosts } from '../author/pull.js'
import { THEIRS } from '../author/sync/restore.js'
import { BlogError } from '../base/errors.js'
import { takeInArrangements } from '../folder/arrangements.js'
import type { Blog } from '../folder/blog.js'
import { createFile, readText, replaceFile } from '../folder/files.js'
import { markLive, readIdentity, saveIdentity } from '../folder/identity.js'
import { publishedOriginals } from '../folder/look/originals.js'
import { adminFeeds, authorFeed, localAuthors } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { adoptSettings } from '../folder/site-settings.js'
import { loadTheme } from '../folder/theme-files.js'
import { noArrangements, readSealed } from '../formats/arrangements.js'
import { readHomeState } from '../formats/homepage.js'
import { picturePaths } from '../formats/look.js'
import { ADMIN, checkAuthorHandle, PAGES } from '../post/names.js'
import { feedNamed } from '../reader/read.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'

export class NotFoundError extends BlogError {}

/** Restores from Swarm what a key has published. With no name, for every key that is here. */
export async function pull(blog: Blog, name?: string) {
  const names =
    name === undefined ? [...(blog.keys.has(ADMIN) ? [ADMIN] : []), ...localAuthors(blog)] : [name]
  if (names.length === 0)
    throw new BlogError('There is no key here. Run "blog key import <name> <file>" first.')
  if (name !== undefined && name !== ADMIN && name !== PAGES) checkAuthorHandle(name)
  const notFound = (what: string) =>
    new NotFoundError(
      `${what} was not found ${blog.node ? `on ${blog.node.client.url}. Check the key and its name` : 'in the local store. Name a node with --bee, or the host as in "blog pull https://blog.example/"'}.`,
    )

  const work = async (session: Session) => {
    const restored = []
    for (const each of names) {
      const isAdmin = each === ADMIN
      const templates = isAdmin ? await pullHomepage(session, notFound) : 0
      const handle = isAdmin ? PAGES : each
      const belongs = blog.keys.has(ADMIN) || blog.config.address
      const site = await pullPosts(
        session,
        handle,
        belongs ? await feedNamed(blog, session.swarm, handle) : authorFeed(blog, handle),
      )
      // Beside the admin's key, which has found the blog, may be that of an author who has published nothing yet.
      const mayBeNew = name === undefined && names.includes(ADMIN)
      if (!site && !isAdmin && !mayBeNew) throw notFound(`A site by ${handle} with a catalogue`)
      if (site && !blog.keys.has(ADMIN) && blog.keys.has(handle)) adoptSettings(blog, site.head?.settings)
      const assets =
        isAdmin || blog.keys.has(handle)
          ? await pullAssets(session, authorFeed(blog, handle), site?.inherited?.from)
          : 0
      restored.push({ name: each, posts: site?.posts ?? 0, files: (site?.files ?? 0) + templates + assets })
    }
    if (blog.node) markLive(blog)
    if (!blog.config.bee) blog.saveConfig(blog.flagged)
    return { restored, posts: restored.reduce((sum, { posts }) => sum + posts, 0) }
  }
  return Session.run(blog, work, { reach: 'read' })
}

/** The settings, the theme and the arrangements. The authors need no restoring: the index feed is their only list. */
async function pullHomepage(session: Session, notFound: (what: string) => Error): Promise<number> {
  const { blog, swarm } = session
  const { home, index } = adminFeeds(blog)
  const root = (await session.head(home))?.root
  if (!root) throw notFound('The homepage of this admin key')
  const state = await readHomeState(swarm, root)
  const before = loadTheme(blog.dir).mark
  await followLook(session, state?.build, true)
  const { look } = readIdentity(blog)
  adoptSettings(blog, state?.settings, ['title'])
  blog.saveConfig({ address: feedAddress(home) })
  saveIdentity(blog, {
    address: feedAddress(home),
    ...(!look && { look: (await publishedLook(swarm, root))?.look, isShared: true }),
  })
  const list = (await session.head(index))?.root
  takeInArrangements(
    blog,
    (await readSealed(swarm, list, index.signer).catch(unlessLost)) ?? noArrangements(),
  )

  const pictures = await publishedOriginals(swarm, root, picturePaths(blog.config))
  let written = takePictures(blog, pictures).length
  for (const [file, text] of await publishedTheme(swarm, root)) {
    const name = `templates/${file}`
    if (createFile(join(blog.dir, name), text)) {
      written++
    } else if (readText(blog.dir, name) !== text) {
      replaceFile(join(blog.dir, name + THEIRS), text)
      blog.reporter.warn(`${name} differs from the published one, which is now in ${name}${THEIRS}.`)
    }
  }
  if (loadTheme(blog.dir).mark !== before)
    blog.reporter.info(
      'Templates run as code on this machine. If the admin key may be stolen, read templates/ before going on.',
    )
  return written
}
