/** Blogger's Atom file: the backup from its settings, or `feed.atom` from Google Takeout. */

import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { htmlToMarkdown } from '../../convert/convert.js'
import { all, h, is, type Rule, unwrap } from '../../convert/rules/dom.js'
import { decodeLink } from '../../post/links.js'
import { decodeEntities } from '../../post/words.js'
import type { OldComment } from '../convert/comments.js'
import { elementsOf, filesLike, onlyOne, rowsIn, type XmlElement } from '../convert/export-file.js'
import { detach, type OldPost, pathOfUrl } from '../convert/model.js'
import type { Platform } from '../convert/source.js'

const KIND = 'http://schemas.google.com/g/2005#kind'
const FILE_HOSTS =
  /^(?:\d\.bp\.blogspot\.com|blogger\.googleusercontent\.com|lh\d\.(?:ggpht|googleusercontent)\.com|(?:photos\d|bp\d)\.blogger\.com)$/

const TIDY: Rule[] = [
  ['.blogger-post-footer', () => []],
  ['a[name=more]', () => h('x-more', {})],
]

const CARDS: Rule[] = [
  [
    'table.tr-caption-container',
    (table) => {
      const cells = all(table, 'td').map((cell) =>
        h(is(cell, '.tr-caption') ? 'figcaption' : 'div', {}, unwrap(cell)),
      )
      return h('figure', {}, cells)
    },
  ],
]

const linkOf = (entry: XmlElement, rel: string) =>
  entry.all('link').find(({ attributes }) => attributes.rel === rel)?.attributes.href ?? ''

const kindOf = (entry: XmlElement) =>
  entry.get('blogger:type').toLowerCase() ||
  entry
    .all('category')
    .find(({ attributes }) => attributes.scheme === KIND)
    ?.attributes.term?.replace(/.*#/, '')

const isLive = (entry: XmlElement) =>
  (entry.get('blogger:status') || 'LIVE') === 'LIVE' && entry.get('app:control', 'app:draft') !== 'yes'

const isTrashed = (entry: XmlElement) =>
  /TRASHED/.test(entry.get('blogger:status')) || entry.get('blogger:trashed') !== ''

/** The number that ends an id or an address. */
const numberIn = (text: string) => detach(/\d+$/.exec(text)?.[0] ?? '')

function commentIn(entry: XmlElement): OldComment | undefined {
  const isRemoved = entry
    .all('gd:extendedProperty')
    .some(({ attributes }) => attributes.name === 'blogger.contentRemoved')
  if (!isLive(entry) || isTrashed(entry) || isRemoved) return undefined
  return {
    id: numberIn(entry.get('id')),
    parent: numberIn(entry.get('blogger:inReplyTo') || linkOf(entry, 'related')),
    name: detach(entry.get('author', 'name')),
    url: detach(entry.get('author', 'uri')),
    date: detach(entry.get('published')),
    html: detach(entry.get('content')),
  }
}

/** The settings by their names in lower case, and the comments by their post. */
async function readSite(path: string) {
  const beside = join(dirname(path), 'settings.csv')
  const settings = new Map(Object.entries((existsSync(beside) && (await rowsIn(beside, 'Blogger'))[0]) || {}))
  const comments = new Map<string, OldComment[]>()
  for await (const element of elementsOf(path, 1, 'Blogger')) {
    const kind = kindOf(element)
    if (element.name === 'title' && !settings.has('blog_name')) settings.set('blog_name', element.text)
    if (element.name === 'link' && element.attributes.rel === 'alternate')
      settings.set('url', element.attributes.href)
    if (kind === 'settings')
      settings.set(element.get('id').replace(/.*\./, '').toLowerCase(), detach(element.get('content')))
    const comment = kind === 'comment' ? commentIn(element) : undefined
    const post = numberIn(
      element.get('blogger:parent') || (element.all('thr:in-reply-to')[0]?.attributes.ref ?? ''),
    )
    if (comment && !comments.get(post)?.push(comment)) comments.set(post, [comment])
  }
  return { settings, comments }
}

export const blogger: Platform = async (source) => {
  const path = onlyOne(
    filesLike(source.files, /(?:\.xml|(?<!\/Comments\/.*)\.atom)$/i, /<feed[\s\S]*tag:blogger\.com,1999/),
    'Blogger',
  )
  if (!path) return undefined
  const { settings, comments } = await readSite(path)
  const name = settings.get('blog_subdomain')
  const isPrivate = (settings.get('blog_read_access_mode') || 'PUBLIC') !== 'PUBLIC'

  function toPost(entry: XmlElement, origin: string, isPage: boolean): OldPost {
    const [id, title, author] = [
      entry.get('id'),
      decodeEntities(entry.get('title')),
      entry.get('author', 'name'),
    ]
    const urls = entry.get('blogger:filename')
      ? [entry.get('blogger:filename')]
      : pathOfUrl(linkOf(entry, 'alternate'))
    return {
      id,
      guid: id,
      key: urls[0],
      origin,
      title,
      slug: decodeLink(basename(urls[0] ?? '', '.html')) || title,
      date: entry.get('published') || entry.get('blogger:created') || undefined,
      authors: author ? [{ name: author }] : [],
      tags: entry
        .all('category')
        .flatMap(({ attributes }) => (attributes.scheme === KIND ? [] : (attributes.term ?? []))),
      summary: entry.get('blogger:metaDescription'),
      draft: isPrivate || !isLive(entry),
      isPage,
      urls,
      comments: () =>
        (comments.get(numberIn(id)) ?? []).map((comment) => ({
          ...comment,
          isAuthor:
            comment.name === author && comment.url === entry.get('author', 'uri') && comment.url !== '',
        })),
      body(note) {
        if (isPrivate) note({ kind: 'wasHidden', values: { why: 'privateBlog' } })
        return htmlToMarkdown(entry.get('content'), note, { tidy: TIDY, cards: CARDS })
      },
    }
  }

  return {
    kind: 'Blogger',
    title: settings.get('blog_name'),
    description: settings.get('blog_description'),
    lang: settings.get('blog_locale'),
    timezone: settings.get('blog_time_zone'),
    url: settings.get('url') ?? (name && `https://${name}.blogspot.com/`),
    feeds: ['/feeds/posts/default', '/atom.xml', '/rss.xml'],
    root: source.isFolder ? source.path : dirname(path),
    mediaDirs: [],
    // Takeout has the pictures in albums.
    findsByName: source.isFolder && 'ifOnly',
    // For years each country had a domain of its own.
    keyIn: ({ host, pathname }) =>
      host.replace(/^www\./, '').startsWith(`${name}.blogspot.`) ? pathname : undefined,
    ownFile: (address) =>
      FILE_HOSTS.test(address.host) ? new URL(address.href.replace(/(\/s\d+)-h\//, '$1/')) : undefined,
    async *posts(skipped) {
      for await (const entry of elementsOf(path, 1, 'Blogger')) {
        const kind = kindOf(entry)
        if (kind !== 'post' && kind !== 'page') continue
        const origin = `${basename(path)} (${kind} ${numberIn(entry.get('id'))})`
        if (isTrashed(entry)) skipped(origin, { kind: 'inBin' })
        else yield toPost(entry, origin, kind === 'page')
      }
    },
  }
}
