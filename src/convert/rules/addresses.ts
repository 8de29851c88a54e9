/** The addresses of pictures and links. One that is local, or opens something private, is no part of the text. */

import type { Element } from 'domhandler'
import { classifyLink, decodeLink, parseUrl } from '../../post/links.js'
import { shorten } from '../../post/text.js'
import { type Content, type Context, htmlOf, kept, type Rule, wordsIn } from './dom.js'

const PATH_IN_TEXT = /(?:\b[a-z]:\\|file:\/\/|Macintosh HD:|\/(?:Users|home)\/[^/]+\/)/i
const KEY = /(?:key|token|secret|password|credential|signature|auth)$|^(?:sig|jwt|hm|ik|realattid)$/i
/** An address inside another is encoded. */
const INNER_KEY = /[?&](?:x-(?:amz|goog)-)?(?:signature|token)=/i

/** Whether whoever has the address can open something with it that others cannot. */
function hasAccessKey(url: string): boolean {
  const parsed = url.startsWith('data:') ? undefined : parseUrl(url, 'https://site')
  if (!parsed) return false
  return (
    parsed.password !== '' ||
    [...parsed.searchParams.keys()].some((name) => KEY.test(name)) ||
    INNER_KEY.test(decodeLink(url))
  )
}

export function withoutAccessKey(url: string): string {
  const parsed = hasAccessKey(url) && parseUrl(url, 'https://site')
  if (!parsed) return url
  for (const name of [...parsed.searchParams.keys()]) if (KEY.test(name)) parsed.searchParams.delete(name)
  return Object.assign(parsed, { username: '', password: '' }).href
}

/** On a page, a relative address is the site's. In a clipboard it is on the writer's disk. */
function isLocal(url: string, { isPaste }: Context): boolean {
  const { kind } = classifyLink(url, '')
  return kind === 'local' ? isPaste || url.startsWith('\\\\') : kind === 'unsafe'
}

function picture(image: Element, context: Context): Content {
  const { attribs } = image
  const lazy = attribs['data-lazy-src'] ?? attribs['data-src'] ?? attribs['data-original']
  const src = (lazy || attribs.src || attribs.srcset?.trim().split(/\s/)[0] || '').trim()
  if (/\b(?:wp-smiley|emoji)\b/.test(attribs.class ?? '') && attribs.alt) return attribs.alt
  const isCounter = /^[01]$/.test(attribs.width ?? '') && /^[01]$/.test(attribs.height ?? '')
  if (isCounter || src === '') return []
  for (const name of ['alt', 'title']) if (PATH_IN_TEXT.test(attribs[name] ?? '')) delete attribs[name]
  attribs.src = src
  const hasKey = hasAccessKey(src)
  if (!hasKey && (src.startsWith('data:image/') || !isLocal(src, context))) return undefined
  const description = shorten((attribs.alt ?? '').trim().split('\n')[0] ?? '', 60)
  context.note({
    kind: context.isPaste ? 'pictureNotPasted' : 'pictureLeftOut',
    values: { description, hasKey },
  })
  return hasKey && !context.isPaste ? kept(htmlOf(image)) : []
}

/** Outlook and Google put a link inside one of their own, which names the reader. */
function unwrapped(href: string): string {
  const url = parseUrl(href)
  const name = url?.host.endsWith('.safelinks.protection.outlook.com')
    ? 'url'
    : /^https:\/\/www\.google\.com\/url\?/.test(href) && 'q'
  return (name && url?.searchParams.get(name)) || href
}

function hyperlink(anchor: Element, context: Context): undefined {
  const { attribs } = anchor
  const given = (attribs.href ?? '').trim()
  const href = context.isPaste ? unwrapped(given) : given
  // On a public page, a link with a key was there for every reader to use.
  const isPrivate = context.isPaste && hasAccessKey(href)
  if (isPrivate)
    context.note({
      kind: 'linkNotPasted',
      values: { words: shorten(wordsIn(anchor).replace(/\?.*/, ''), 60) },
    })
  if (href === '' || isPrivate || isLocal(href, context) || href.startsWith('data:')) delete attribs.href
  else attribs.href = parseUrl(href)?.password ? withoutAccessKey(href) : href
  if (PATH_IN_TEXT.test(attribs.title ?? '')) delete attribs.title
}

export const ADDRESSES: Rule[] = [
  ['img', picture],
  ['a[href]', hyperlink],
]
