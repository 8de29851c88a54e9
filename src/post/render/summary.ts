/** The summary of a post that gives none. */

import { extensionOf } from '../content-types.js'
import { LIMITS } from '../limits.js'
import { oneLine, shorten, unescapeHtml } from '../text.js'
import { plainText } from './body.js'
import { cardOf, withScheme } from './web-addresses.js'

/** A paragraph of text or, as in release notes, a list. */
const LEAD = /<(p|ul|ol)>(?!\s*(?:<a [^>]*>)?<img|\uE013)([\s\S]*?)<\/\1>/g
const RIGHT_TO_LEFT = /[\u0590-\u08ff]/
const LONE_LINK = /<p>\s*<a href="([^"]*)"[^>]*>(?:(?!<\/?a[ >]).){0,1000}<\/a>\s*<\/p>/g

function isCard(href: string): boolean {
  const address = withScheme(unescapeHtml(href))
  if (/^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(address))
    return cardOf(address.replace(/^\/\//, 'https://')) !== undefined
  return !/^(?:md|markdown|html?|)$/.test(extensionOf(address.replace(/[?#].*/, '')))
}

const withoutCards = (html: string) => html.replace(LONE_LINK, (all, href) => (isCard(href) ? '' : all))

function wordsOf(html: string, length: number): string {
  const parted = html
    .slice(0, length * 20)
    .replace(/<li>(?:\s|&nbsp;|<\/?p>|<(?:input|img) [^>]*>)*<\/li>/g, '')
    .replace(/<p>(?:\s|&nbsp;)*<\/p>/g, '')
    .replace(/<\/li>\s*<li>/g, ' · ')
  // Plain text has no <code>, so marks keep the ends of `--force` in their places among right-to-left words.
  const marked = RIGHT_TO_LEFT.test(parted) ? parted.replace(/<\/?(?:code|kbd)>/g, '\u200e') : parted
  return shorten(oneLine(plainText(marked.replace(/<sup><a .*?<\/sup>|<[^>]*$/g, ''))), length)
}

/** `intro` is all above `<!--more-->`. The words of a card count only in a post that has no others. */
export function summaryOf(html: string, intro: string): string {
  const given = intro && wordsOf(withoutCards(intro), LIMITS.summary)
  if (given) return given
  let ofCard = ''
  for (const [lead] of html.matchAll(LEAD)) {
    const words = wordsOf(lead, 200)
    if (words && withoutCards(lead) !== '') return words
    ofCard ||= words
  }
  return ofCard
}
