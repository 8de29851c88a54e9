/** The documents of Ghost's editors, Lexical and before it Mobiledoc, as the HTML that Ghost would make of them. */

import { Marked, type TokenizerAndRendererExtension } from 'marked'
import footnotes from 'marked-footnote'
import { escapeHtml } from '../../post/text.js'
import type { Note } from '../convert/model.js'

type Fields = Record<string, unknown>

const text = (value: unknown) => (typeof value === 'string' || typeof value === 'number' ? String(value) : '')
const plain = (value: unknown) => escapeHtml(text(value))
const fieldsOf = (value: unknown): Fields =>
  typeof value === 'object' && value !== null ? (value as Fields) : {}
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

const link = (url: unknown, html: string) => (text(url) ? `<a href="${plain(url)}">${html}</a>` : html)
const figure = (html: string, { caption }: Fields) =>
  `<figure>${html}<figcaption>${text(caption)}</figcaption></figure>`
const picture = ({ src, alt, title, href }: Fields) =>
  link(href, `<img src="${plain(src)}" alt="${plain(alt)}" title="${plain(title)}">`)
const part = (name: string, html: string) => `<div class="kg-${name}">${html}</div>`
const button = (url: unknown, label: unknown) =>
  text(url) && text(label) ? `<p>${link(url, plain(label))}</p>` : ''

/** Ghost's own marks for what only members see, so that such a post arrives as a draft. */
export const GATES = /<!--members-only-->|<!--kg-gated-block/

function shownOnWeb(card: Fields, html: string): string {
  const { web, showOnWeb, emailOnly, segment } = fieldsOf(card.visibility)
  const { nonMember, memberSegment } = fieldsOf(web)
  if (showOnWeb === false || emailOnly || (nonMember === false && !memberSegment)) return ''
  return nonMember === false || segment ? `<!--kg-gated-block-->${html}` : html
}

/** Ghost's Markdown has `==marked==`, `H~2~O` and `x^2^`. */
const SIGNS: Record<string, string> = { '==': 'mark', '~': 'sub', '^': 'sup' }
const signs: TokenizerAndRendererExtension = {
  name: 'sign',
  level: 'inline',
  start: (source) => source.search(/==|[~^]/),
  tokenizer(source) {
    const [raw, sign = '', words] =
      /^(==)(?=\S)([^=\n]+)==/.exec(source) ?? /^([~^])([^\s~^[\]]+)\1(?!~)/.exec(source) ?? []
    return raw ? { type: 'sign', raw, name: SIGNS[sign], words } : undefined
  },
  renderer: ({ name, words }) => tag(name, plain(words)),
}

const markdown = ({ markdown }: Fields) =>
  new Marked({ breaks: true, extensions: [signs] }, footnotes({ description: '' })).parse(text(markdown), {
    async: false,
  })

function bookmark(card: Fields): string {
  const about = fieldsOf(card.metadata)
  const parts = ['title', 'description', 'author', 'publisher'].map((name) =>
    part(`bookmark-${name}`, plain(about[name])),
  )
  return `<figure class="kg-bookmark-card">${link(card.url, parts.join(''))}<figcaption>${text(card.caption)}</figcaption></figure>`
}

const code = (card: Fields) =>
  figure(`<pre data-language="${plain(card.language)}">${plain(card.code)}</pre>`, card)

/** Both editors have the same cards, some under two names. */
const CARDS: Record<string, (card: Fields) => string> = {
  ...{ markdown, 'card-markdown': markdown, bookmark, code, codeblock: code },
  ...Object.fromEntries(['hr', 'horizontalrule'].map((name) => [name, () => '<hr>'])),
  ...Object.fromEntries(['email', 'email-cta', 'signup'].map((name) => [name, () => ''])),
  paywall: () => '<!--members-only-->',
  html: (card) => shownOnWeb(card, text(card.html)),
  image: (card) => figure(picture(card), card),
  gallery: (card) =>
    figure(
      listOf(card.images)
        .map((each) => `<p>${picture(fieldsOf(each))}</p>`)
        .join(''),
      card,
    ),
  embed: (card) => figure(text(card.html) || link(card.url, plain(card.url)), card),
  video: (card) => figure(`<video src="${plain(card.src)}"></video>`, card),
  audio: (card) => `<audio src="${plain(card.src)}" title="${plain(card.title)}"></audio>`,
  file: (card) => `${button(card.src, card.fileTitle || card.fileName)}<p>${plain(card.fileCaption)}</p>`,
  button: (card) => button(card.buttonUrl, card.buttonText),
  callout: (card) =>
    part(
      'callout-card',
      part('callout-emoji', plain(card.calloutEmoji)) + part('callout-text', text(card.calloutText)),
    ),
  toggle: (card) =>
    part(
      'toggle-card',
      part('toggle-heading-text', text(card.heading)) + part('toggle-content', text(card.content)),
    ),
  header: (card) =>
    `${picture({ src: card.backgroundImageSrc })}<h2>${text(card.header)}</h2><p>${text(card.subheader)}</p>${card.buttonEnabled ? button(card.buttonUrl, card.buttonText) : ''}`,
  product: (card) =>
    `${picture({ src: card.productImageSrc })}<h4>${text(card.productTitle)}</h4>${text(card.productDescription)}` +
    (card.productButtonEnabled ? button(card.productUrl, card.productButton) : ''),
  'call-to-action': (card) =>
    shownOnWeb(
      card,
      (card.hasSponsorLabel ? text(card.sponsorLabel) : '') +
        picture({ src: card.imageUrl }) +
        text(card.textValue) +
        (card.showButton ? button(card.buttonUrl, card.buttonText) : ''),
    ),
}

function cardHtml(name: string, card: Fields, note: Note): string {
  if (Object.hasOwn(CARDS, name)) return `<div>${CARDS[name]?.(card)}</div>`
  note({ kind: 'unknownCard', values: { name } })
  return ''
}

const tag = (name: unknown, html: string, attributes = '') => {
  const known = /^(?:p|h[1-6]|[ou]l|li|blockquote|strong|em|[bisu]|code|su[bp]|mark)$/.exec(text(name))?.[0]
  const element = known ?? (name === 'aside' ? 'blockquote' : 'span')
  return `<${element}${attributes}>${html}</${element}>`
}

/** By the bit of `format` that says it. */
const FORMATS = ['strong', 'em', 's', 'u', 'code', 'sub', 'sup', 'mark']
const BLOCKS: Record<string, string> = { paragraph: 'p', quote: 'blockquote', aside: 'aside', listitem: 'li' }

function lexical(node: Fields, note: Note): string {
  const type = text(node.type).replace('extended-', '')
  if (type === 'linebreak') return '<br>'
  if (typeof node.text === 'string')
    return FORMATS.reduce(
      (html, name, bit) => (Number(node.format) & (1 << bit) ? tag(name, html) : html),
      plain(node.text),
    )
  if (!Array.isArray(node.children)) return cardHtml(type, node, note)
  const inner = node.children.map((child) => lexical(fieldsOf(child), note)).join('')
  if (type.endsWith('link')) return link(node.url, inner)
  return tag(node.tag ?? BLOCKS[type], inner, type === 'list' ? ` start="${plain(node.start)}"` : '')
}

function mobiledoc(document: Fields, note: Note): string {
  const at = (table: string, index: unknown) => listOf(listOf(document[table])[Number(index)])
  const line = (markers: unknown) => {
    const open = [{ markup: [] as unknown[], html: '' }]
    const add = (html: string) => ((open.at(-1) as { html: string }).html += html)
    for (const [isAtom, opened, closed, value] of listOf(markers).map(listOf)) {
      for (const index of listOf(opened)) open.push({ markup: at('markups', index), html: '' })
      add(isAtom ? '<br>' : plain(value))
      for (let left = Number(closed); left > 0 && open.length > 1; left--) {
        const { markup, html } = open.pop() as (typeof open)[number]
        add(
          markup[0] === 'a'
            ? link(listOf(markup[1])[listOf(markup[1]).indexOf('href') + 1], html)
            : tag(markup[0], html),
        )
      }
    }
    return open.map(({ html }) => html).join('')
  }
  const sections = listOf(document.sections)
    .map(listOf)
    .map(([kind, name, content]) => {
      if (kind === 1) return tag(name, line(content))
      if (kind === 2) return `<p>${picture({ src: name })}</p>`
      if (kind === 3)
        return tag(
          name,
          listOf(content)
            .map((item) => tag('li', line(item)))
            .join(''),
        )
      const [card, fields] = at('cards', name)
      return cardHtml(text(card), fieldsOf(fields), note)
    })
  return sections.join('')
}

/** `undefined` if the post has neither, or it is no JSON. */
export function htmlOfDocument(row: Fields, note: Note): string | undefined {
  let document: Fields
  try {
    document = fieldsOf(JSON.parse(text(row.lexical) || text(row.mobiledoc)))
  } catch {
    return undefined
  }
  if (document.root) return lexical(fieldsOf(document.root), note)
  return document.sections ? mobiledoc(document, note) : undefined
}
