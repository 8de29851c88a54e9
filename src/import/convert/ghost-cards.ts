import { destination, linkText } from '../../post/render/template-tags.js'
import { oneLine } from '../../post/text.js'

/** What we use of the DOM that turndown hands to its rules. */
interface Element {
  nodeName: string
  outerHTML: string
  innerHTML: string
  textContent: string
  children: ArrayLike<Element>
  getAttribute(name: string): string | null
  querySelector(selector: string): Element | null
  querySelectorAll(selector: string): ArrayLike<Element>
}

type Card = (node: Element, convert: (html: string) => string) => string

const textIn = (node: Element, selector: string) => oneLine(node.querySelector(selector)?.textContent ?? '')

function linkIn(node: Element, label: string): string {
  const href = node.querySelector('a[href]')?.getAttribute('href')
  return href ? `[${linkText(label || href)}](${destination(href)})` : ''
}

const captionIn: Card = (node, convert) => {
  const caption = convert(node.querySelector('figcaption')?.innerHTML ?? '').trim()
  return caption && `\n\n*${caption}*`
}

const player: Card = (node, convert) => {
  const source = node.querySelector('video[src], audio[src], source')?.getAttribute('src')
  return source
    ? `![${linkText(textIn(node, '.kg-audio-title'))}](${destination(source)})${captionIn(node, convert)}`
    : ''
}

const quoted = (head: string, text: string) => `${head}\n${text}`.replace(/^/gm, '> ')

/** Ghost's cards, without their icons, buttons and players' controls. */
const CARDS: Record<string, Card> = {
  bookmark: (node, convert) => linkIn(node, textIn(node, '.kg-bookmark-title')) + captionIn(node, convert),
  file: (node) => linkIn(node, textIn(node, '.kg-file-card-title') || textIn(node, '.kg-file-card-filename')),
  button: (node) => linkIn(node, textIn(node, 'a')),
  callout: (node, convert) =>
    quoted(
      '[!NOTE]',
      `${textIn(node, '.kg-callout-emoji')} ${convert(node.querySelector('.kg-callout-text')?.innerHTML ?? '')}`.trim(),
    ),
  toggle: (node, convert) =>
    quoted(
      `[!NOTE]- ${textIn(node, '.kg-toggle-heading-text')}`,
      convert(node.querySelector('.kg-toggle-content')?.innerHTML ?? ''),
    ),
  video: player,
  audio: player,
  signup: () => '',
}

export function cardOf(node: Element): Card | undefined {
  const name = /(?:^| )kg-([a-z]+)-card(?: |$)/.exec(node.getAttribute('class') ?? '')?.[1] ?? ''
  return Object.hasOwn(CARDS, name) ? CARDS[name] : undefined
}
