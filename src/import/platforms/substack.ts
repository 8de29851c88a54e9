/** Substack's export: `posts.csv`, and the HTML of each post in `posts/`. Its lists of readers are never opened. */

import { existsSync, readdirSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { Element } from 'domhandler'
import { unlessFaulty } from '../../base/errors.js'
import { htmlToMarkdown } from '../../convert/convert.js'
import { tex } from '../../convert/rules/code.js'
import {
  type Content,
  type Context,
  h,
  link,
  one,
  type Rule,
  unwrap,
  wordsIn,
} from '../../convert/rules/dom.js'
import { parseJson } from '../../formats/parts/json-file.js'
import { escapeHtml } from '../../post/text.js'
import { onlyOne, rowsIn, startOf, wholeText } from '../convert/export-file.js'
import type { OldPost } from '../convert/model.js'
import type { Platform } from '../convert/source.js'

/** A block's settings, which for some blocks are all that there is. */
function dataOf({ attribs }: Element, ...path: string[]): unknown {
  const data = unlessFaulty(() => parseJson(Buffer.from(attribs['data-attrs'] ?? ''), 'data-attrs'))
  return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], data)
}
const textOf = (element: Element, ...path: string[]) => {
  const value = dataOf(element, ...path)
  return typeof value === 'string' ? value : ''
}

function gallery(box: Element): Content {
  const images = dataOf(box, 'gallery', 'images')
  const pictures = Object.keys(Array.isArray(images) ? images : []).map((i) =>
    h(
      'p',
      {},
      h('img', { src: textOf(box, 'gallery', 'images', i, 'src'), alt: textOf(box, 'gallery', 'alt') }),
    ),
  )
  return h('figure', {}, pictures, h('figcaption', {}, textOf(box, 'gallery', 'caption')))
}

/** Something of another page, as a quotation. Newer exports have only its settings. */
function quoted(box: Element, { note }: Context): Content {
  if (wordsIn(box) || one(box, 'img, iframe')) return h('blockquote', {}, unwrap(box))
  const first = (...keys: string[]) => keys.map((key) => textOf(box, key)).find(Boolean) ?? ''
  const photo = first('instagram_id')
  const url = first('url', 'canonical_url', 'base_url') || (photo && `https://www.instagram.com/p/${photo}/`)
  const what = (box.attribs.class ?? '').replace(/native-|-(?:embed|wrap)\b|\s.*/g, '')
  if (!url) note({ kind: 'notInExport', values: { what } })
  const lines = [
    link(url, first('title', 'name') || url),
    first('full_text', 'truncated_body_text', 'caption', 'hero_text').replace(/<[^>]*>/g, ''),
  ]
  return url
    ? h(
        'blockquote',
        {},
        lines.map((line) => h('p', {}, line)),
      )
    : undefined
}

/** The picture that the CDN's address has at its end. */
const original = (url: string) => {
  const [, inner] =
    /^https:\/\/(?:substackcdn\.com|cdn\.substack\.com)\/image\/fetch\/.*?\/(https?(?::|%3A).*)/.exec(url) ??
    []
  return inner ? decodeURIComponent(inner.replace(/%(?![\da-f]{2})/gi, '%25')) : url
}

const TIDY: Rule[] = [
  [
    '.subscription-widget-wrap, .subscription-widget-wrap-editor, .subscribe-widget, .image-link-expand, .hide-text, .tweet-ufi, ' +
      '.tweet-header-avatar, .quote-tweet-avatar, .paywall-jump, .install-substack-app-embed, .augmentation-placeholder',
    () => [],
  ],
  // These lead to Substack's own forms.
  [
    '.button-wrapper',
    (button) =>
      /%%|\/subscribe(?:\?|$)|action=share|\/p\/[\w-]+\/comments\b|substack\.com\/refer/.test(
        one(button, 'a')?.attribs.href ?? '',
      ) && [],
  ],
  ['.image-gallery-embed', gallery],
  ['.latex-rendered', (box) => h('p', {}, tex(textOf(box, 'persistentExpression'), true))],
  ['.mention-wrap:empty', (mention) => textOf(mention, 'name')],
  // A picture leads to a larger copy of itself.
  [
    'a.image-link',
    (anchor) =>
      original(anchor.attribs.href ?? '') === original(one(anchor, 'img')?.attribs.src ?? '') &&
      unwrap(anchor),
  ],
]

const CARDS: Rule[] = [
  [
    '.tweet-header-text > span, .quote-tweet-header-text > span, .expanded-link-bottom > span',
    (part) => [unwrap(part), ' '],
  ],
  [
    '.tweet, .twitter-embed, .quote-tweet, .pullquote, .embedded-post-wrap, .digest-post-embed, .embedded-publication-wrap, div[data-attrs]:empty',
    quoted,
  ],
]

/** The export does not say where it is from, but its buttons to subscribe do. */
async function addressIn(pages: string[]): Promise<string | undefined> {
  const counts = new Map<string, number>()
  for (const page of pages)
    for (const [, url = ''] of (await wholeText(page)).matchAll(
      /&quot;url&quot;:&quot;(https:\/\/[\w.-]+\/)subscribe\?/g,
    ))
      counts.set(url, (counts.get(url) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0]
}

export const substack: Platform = async ({ files }) => {
  const tables = files.filter((file) => basename(file) === 'posts.csv' && /^"?post_id"?,/.test(startOf(file)))
  const table = onlyOne(tables, 'Substack')
  if (!table) return undefined
  const [root, rows] = [dirname(table), await rowsIn(table, 'Substack')]
  const dir = join(root, 'posts')
  const names = existsSync(dir) ? readdirSync(dir).filter((each) => each.endsWith('.html')) : []
  const pages = new Map(names.map((each) => [basename(each, '.html'), join(dir, each)]))
  const name = files.map((file) => /^email_list\.([\w-]+)\.csv$/.exec(basename(file))?.[1]).find(Boolean)
  const url = (await addressIn([...pages.values()])) ?? (name && `https://${name}.substack.com/`)
  const own = name ?? /^https:\/\/([\w-]+)\.substack\.com/.exec(url ?? '')?.[1]

  function toPost(row: (typeof rows)[number], html: string): OldPost {
    const { post_id: id = '', title = '', subtitle = '', podcast_url: sound } = row
    const slug = id.replace(/^\d+\./, '')
    const isPaid = (row.audience || 'everyone') !== 'everyone' || /\bclass="paywall|"Paywall/.test(html)
    const isPublished = /^true$/i.test(row.is_published ?? '') && row.type !== 'adhoc_email'
    return {
      id: `substack ${id.replace(/\..*/, '')}`,
      key: slug,
      guid: `/p/${slug}`,
      origin: `posts/${id}.html`,
      title,
      slug,
      date: row.post_date || undefined,
      authors: [],
      tags: [],
      summary: subtitle,
      draft: !isPublished || isPaid,
      isPage: row.type === 'page',
      urls: [`/p/${slug}`],
      body(note) {
        if (isPublished && isPaid) note({ kind: 'wasHidden', values: { why: 'forMembers' } })
        const lead = `<p><em>${escapeHtml(subtitle)}</em></p>${sound ? `<audio src="${escapeHtml(sound)}"></audio>` : ''}`
        return htmlToMarkdown(lead + html, note, { tidy: TIDY, cards: CARDS })
      },
    }
  }

  return {
    kind: 'Substack',
    url,
    owner:
      own ??
      URL.parse(url ?? '')
        ?.host.split('.')
        .at(-2) ??
      'author',
    feeds: ['/feed'],
    root,
    mediaDirs: [],
    otherHosts: own ? [`${own}.substack.com`] : [],
    keyIn: ({ href }) => new RegExp(`^https://open\\.substack\\.com/pub/${own}/p/([\\w-]+)`).exec(href)?.[1],
    ownFile(address) {
      const file = URL.parse(original(address.href))
      return file &&
        /^(?:substack-post-media|bucketeer-[\w-]+)\.s3\.amazonaws\.com$|^substackcdn\.com$/.test(file.host)
        ? file
        : undefined
    },
    async *posts(skipped) {
      for (const row of rows) {
        const page = pages.get(row.post_id ?? '')
        if (page) yield toPost(row, await wholeText(page))
        else skipped(`posts.csv (${row.post_id})`, { kind: 'notInExport', values: { what: 'text' } })
      }
    },
  }
}
