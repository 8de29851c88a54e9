/** WordPress's export: one file of XML or, from WordPress.com, a zip of several. */

import { basename, dirname } from 'node:path'
import { unlessFaulty } from '../../base/errors.js'
import { htmlToMarkdown } from '../../convert/convert.js'
import { h, link, one, type Rule, unwrap, wordsIn } from '../../convert/rules/dom.js'
import { parseJson } from '../../formats/parts/json-file.js'
import { decodeLink } from '../../post/links.js'
import { plainText } from '../../post/render/body.js'
import { decodeEntities } from '../../post/words.js'
import type { OldComment } from '../convert/comments.js'
import { elementsOf, filesLike, onlyOne, type XmlElement } from '../convert/export-file.js'
import { detach, type OldAuthor, type OldPost, pathOfUrl } from '../convert/model.js'
import type { Platform } from '../convert/source.js'
import { type Surroundings, withoutShortcodes } from './wordpress-shortcodes.js'

/** Each plugin that keeps a post, or a part of it, from some readers has names of its own, with one of these in them. */
const GATE =
  'member|restrict|protect|private|logged|passster|password|premium|paywall|subscriber|patreon|access|hide|hidden|secret|locker|mepr|wpmem|pmpro|s2if|rcp_'
const GATED_PART = new RegExp(
  String.raw`<!-- wp:[\w/-]*(?:${GATE})|"blockVisibility"|\[/[\w-]*(?:${GATE})[\w-]*\]`,
  'i',
)
const GATED_META = new RegExp(GATE.replace('|hide|hidden', ''), 'i')
const FOR_ALL = /^(?:|0|no|none|off|false|any|all|every(?:body|one)|public|default|a:0:\{\})$/i

const isGatedByMeta = (item: XmlElement) =>
  item
    .all('wp:postmeta')
    .some((meta) => GATED_META.test(meta.get('wp:meta_key')) && !FOR_ALL.test(meta.get('wp:meta_value')))

const TIDY: Rule[] = [['.wp-block-file__button, .wp-block-file__embed', () => []]]

const CARDS: Rule[] = [
  ['.wp-block-embed__wrapper:not(:has(*))', (box) => h('p', {}, link(wordsIn(box), wordsIn(box)))],
  ['div.wp-caption', (box) => void Object.assign(box, { name: 'figure' })],
  ['.wp-caption-text', (words) => h('figcaption', {}, unwrap(words))],
  ['blockquote > cite', (name) => !one(name, 'p') && h('p', {}, h('cite', {}, unwrap(name)))],
]

/** WordPress gives the time on the site's clock and in UTC, and zeros for a draft's. */
function dateOf(item: XmlElement, name: string): string | undefined {
  const [local = '', utc = ''] = [name, `${name}_gmt`].map((key) => item.get(key).replace(' ', 'T'))
  if (!/^[1-9]/.test(local)) return undefined
  const minutes = /^[1-9]/.test(utc)
    ? Math.round((Date.parse(`${local}Z`) - Date.parse(`${utc}Z`)) / 60_000)
    : Number.NaN
  if (!(Math.abs(minutes) <= 14 * 60)) return local
  return `${local}${minutes < 0 ? '-' : '+'}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`
}

const metaOf = (item: XmlElement, key: string): string[] =>
  item
    .all('wp:postmeta')
    .flatMap((meta) => (meta.get('wp:meta_key') === key ? meta.get('wp:meta_value') : []))

function footnotesOf(item: XmlElement): Surroundings['footnotes'] {
  const notes = unlessFaulty(() => parseJson(Buffer.from(metaOf(item, 'footnotes')[0] ?? ''), 'footnotes'))
  return Array.isArray(notes)
    ? notes.map((note) => ({ id: String(note?.id), content: String(note?.content) }))
    : []
}

/** WordPress redirects from a post's earlier slugs and dates. */
function earlierPaths(item: XmlElement, path: string): string[] {
  const withDate = (day: string) =>
    path.replace(/\/\d{4}(?:\/\d\d){0,2}(?=\/)/, (now) => `/${day.replaceAll('-', '/')}`.slice(0, now.length))
  return [
    ...metaOf(item, '_wp_old_slug').map((slug) => path.replace(/[^/]+?(?=(?:\.html?|\/)?$)/, () => slug)),
    ...metaOf(item, '_wp_old_date').map(withDate),
  ]
}

/** Pingbacks are no comments. */
const commentsOf = (item: XmlElement, authorIds: Set<string>): OldComment[] =>
  item
    .all('wp:comment')
    .filter(
      (each) => each.get('wp:comment_approved') === '1' && /^(?:comment)?$/.test(each.get('wp:comment_type')),
    )
    .map((each) => ({
      id: each.get('wp:comment_id'),
      parent: each.get('wp:comment_parent'),
      name: each.get('wp:comment_author'),
      url: each.get('wp:comment_author_url'),
      date: (dateOf(each, 'wp:comment_date') ?? dateOf(item, 'wp:post_date') ?? '').replace(
        /(?<=[T ][\d:]+)$/,
        'Z',
      ),
      html: each.get('wp:comment_content'),
      isAuthor: authorIds.has(each.get('wp:comment_user_id')),
      ip: each.get('wp:comment_author_IP'),
    }))

/** Between two exports, a site may have got its https or lost its www. */
const spellingsOf = (url = '') =>
  ['http://', 'https://', 'http://www.', 'https://www.'].map((start) =>
    url.replace(/^https?:\/\/(?:www\.)?/, start),
  )

/** All that the posts refer to. */
async function readSite(files: string[]) {
  const site = new Map<string, string>()
  const authors = new Map<string, OldAuthor & { id: string }>()
  const attachments = new Map<string, { url: string; alt?: string; caption: string }>()
  const attached = new Map<string, string[]>()
  const addresses = new Set<string>()
  for (const file of files) {
    for await (const element of elementsOf(file, 2, 'WordPress')) {
      const get = (name: string) => detach(element.get(name))
      if (element.name === 'wp:author') {
        const [handle, id] = [get('wp:author_login'), get('wp:author_id')]
        authors.set(handle, { handle, id, name: decodeEntities(get('wp:author_display_name')) })
      } else if (element.name !== 'item') {
        if (element.name === 'link') addresses.add(detach(element.text.trim()))
        if (!site.has(element.name)) site.set(element.name, detach(element.text.trim()))
      } else if (get('wp:attachment_url')) {
        const alt = detach(metaOf(element, '_wp_attachment_image_alt')[0] ?? '')
        attachments.set(get('wp:post_id'), {
          url: get('wp:attachment_url'),
          alt,
          caption: get('excerpt:encoded'),
        })
        if (!attached.get(get('wp:post_parent'))?.push(get('wp:post_id')))
          attached.set(get('wp:post_parent'), [get('wp:post_id')])
      }
    }
  }
  if (addresses.size > 1) onlyOne(files, 'WordPress')
  return { site, authors, attachments, attached }
}

export const wordpress: Platform = async (source) => {
  const files = filesLike(source.files, /\.(?:xml|wxr)$/i, /<rss[\s\S]*wordpress\.org\/export/)
  if (files.length === 0) return undefined
  const { site, authors, attachments, attached } = await readSite(files)
  const url = site.get('wp:base_blog_url') ?? site.get('link')
  const hostOf = (address = '') => URL.parse(address)?.host ?? []
  // A blog with its own domain may still have its first one, and its files, at WordPress.com.
  const homes = [url, site.get('link')].flatMap(hostOf)
  const fileHosts = new Set([
    ...[...attachments.values()].flatMap((each) => hostOf(each.url)),
    ...homes.flatMap((host) => (host.endsWith('.wordpress.com') ? [host, host.replace('.', '.files.')] : [])),
  ])

  function toPost(item: XmlElement, origin: string): OldPost {
    const terms = (domain: string) =>
      item.all('category').flatMap(({ attributes, text }) => (attributes.domain === domain ? text : []))
    const logins = terms('author').length > 0 ? terms('author') : [item.get('dc:creator')]
    const [id, content] = [item.get('wp:post_id'), item.get('content:encoded')]
    const [path] = pathOfUrl(item.get('link'))
    const title = plainText(item.get('title'))
    const isGated = GATED_PART.test(content) || isGatedByMeta(item)
    const draft = item.get('wp:status') !== 'publish' || item.get('wp:post_password') !== '' || isGated
    const cover = attachments.get(metaOf(item, '_thumbnail_id')[0] ?? '')
    return {
      id: `${url} ${id || item.get('guid')}`,
      earlierIds: spellingsOf(url).map((other) => `${other} ${id} `),
      key: id,
      guid: item.get('guid'),
      origin,
      title,
      slug: decodeLink(item.get('wp:post_name')) || title,
      date: dateOf(item, 'wp:post_date'),
      authors: logins.filter(Boolean).map((login) => authors.get(login) ?? { name: login }),
      tags: [...terms('post_tag'), ...terms('category')]
        .map(decodeEntities)
        .filter((tag) => tag !== 'Uncategorized'),
      summary: plainText(item.get('excerpt:encoded')),
      cover: cover?.url,
      coverAlt: cover?.alt,
      coverCaption: cover?.caption,
      draft,
      isPage: item.get('wp:post_type') === 'page',
      urls: path ? [path, ...earlierPaths(item, path)] : [],
      comments: () => commentsOf(item, new Set(logins.flatMap((login) => authors.get(login)?.id || []))),
      body(note) {
        if (isGated) note({ kind: 'partlyHidden' })
        const query = URL.parse(item.get('link'))?.search
        if (query && !draft) note({ kind: 'oldUrlIsQuery', values: { url: `/${query}` } })
        const gallery = (ids = attached.get(id) ?? []) => ids.map((each) => attachments.get(each)?.url)
        const html = withoutShortcodes(content, { gallery, footnotes: footnotesOf(item), note })
        return htmlToMarkdown(html, note, {
          tidy: TIDY,
          cards: CARDS,
          keepsLines: !content.includes('<!-- wp:'),
        })
      },
    }
  }

  const base = URL.parse(url ?? '')?.pathname.replace(/\/$/, '') ?? ''
  return {
    kind: 'WordPress',
    title: decodeEntities(site.get('title') ?? ''),
    description: decodeEntities(site.get('description') ?? ''),
    lang: site.get('language'),
    url,
    feeds: ['/feed/', '/feed/atom/', '/feed/rss2/', '/feed/rss/', '/feed/rdf/'].map((path) => base + path),
    root: source.isFolder ? source.path : dirname(source.path),
    mediaDirs: [dirname(files[0] as string)],
    otherHosts: homes,
    keyIn: ({ searchParams }, isOnSite) =>
      (isOnSite && (searchParams.get('p') ?? searchParams.get('page_id'))) || undefined,
    ownFile(address) {
      // Jetpack serves a blog's pictures from hosts of its own, with the first address as the path.
      const file = /^i\d\.wp\.com$/.test(address.host) ? URL.parse(`https:/${address.pathname}`) : address
      return file && fileHosts.has(file.host) && /\.\w+$/.test(file.pathname)
        ? new URL(file.pathname, file)
        : undefined
    },
    async *posts(skipped) {
      const seen = new Set<string>()
      for (const file of files) {
        for await (const item of elementsOf(file, 2, 'WordPress')) {
          const [type, id] = [item.get('wp:post_type'), item.get('wp:post_id')]
          if (item.name !== 'item' || type === 'attachment' || (id && seen.has(id))) continue
          if (files.length > 1) seen.add(detach(id))
          const origin = `${basename(file)} (${type} ${id})`
          if (type !== 'post' && type !== 'page') skipped(origin, { kind: 'otherPostType' })
          else if (/^(?:trash|auto-draft)$/.test(item.get('wp:status'))) skipped(origin, { kind: 'inBin' })
          else yield toPost(item, origin)
        }
      }
    },
  }
}
