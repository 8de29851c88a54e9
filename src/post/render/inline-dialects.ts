/*
 * What Obsidian, Typora, Notion and the site generators add to a sentence, and where GitHub's rules spoil prose.
 * The studio's page reads with these too, so this file imports nothing of Node's.
 */

import type { Lexer, MarkedExtension, Token, Tokens } from 'marked'

/** `before` is the character in front, unless that ends the same kind of token. A token that has `shownBefore` was text to Waggle 0.2, which made anchors of it. */
type Read = (found: RegExpExecArray, lexer: Lexer, before: string) => Partial<Tokens.Generic> | undefined

export function inline(name: string, start: RegExp, pattern: RegExp, read: Read): MarkedExtension {
  return {
    extensions: [
      {
        name,
        level: 'inline',
        start: (source) => source.search(start),
        tokenizer(source, tokens) {
          const found = pattern.exec(source)
          const token =
            found &&
            read(found, this.lexer, (tokens.at(-1)?.type === name ? '' : tokens.at(-1)?.raw.slice(-1)) ?? '')
          return token ? { type: name, raw: found[0], ...token } : undefined
        },
        renderer({ tokens = [], tag }) {
          const html = this.parser.parseInline(tokens)
          return tag ? `<${tag}>${html}</${tag}>` : html
        },
      },
    ],
  }
}

export const text = (raw: string): Token => ({ type: 'text', raw, text: raw, escaped: false })

const SIZE = /^(\d+%?)?(?:x(\d+%?)?)?$/

/** `300`, `300x200` or `x200`. */
function sizeIn(written = ''): ImageSize | undefined {
  const [, width, height] = SIZE.exec(written.trim()) ?? []
  return width || height ? { width, height } : undefined
}

export interface ImageSize {
  width?: string
  height?: string
  /** Further attributes, for the sanitiser to make sense of. */
  style?: string
  class?: string
}

export const wikiLinks = (hrefOf: (path: string, heading?: string) => string) =>
  inline(
    'wiki',
    /!?\[\[/,
    /^(!?)\[\[(?![\s[]|[\d,\s.-]{1,5}\]|\d+(?:, ?\d+)+\])([^[\]\n]{1,300})\]\](?![([])/,
    ([, embed, inner = ''], { state }) => {
      const [target = '', ...rest] = inner.split(/\\?\|/).map((part) => part.trim())
      const [path = '', ...headings] = target.split('#')
      const heading = headings.at(-1)?.replace(/^\^.*/, '')
      const href = hrefOf(path, heading)
      if (embed && /\.(?!md$)[a-z][a-z\d]{1,4}$/i.test(path)) {
        const alt = rest.find((part) => !sizeIn(part)) ?? ''
        return {
          type: 'image',
          href: hrefOf(path),
          text: alt,
          tokens: [text(alt)],
          size: sizeIn(rest.at(-1)),
        }
      }
      const label = rest.join('|') || [path.replace(/\.md$/i, ''), heading].filter(Boolean).join(' › ')
      if (state.inLink || label === '') return undefined
      return { type: 'link', href, text: label, tokens: [text(label)], shownBefore: true, isEmbed: !!embed }
    },
  )

/** A path with spaces, `=200x100`, `|200` in the description, and attributes in braces as kramdown and Pandoc have them. */
const LOOSE =
  /^(!?)\[([^[\]\n]{0,500})\]\((?:<([^<>\n]+)>|((?:[^()\n<>"]|\([^()\n]*\)){1,600}?))(?: +=(\d*%?x\d*%?))?(?: +"([^"\n]*)")?(?: +=(\d*%?x\d*%?))?\)(?:\{(:[^{}\n]*|\s*(?:[.#]\w|\w+=)[^{}\n]*)\})?/

const looseLinks = inline('loose', /!?\[/, LOOSE, (found, lexer) => {
  const [, bang, label = '', quoted, bare = '', sizeBefore, title, sizeAfter, braces] = found
  const href = (quoted ?? bare).trim().replace(/\\([ _()*[\]])/g, '$1')
  const hasSpace = !quoted && /\s/.test(href)
  const [, alt = label, piped] = (bang && /^(.*?)\\?\| ?(\d+(?:x\d+)?)$/.exec(label)) || []
  const size = sizeIn(sizeBefore ?? sizeAfter ?? piped)
  if (hasSpace ? !/\.[a-z][a-z\d]{1,4}(?:#.*)?$/i.test(href) : !size && !braces) return undefined
  const named = (name: string) =>
    new RegExp(`\\b${name}=(?:"([^"]*)"|'([^']*)'|([^\\s"']+))`)
      .exec(braces ?? '')
      ?.slice(1)
      .find(Boolean)
  if (bang) {
    const classes = braces?.match(/(?<=(?:^|[\s:])\.)[\w-]+/g)?.join(' ')
    const attributes = {
      width: named('width'),
      height: named('height'),
      style: named('style'),
      class: classes ?? named('class'),
    }
    return { type: 'image', href, title, text: alt, tokens: [text(alt)], size: { ...attributes, ...size } }
  }
  if (lexer.state.inLink) return undefined
  lexer.state.inLink = true
  const tokens = lexer.inlineTokens(label)
  lexer.state.inLink = false
  return { type: 'link', href, title, text: label, tokens }
})

const highlights = inline(
  'highlight',
  /==/,
  /^==(?![\s=>])([^\n]{1,1000}?)(?<![\s=<])==(?![=a-zA-Z\d])/,
  ([, inner = ''], lexer, before) =>
    /[=a-zA-Z\d)\]]/.test(before) ? undefined : { tag: 'mark', tokens: lexer.inlineTokens(inner) },
)

/** One tilde is "about" or a range. */
const loneTildes = inline('tilde', /~/, /^~(?!~)/, ([raw]) => ({ tokens: [text(raw)] }))

/** Chinese and Japanese put no space after a URL. Their letters may be part of a path, and never of a host. */
const CJK_URL =
  /^(?:https?:\/\/|www\.)(?:[\w.:-]+(?=[\u2e80-\u9fff\uac00-\ud7af])|[^\s<\u2018-\u201f\u2026\u3000-\u3004\u3008-\u301f\uff01-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uff65]+(?=[\u2018-\u201f\u2026\u3001-\u3004\u3008-\u301f\uff01-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uff65]))/
const cjkUrls = inline('cjkUrl', /https?:\/\/|www\./, CJK_URL, ([url], lexer) =>
  lexer.state.inLink ? undefined : { tokens: lexer.inlineTokens(url) },
)

/** A text with these letters has emphasis by their rules. */
export const CJK = /[\u2e80-\u9fff\uac00-\ud7af\uff00-\uffef]/

/** Each with what a text must have to need it. */
export const BY_SIGN: [RegExp, MarkedExtension][] = [
  [
    /\]\([^()\n" ]{0,600} (?:[^()\n"]|\(\d+\)){1,600}\)|\)\{[:.#\s\w]|" =\d*%?x|\| ?\d+(?:x\d+)?\]\(/,
    looseLinks,
  ],
  [/(?<![=\w])==[^\s=]/, highlights],
  [/(?<!~)~(?!~)/, loneTildes],
  [/(?::\/\/|www\.)[^\s<]{1,500}?[\u2018-\u201f\u2026\u2e80-\u9fff\uac00-\ud7af\uff01-\uff65]/, cjkUrls],
]

// Chinese and Japanese have no spaces, so a line end between two of their characters is none. Korean has them.

const WIDE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Bopomofo}\u3000-\u30ff\uff01-\uff9f\uffe0-\uffe6]`
/** Punctuation that other scripts share, a variant's selector, a footnote's number and the tags of marks. */
const PASSED = String.raw`(?:[“”‘’…‥—―·]|\p{VS}|<sup><a [^<>]*>\d+</a></sup>|</?(?:a|em|strong|b|i|u|s|del|ins|mark|small|sub|sup|code|kbd|span|ruby|rt|rp)(?: [^<>]*)?>){0,12}`
const BEFORE = new RegExp(`(?<=${WIDE}${PASSED})`, 'uy')
const AFTER = new RegExp(PASSED + WIDE, 'uy')
const LINE_END = / {0,8}\n[ \t]*/g
const OUTSIDE_CODE = new RegExp(`<pre[ >][^]*?</pre>|<[^<>]*>|${LINE_END.source}`, 'g')

function isJoint(html: string, at: number, length: number): boolean {
  BEFORE.lastIndex = at
  AFTER.lastIndex = at + length
  return BEFORE.test(html) && AFTER.test(html)
}

export const withoutCjkBreaks = <Html extends string>(html: Html): Html =>
  CJK.test(html)
    ? (html.replace(OUTSIDE_CODE, (found, at) =>
        found[0] !== '<' && isJoint(html, at, found.length) ? '' : found,
      ) as Html)
    : html

/** Where they are in a text that has no tags. */
export const cjkBreaksIn = (text: string): { from: number; to: number }[] =>
  [...text.matchAll(LINE_END)]
    .filter(({ 0: found, index }) => isJoint(text, index, found.length))
    .map(({ 0: found, index }) => ({ from: index, to: index + found.length }))
