import { disk } from '#base/disk'
import { basename, join } from '#base/paths'
import { mapLimited } from '../base/concurrency.js'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { downloadTo } from '../folder/download.js'
import { authorFeed, itemFeed } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import type { Former } from '../formats/author-list.js'
import { contentTypeOf } from '../post/content-types.js'
import { isSafePath, isSlug, slugify } from '../post/names.js'
import { composed } from '../post/paths.js'
import { nowhere } from '../swarm/chunks/chunk.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { storeFile } from './content/attachments.js'
import { publishing } from './publishing.js'
import { itemsOf, listItems, publishItem } from './site/items.js'
import { THEIRS } from './sync/restore.js'

export async function setAsset(blog: Blog, handle: string, name: string, file: string) {
  const author = authorFeed(blog, handle)
  if (!isSlug(name))
    throw new UsageError(
      `"${name}" cannot name an asset. Use letters, digits and "-", such as "${slugify(name)}".`,
    )
  if (disk.factsOf(file)?.kind !== 'file') throw new BlogError(`There is no file ${file}. Check the path.`)
  if (/(?:^|[/\\])\.(?:blog[/\\]|env$)/.test(file))
    throw new UsageError(`${file} may hold secrets, and Swarm is public for good. Choose another file.`)
  const fileName = isSafePath(basename(file)) ? composed(basename(file)) : name
  return publishing(blog, async (session) => {
    const { ref } = await storeFile(session.swarm, file)
    const published = await publishItem(session, author, `assets/${name}`, async (site) => {
      site.place(fileName, ref, contentTypeOf(fileName))
      return fileName
    })
    return { handle, name, ...published, url: blog.urlOf(published.feedManifest) }
  })
}

async function assetsOf(session: Session, author: OwnFeed) {
  const assets = []
  for (const item of (await itemsOf(session, author)).filter((name) => name.startsWith('assets/'))) {
    const root = (await session.head(itemFeed(session.blog, author, item)))?.root
    if (root) assets.push({ item, root })
  }
  return assets
}

/** Writes each asset to `assets/<handle>/<name>/`, those of `former` keys too. Returns how many files that took. */
export async function pullAssets(session: Session, author: OwnFeed, former: Former[] = []): Promise<number> {
  const { blog, swarm } = session
  let written = 0
  const feeds = [...former.map(({ owner }) => ({ ...author, owner })), author]
  const assets = (await mapLimited(feeds, 1, (feed) => assetsOf(session, feed))).flat()
  for (const [item, root] of new Map(assets.map((each) => [each.item, each.root]))) {
    for await (const [name, { ref }] of new Manifest(swarm, root).entries()) {
      if (!isSafePath(name) || name.includes('/')) continue
      const path = item.replace('/', `/${author.name}/`).concat('/', name)
      const here = disk.exists(join(blog.dir, path)) && (await storeFile(nowhere, join(blog.dir, path))).ref
      if (here === ref) continue
      if (here)
        blog.reporter.warn(`${path} differs from the published one, which is now in ${path}${THEIRS}.`)
      await downloadTo(swarm, ref, join(blog.dir, here ? path + THEIRS : path))
      written++
    }
  }
  return written
}

/** An asset's address comes from the key, so with a new key each gets a new one. */
export async function moveAssets(session: Session, from: OwnFeed, to: OwnFeed): Promise<void> {
  const assets = await assetsOf(session, from)
  if (assets.length > 0)
    await listItems(
      session,
      to,
      assets.map(({ item }) => item),
    )
  for (const { item, root } of assets) {
    const feed = itemFeed(session.blog, to, item)
    if ((await session.head(feed))?.root !== root) await session.release(feed, root)
    session.blog.reporter.info(`${feed.name} is now at ${feedAddress(feed)}.`)
  }
}
