import { statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { loadTheme } from '../folder/theme-files.js'
import { type Entry, publishedFiles } from '../formats/entry.js'
import { itemFeed, REGISTRY, readItems, writeItems } from '../formats/items.js'
import { contentTypeOf } from '../post/content-types.js'
import { isSafePath, isSlug, slugify } from '../post/names.js'
import type { Body } from '../post/render/body.js'
import type { Person, SiteSettings } from '../site/model.js'
import { Pages } from '../site/pages.js'
import { preparePostPage } from '../site/post-page.js'
import { Theme } from '../site/theme.js'
import { nowhere } from '../swarm/chunks/chunk.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, Website } from '../swarm/manifests/website.js'
import { storeFile } from './content/attachments.js'
import { downloadTo, THEIRS } from './sync/restore.js'

export async function itemsOf(session: Session, author: OwnFeed): Promise<string[]> {
  const registry = itemFeed(session.blog, author, REGISTRY)
  const roots = [(await session.head(registry))?.root, session.displaced(registry)?.ours]
  return (await Promise.all(roots.map((root) => readItems(session.swarm, root)))).flat()
}

/** Lists items before their feeds are written, so that no feed can exist that nothing leads to. */
async function register(session: Session, author: OwnFeed, items: string[]): Promise<void> {
  const registry = itemFeed(session.blog, author, REGISTRY)
  const site = new Website(session.swarm, (await session.head(registry))?.root)
  await writeItems(site, [...(await itemsOf(session, author)), ...items])
  await session.publish(registry, site)
}

/** Replaces all that an item's feed holds with what `fill` writes. */
async function publishItem(
  session: Session,
  author: OwnFeed,
  item: string,
  fill: (site: Website) => Promise<string>,
) {
  await register(session, author, [item])
  const feed = itemFeed(session.blog, author, item)
  const site = new Website(session.swarm, (await session.head(feed))?.root)
  for await (const [path] of site.base.entries()) if (path !== '/') site.remove(path)
  await site.describe({ [INDEX_DOCUMENT]: await fill(site) })
  return { feedManifest: feedAddress(feed), ...(await session.publish(feed, site)) }
}

export async function setAsset(blog: Blog, handle: string, name: string, file: string) {
  const author = authorFeed(blog, handle)
  if (!isSlug(name))
    throw new UsageError(
      `"${name}" cannot name an asset. Use letters, digits and "-", such as "${slugify(name)}".`,
    )
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new BlogError(`There is no file ${file}. Check the path.`)
  if (/(?:^|[/\\])\.(?:blog[/\\]|env$)/.test(file))
    throw new UsageError(`${file} may hold secrets, and Swarm is public for good. Choose another file.`)
  const fileName = isSafePath(basename(file)) ? basename(file).normalize() : name
  return Session.run(blog, async (session) => {
    const { ref } = await storeFile(session.swarm, file)
    const published = await publishItem(session, author, `assets/${name}`, async (site) => {
      site.place(fileName, ref, contentTypeOf(fileName))
      return fileName
    })
    return { handle, name, ...published, url: blog.urlOf(published.feedManifest) }
  })
}

/** A post's feed keeps its first slug, so that its address outlives a rename. */
export const postItem = ({ slug, formerly }: Pick<Entry, 'slug' | 'formerly'>): string =>
  `posts/${formerly?.[0] ?? slug}`

/** The post as a site of one page. With no body, a page that says that it is gone. */
export function publishPostFeed(
  session: Session,
  author: OwnFeed,
  look: { settings: SiteSettings; person: Person },
  entry: Entry,
  body?: Body,
) {
  return publishItem(session, author, postItem(entry), async (site) => {
    const theme = new Theme(loadTheme(session.blog.dir).files)
    const pages = new Pages(
      site,
      { ...look.settings, single: true },
      new Map([[author.name, look.person]]),
      theme,
    )
    if (body) {
      preparePostPage(pages, author.name, entry, body)()
      for (const { name, ref } of [{ name: 'index.md', ref: entry.source }, ...publishedFiles(entry.files)])
        site.place(name, ref, contentTypeOf(name))
    } else {
      site.write('index.html', 'This post is no longer published here.\n', contentTypeOf('.txt'))
    }
    return 'index.html'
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

/** Writes each asset to `assets/<handle>/<name>/`. Returns how many files that took. */
export async function pullAssets(session: Session, author: OwnFeed): Promise<number> {
  const { blog, swarm } = session
  let written = 0
  for (const { item, root } of await assetsOf(session, author)) {
    for await (const [name, { ref }] of new Manifest(swarm, root).entries()) {
      if (!isSafePath(name) || name.includes('/')) continue
      const path = item.replace('/', `/${author.name}/`).concat('/', name)
      const here =
        statSync(join(blog.dir, path), { throwIfNoEntry: false }) &&
        (await storeFile(nowhere, join(blog.dir, path))).ref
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
    await register(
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
