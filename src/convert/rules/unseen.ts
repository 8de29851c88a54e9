/** What a page or a document has and does not show. None of it may become text. */

import type { Element } from 'domhandler'
import { textContent } from 'domutils'
import { decodeLink } from '../../post/links.js'
import { shorten } from '../../post/text.js'
import {
  all,
  type Content,
  type Context,
  closest,
  htmlOf,
  kept,
  one,
  type Rule,
  styleOf,
  unwrap,
} from './dom.js'

const LOCAL = /^(?:file|cid|blob|webkit-fake-url|applewebdata|x-[\w-]+|attachment|content|[a-z]):|^\\\\/i
const PATH_IN_TEXT = /(?:\b[a-z]:\\|file:\/\/|Macintosh HD:|\/(?:Users|home)\/[^/]+\/)/i
const KEY =
  /^(?:(?:api|access|auth|secret)?[-_]?(?:key|token)|secret|password|sig|signature|x-(?:amz|goog)-(?:signature|credential|security-token)|ik|realattid)$/i

/** Whether whoever has the address can open something with it that others cannot. */
export function hasAccessKey(url: string): boolean {
  const parsed = URL.parse(url, 'https://site')
  return (
    !!parsed && (parsed.password !== '' || [...parsed.searchParams.keys()].some((name) => KEY.test(name)))
  )
}

export function withoutAccessKey(url: string): string {
  const parsed = hasAccessKey(url) && URL.parse(url, 'https://site')
  if (!parsed) return url
  for (const name of [...parsed.searchParams.keys()]) if (KEY.test(name)) parsed.searchParams.delete(name)
  return Object.assign(parsed, { username: '', password: '' }).href
}

/** An import loses nothing, so there it stays as a comment. */
const setAside = (element: Element, { isPaste }: Context): Content =>
  isPaste || (textContent(element).trim() === '' && !one(element, '[src]')) ? [] : kept(htmlOf(element))

function isHidden(element: Element): boolean {
  const isZero = (property: string) => /^0(?:px)?$/.test(styleOf(element, property) ?? '')
  return (
    styleOf(element, 'display') === 'none' ||
    styleOf(element, 'visibility') === 'hidden' ||
    styleOf(element, 'mso-hide') === 'all' ||
    isZero('opacity') ||
    (styleOf(element, 'overflow') === 'hidden' && isZero('max-height'))
  )
}

/** Apple's programs, Word and mail say in a sheet what is bold or hidden. Only rules for one class are read. */
function applySheet(sheet: Element): Content {
  let root = sheet.parent
  while (root?.parent) root = root.parent
  const byClass = new Map<string, string>()
  const css = textContent(sheet).replace(/\/\*[\s\S]*?\*\/|<!--|-->|@[^{};]*\{(?:[^{}]|\{[^{}]*\})*\}/g, '')
  for (const [selectors = '', style] of css.split('}').map((rule) => rule.split('{')))
    for (const selector of selectors.split(',').map((each) => each.trim()))
      if (/^\w*\.[\w-]+$/.test(selector)) byClass.set(selector, `${byClass.get(selector) ?? ''};${style}`)
  for (const { name, attribs } of root && byClass.size > 0 ? all(root, '[class]') : []) {
    const styles = (attribs.class ?? '')
      .split(/\s+/)
      .flatMap((each) => [byClass.get(`.${each}`) ?? [], byClass.get(`${name}.${each}`) ?? []].flat())
    if (styles.length > 0) attribs.style = `${styles.join(';')};${attribs.style ?? ''}`
  }
  return []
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
  const isLocal = LOCAL.test(src) || (context.isPaste && !/^(?:https?:|\/\/|data:image\/)/i.test(src))
  if (!isLocal && !hasAccessKey(src)) return undefined
  const description = shorten((attribs.alt ?? '').trim().split('\n')[0] ?? '', 60)
  const values = { description, hasKey: !isLocal }
  context.note({ kind: context.isPaste ? 'pictureNotPasted' : 'pictureLeftOut', values })
  return context.isPaste || isLocal ? [] : kept(htmlOf(image))
}

function hyperlink(anchor: Element): Content {
  const href = (anchor.attribs.href ?? '').trim()
  if (href === '' || LOCAL.test(decodeLink(href)) || /^(?:javascript|about|data):/i.test(href))
    delete anchor.attribs.href
  else anchor.attribs.href = URL.parse(href)?.password ? withoutAccessKey(href) : href
  if (PATH_IN_TEXT.test(anchor.attribs.title ?? '')) delete anchor.attribs.title
  return undefined
}

export const UNSEEN: Rule[] = [
  ['style', applySheet],
  ['title, meta, link, template, noscript, xml, select, datalist, dialog:not([open])', () => []],
  ['[hidden]', setAside],
  ['[style]', (element, context) => isHidden(element) && setAside(element, context)],
  ['.sr-only, .screen-reader-text, .visually-hidden, .Apple-interchange-newline', () => []],
  // The tracked deletions and the comments of Word, Word for the web and Google Docs.
  [
    '.msoDel, del[cite^="mailto:"], .TrackChangeTextDeletion, .TrackChangeTextDeletionMarker, .MsoCommentReference, .MsoCommentText, ' +
      '.msocomanchor, .msocomoff, [style*="mso-element:comment"], a[id^=cmnt_ref], div:has(> p > a[href^="#cmnt_ref"])',
    () => [],
  ],
  ['button', (button) => (one(button, 'img') || closest(button, 'a') ? unwrap(button) : [])],
  ['img', picture],
  ['a[href]', hyperlink],
]
