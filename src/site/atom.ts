/*
 * Atom feeds with the full text. Each entry is padded to whole chunks, so the next version of a feed, and the other
 * feeds that have the post, share them. An entry's text is taken from the post's page, and only when it is new.
 */

import { type Bytes, bytesOf, concat } from '#base/bytes'
import { mapLimited } from '../base/concurrency.js'
import { digest, encodePath } from '../post/names.js'
import { escapeHtml, withoutControls } from '../post/text.js'
import { type Address, CHUNK_SIZE } from '../swarm/chunks/chunk.js'
import { leafAddresses, openFile } from '../swarm/chunks/file-reader.js'
import { FileWriter, utf8 } from '../swarm/chunks/file-writer.js'
import { type ListedPost, type Listing, thumbnailOf } from './model.js'
import type { Pages } from './pages.js'
import { aliasRecord, hrefTo, isInternal, postDir, rootFrom } from './paths.js'
import { storedText } from './post-store.js'
import { idOf } from './timeline/timeline.js'

const TYPE = 'application/atom+xml; charset=utf-8'
/** On feed.xml: how many chunks its head takes, then a hash and the chunks of each entry. */
const LAYOUT = 'Waggle-Entries'
/** A longer text is left to the page. */
const MAX_TEXT_BYTES = 1 << 20

function inWholeChunks(text: string): Bytes {
  const bytes = utf8(text)
  return concat([bytes, bytesOf(' '.repeat((CHUNK_SIZE - (bytes.length % CHUNK_SIZE)) % CHUNK_SIZE))])
}

/** The chunks of each entry of the feed as it is now. */
async function storedEntries({ site }: Pages, path: string): Promise<Map<string, Address[]>> {
  const stored = await site.get(path)
  const [head, ...entries] = stored?.metadata?.[LAYOUT]?.split(' ') ?? []
  if (!stored || !head) return new Map()
  const leaves = await leafAddresses(site.chunks, {
    address: stored.ref,
    size: (await openFile(site.chunks, stored.ref)).size,
  })
  leaves.splice(0, Number(head))
  return new Map(
    entries
      .map((entry) => entry.split(':'))
      .map(([mark = '', count]) => [mark, leaves.splice(0, Number(count))]),
  )
}

/** Feed readers differ in what they take a relative link to be relative to, so `base` is put before each. */
function forFeed(html: string, base: string): string {
  const resolve = (url: string) => {
    if (/^[a-z][a-z\d+.-]*:/i.test(url)) return url
    const [, up = '', rest = ''] = /^((?:\.\.?\/)*)(.*)/s.exec(url) ?? []
    const folders = base.split('/').slice(0, -1 - (up.match(/\.\.\//g)?.length ?? 0))
    return [...folders, rest].join('/') || './'
  }
  return withoutControls(html)
    .replace(/<a href="[^"]*" class="anchor"[^>]*><\/a>/g, '')
    .replace(/<\/?picture>|<source [^>]*>/g, '')
    .replace(/<(?:a(?! href="https?:)|img|video|audio|track) [^>]*>/g, (tag) =>
      tag
        .replace(/ (?:srcset|sizes|loading)="[^"]*"/g, '')
        .replace(/(?<= (?:href|src|poster)=")[^"]*/g, resolve),
    )
}

/** Puts the blog's feed at its earlier addresses too, where no page is. A host redirects from them. */
export async function writeFeedAliases({ site, settings }: Pages): Promise<void> {
  const feed = await site.get('feed.xml')
  for (const alias of settings.feedAliases ?? []) {
    const path = alias.replace(/^\/|\/$/g, '') + (/\.\w+$/.test(alias) ? '' : '/index.html')
    const type = (await site.get(path))?.metadata?.['Content-Type'] ?? TYPE
    if (!feed || type !== TYPE || /(?:^|^authors\/.*\/)feed\.xml$/.test(path) || isInternal(path)) continue
    site.place(path, feed.ref, TYPE)
    site.writeJson(aliasRecord(path), ['feed.xml'])
  }
}

/** `posts` are newest first. `changed` are the ids of those that this run has put. */
export async function writeAtom(
  pages: Pages,
  { dir, handle = '' }: Listing,
  posts: ListedPost[],
  changed: Set<string>,
): Promise<void> {
  const { settings, site } = pages
  const path = `${dir}feed.xml`
  const root = rootFrom(path)
  const name = pages.authors.get(handle)?.name
  const id = `urn:waggle:${settings.address}`
  const updatedOf = ({ date, updated = date }: ListedPost) => (updated > date ? updated : date)
  const publicDir = handle ? `authors/${handle}/` : ''
  const render = (entries: object[]) =>
    pages.theme.render('feed', {
      id: handle ? `${id}:${handle}` : id,
      title: name && !settings.author ? `${name} · ${settings.title}` : settings.title,
      description: handle ? '' : settings.description,
      lang: settings.lang,
      href: pages.publicUrl(publicDir) ?? './',
      self: pages.publicUrl(`${publicDir}feed.xml`) ?? 'feed.xml',
      updated: new Date(Math.max(0, ...posts.map((post) => Date.parse(updatedOf(post))))).toISOString(),
      posts: entries,
    })
  async function entryOf(post: ListedPost) {
    const folder = postDir(settings, post.handle ?? handle, post.slug)
    const text = await storedText(site, `${folder}index.html`, MAX_TEXT_BYTES)
    const base = (!settings.author && pages.publicUrl(folder)) || hrefTo(root, folder)
    const thumbnail = post.thumbnail ?? thumbnailOf(post)
    const [listed, shown] = [
      pages.listed(post, handle, root),
      thumbnail && `./${encodePath(thumbnail.name.replace(/\.\d+\.webp$/, ''))}`,
    ]
    const cover =
      thumbnail &&
      !text?.includes(` src="${shown}`) &&
      `<p><img src="./${encodePath(thumbnail.name)}" alt="${escapeHtml(thumbnail.alt ?? '')}"></p>`
    return {
      ...listed,
      // A renamed or imported post keeps its id, so that feed readers do not show it again. With one of their own
      // choosing, an author could replace another's entry there, so that needs the admin's grant.
      id:
        (settings.rootAliases.includes(post.handle ?? handle) && post.feedId) ||
        `${id}:${post.handle ?? handle}:${encodeURIComponent(post.formerly?.[0] ?? post.slug)}`,
      updated: updatedOf(post),
      html: text && forFeed((cover || '') + text, escapeHtml(base)),
    }
  }

  // A theme's feed may have any form, so what surrounds its entries is found by rendering it with none and with one.
  const empty = render([])
  const sample = posts[0] ? render([{ ...pages.listed(posts[0], handle, root), updated: '' }]) : empty
  let shared = 0
  while (shared < empty.length && empty[shared] === sample[shared]) shared++
  const cut = empty.lastIndexOf('\n', shared - 1) + 1
  const [head, tail] = [empty.slice(0, cut), empty.slice(cut)]
  if (posts.length === 0 || cut === 0 || !sample.endsWith(tail))
    return void site.write(path, render(await mapLimited(posts, 8, entryOf)), TYPE)

  const stored = await storedEntries(pages, path)
  const entries = await mapLimited(posts, 8, async (post) => {
    const mark = digest(idOf(post), 8)
    const kept = changed.has(idOf(post)) ? undefined : stored.get(mark)
    return {
      mark,
      chunks: kept ?? inWholeChunks(render([await entryOf(post)]).slice(cut, -tail.length || undefined)),
    }
  })
  const start = inWholeChunks(head)
  const writer = new FileWriter(site.chunks).write(start)
  for (const { chunks } of entries) {
    if (Array.isArray(chunks)) for (const address of chunks) writer.reuse(address)
    else writer.write(chunks)
  }
  const layout = entries.map(
    ({ mark, chunks }) => `${mark}:${chunks.length / (Array.isArray(chunks) ? 1 : CHUNK_SIZE)}`,
  )
  site.place(path, writer.end(bytesOf(tail)).address, TYPE, {
    [LAYOUT]: [start.length / CHUNK_SIZE, ...layout].join(' '),
  })
}
