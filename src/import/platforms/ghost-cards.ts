/** Ghost's cards, without their icons, buttons and players' controls. */

import type { Element } from 'domhandler'
import { type Content, h, link, one, type Rule, unwrap, wordsIn } from '../../convert/rules/dom.js'

const textIn = (card: Element, selector: string) => wordsIn(one(card, selector))

function linkIn(card: Element, label: string): Content {
  const href = one(card, 'a[href]')?.attribs.href
  return href ? link(href, label || href) : label
}

const contentOf = (card: Element, selector: string): Content => [one(card, selector) ?? []].flat().map(unwrap)

/** A link with more words to it is a quotation. */
function described(card: Element, title: string, ...lines: string[]): Content {
  const paragraphs = [linkIn(card, title), ...lines.filter(Boolean)].map((line) => h('p', {}, line))
  return h(
    'figure',
    {},
    paragraphs.length > 1 ? h('blockquote', {}, paragraphs) : paragraphs,
    one(card, 'figcaption'),
  )
}

function bookmark(card: Element): Content {
  const source = ['author', 'publisher'].map((part) => textIn(card, `.kg-bookmark-${part}`)).filter(Boolean)
  return described(
    card,
    textIn(card, '.kg-bookmark-title'),
    textIn(card, '.kg-bookmark-description'),
    source.join(' · '),
  )
}

function player(card: Element): Content {
  const src = one(card, 'video[src], audio[src], source')?.attribs.src
  return h(
    'figure',
    {},
    src && h('img', { src, alt: textIn(card, '.kg-audio-title') }),
    one(card, 'figcaption'),
  )
}

export const TIDY: Rule[] = [
  [
    '.kg-signup-card, .kg-bookmark-icon, .kg-bookmark-thumbnail, .kg-file-card-filesize, .kg-product-card-rating',
    () => [],
  ],
  ['.kg-video-card, .kg-audio-card', player],
]

export const CARDS: Rule[] = [
  ['.kg-bookmark-card', bookmark],
  [
    '.kg-file-card',
    (card) =>
      described(
        card,
        ...(['title', 'caption', 'filename']
          .map((part) => textIn(card, `.kg-file-card-${part}`))
          .filter(Boolean) as [string]),
      ),
  ],
  [
    '.kg-callout-card',
    (card) =>
      h('x-callout', {}, `${textIn(card, '.kg-callout-emoji')} `, contentOf(card, '.kg-callout-text')),
  ],
  [
    '.kg-toggle-card',
    (card) =>
      h(
        'x-callout',
        { fold: '-', title: textIn(card, '.kg-toggle-heading-text') },
        contentOf(card, '.kg-toggle-content'),
      ),
  ],
]
