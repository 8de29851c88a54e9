/** A block's text as the letters that readers see, each with its marks. marked reads it, as it does for the page. */

import { Lexer, Marked, type MarkedExtension, type Token, type Tokens } from 'marked'
import cjkFriendly from 'marked-cjk-friendly'
import { decodeEntities } from '#post/libraries/page-entities'
import { INLINE_MATH } from '../../../post/extensions.js'
import { BY_SIGN, CJK, wikiLinks } from '../../../post/render/inline-dialects.js'

export interface Mark {
  /** The name of its HTML element. An address that is a link by itself is a `url`, and has no signs. */
  kind: string
  open: string
  close: string
  href?: string
}

export interface Picture {
  href: string
  alt: string
  caption: string
}

/** One letter, or one thing that is taken whole. Plain ones come in runs until they are to be edited. */
export interface Letter {
  /** `soft` is a line end that readers see as a space. `source`, such as a formula, is shown as it is written. */
  kind: 'plain' | 'source' | 'escape' | 'soft' | 'break' | 'picture' | 'note' | 'wiki' | 'whole'
  raw: string
  shown: string
  marks: Mark[]
  /** Its place in the text that it was read from. */
  at: number
  picture?: Picture
}

/** What a text's meaning depends on, from elsewhere in the post. */
export interface Context {
  links: Record<string, { href: string; title?: string }>
  notes: ReadonlySet<string>
  /** Whether it has Chinese, Japanese or Korean, which changes the rules of emphasis for all of it. */
  isCjk: boolean
}

export const NOTE_CALL = /\[\^([^\]\n]+)\]/g
const PAIRED = /^<(strong|b|em|i|del|s|code|mark|sup|sub|u|ins|kbd|small|a)(?: [^<>]*)?>$/i
const SAME_AS: Record<string, string> = { b: 'strong', i: 'em', s: 'del', highlight: 'mark' }
const SIGNS: Record<string, number> = { strong: 2, em: 1, del: 2, highlight: 2 }

let notes: Context['notes'] = new Set()
const COMMON: MarkedExtension[] = [
  wikiLinks((path) => path),
  {
    extensions: [
      INLINE_MATH,
      {
        name: 'comment',
        level: 'inline',
        start: (source) => source.indexOf('%%'),
        tokenizer(source) {
          const [raw] = /^%%[^%]+%%/.exec(source) ?? []
          return raw ? { type: 'comment', raw } : undefined
        },
      },
      {
        name: 'note',
        level: 'inline',
        tokenizer(source) {
          const [raw, label = ''] = /^\[\^([^\]\n]+)\]/.exec(source) ?? []
          return raw && notes.has(label) ? { type: 'note', raw, label } : undefined
        },
      },
    ],
  },
]
const DIALECTS: typeof BY_SIGN = [...BY_SIGN, [CJK, cjkFriendly()]]
const readers = new Map<string, Marked>()

/** With only those dialects that the text could use, as on the page. */
function lexerFor(text: string, { isCjk }: Context): Lexer {
  const wanted = DIALECTS.map(([sign]) => sign.test(text) || (sign === CJK && isCjk))
  const dialects = DIALECTS.filter((_, i) => wanted[i]).map(([, dialect]) => dialect)
  const reader = readers.get(wanted.join()) ?? new Marked(...dialects, ...COMMON)
  readers.set(wanted.join(), reader)
  return new Lexer(reader.defaults)
}

export const letter = (
  raw: string,
  marks: Mark[] = [],
  kind: Letter['kind'] = 'plain',
  shown = raw,
): Letter => ({
  kind,
  raw,
  shown,
  marks,
  at: -1,
})

export const isSpace = (each?: Letter): boolean => each?.kind === 'soft' || /^[ \t]$/.test(each?.raw ?? '')
export const markIn = (each: Letter | undefined, kind: string) =>
  each?.marks.find((mark) => mark.kind === kind)

const attributeOf = (tag: string, name: string) =>
  decodeEntities(new RegExp(`\\s${name}=(["'])(.*?)\\1`, 'i').exec(tag)?.[2] ?? '')
const unescaped = (text = '') => decodeEntities(text.replace(/\\([!-/:-@[-`{-~])/g, '$1'))

class Reader {
  readonly runs: Letter[] = []
  private at = 0

  constructor(private readonly text: string) {}

  /** marked has taken the backslashes from a link's brackets and a cell's bars, so a token may be longer in the text. */
  private endOf(raw: string): number {
    if (this.text.startsWith(raw, this.at)) return this.at + raw.length
    let end = this.at
    for (let i = 0; i < raw.length; i++) end += this.text[end] === '\\' && raw[i] !== '\\' ? 2 : 1
    return end
  }

  private take(raw: string): string {
    return this.takeTo(this.endOf(raw))
  }

  private takeTo(end: number): string {
    const taken = this.text.slice(this.at, end)
    this.at = end
    return taken
  }

  private add(kind: Letter['kind'], raw: string, shown: string, marks: Mark[], picture?: Picture): void {
    const { at } = this
    this.runs.push({ kind, raw: this.take(raw), shown, marks, at, picture })
  }

  private words(raw: string, marks: Mark[], kind: Letter['kind'] = 'plain', hasEntities = kind === 'plain') {
    const isAsWritten = this.text.startsWith(raw, this.at)
    for (const part of raw.split(isAsWritten ? /(\n|&#?\w+;)/ : /([\n[\]|]|&#?\w+;)/)) {
      const shown = hasEntities && /^&.*;$/.test(part) ? decodeEntities(part) : part
      if (part === '\n') this.add('soft', part, ' ', marks)
      else if (part) {
        const isEscaped = shown !== part || !this.text.startsWith(part, this.at)
        this.add(isEscaped ? 'escape' : kind, part, shown, marks)
      }
    }
  }

  private span(kind: string, raw: string, open: number, within: (mark: Mark) => void, href?: string): void {
    const end = this.endOf(raw)
    const mark = { kind: SAME_AS[kind] ?? kind, open: this.take(raw.slice(0, open)), close: '', href }
    within(mark)
    mark.close = this.takeTo(end)
  }

  private link({ raw, href, text, tokens }: Tokens.Link, marks: Mark[]): void {
    if (raw.startsWith('[[') && raw.endsWith(']]')) this.add('wiki', raw, text, marks)
    else if (text.trim() === '') this.words(raw, marks, 'source')
    else if (raw.startsWith('[')) this.span('a', raw, 1, (mark) => this.read(tokens, [...marks, mark]), href)
    else if (raw.startsWith('<')) this.span('a', raw, 1, (mark) => this.words(text, [...marks, mark]), href)
    else this.words(raw, [...marks, { kind: 'url', open: '', close: '', href }])
  }

  /** Returns how many of the tokens `after` it has taken too. */
  private html(raw: string, after: Token[], marks: Mark[]): number {
    const name = PAIRED.exec(raw)?.[1]?.toLowerCase()
    const end = name ? after.findIndex((each) => each.raw.toLowerCase() === `</${name}>`) : -1
    if (name && end > 0) {
      const whole = raw + after.slice(0, end + 1).reduce((text, each) => text + each.raw, '')
      const within = (mark: Mark) => this.read(after.slice(0, end), [...marks, mark])
      this.span(name, whole, raw.length, within, name === 'a' ? attributeOf(raw, 'href') : undefined)
      return end + 1
    }
    const [href, alt = '', caption = ''] = ['src', 'alt', 'title'].map((each) => attributeOf(raw, each))
    if (/^<br ?\/?>$/i.test(raw)) this.add('break', raw, '', marks)
    else if (/^<img\s/i.test(raw) && href) this.add('picture', raw, '', marks, { href, alt, caption })
    else this.words(raw, marks, 'source')
    return 0
  }

  read(tokens: Token[], marks: Mark[]): void {
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i] as Tokens.Generic
      const { type, raw, tokens: inner = [] } = token
      const signs = SIGNS[type]
      if (signs) this.span(type, raw, signs, (mark) => this.read(inner, [...marks, mark]))
      else if (type === 'codespan') {
        const open = (raw.length - token.text.length) / 2
        const within = (mark: Mark) => this.words(raw.slice(open, -open), [...marks, mark], 'plain', false)
        this.span('code', raw, open, within)
      } else if (type === 'link') this.link(token as Tokens.Link, marks)
      else if (type === 'html') i += this.html(raw, tokens.slice(i + 1), marks)
      else if (type === 'image') {
        const picture = {
          href: token.href,
          alt: unescaped(token.text),
          caption: decodeEntities(token.title ?? ''),
        }
        this.add('picture', raw, '', marks, picture)
      } else if (type === 'escape') this.add('escape', raw, raw.slice(1), marks)
      else if (type === 'br') this.add('break', raw, '', marks)
      else if (type === 'note') this.add('note', raw, token.label, marks)
      else if (type === 'cjkUrl') this.read(inner, marks)
      else this.words(raw, marks, type === 'math' || type === 'comment' ? 'source' : 'plain')
    }
  }
}

export function readRuns(text: string, context: Context, isCell = false): Letter[] {
  // A last line that is empty has a filler in the file.
  const isFilled = text.endsWith('\n')
  const whole = isFilled ? `${text}&nbsp;` : text
  const [lexer, reader] = [lexerFor(whole, context), new Reader(whole)]
  lexer.tokens.links = context.links
  notes = context.notes
  reader.read(lexer.inlineTokens(isCell ? whole.replaceAll('\\|', '|') : whole), [])
  return isFilled ? reader.runs.slice(0, -1) : reader.runs
}

export const intoLetters = (runs: Letter[]): Letter[] =>
  runs.flatMap((run) => {
    if (run.kind !== 'plain' && run.kind !== 'source') return run
    let { at } = run
    return [...run.raw].map((raw) => {
      at += raw.length
      return { kind: run.kind, raw, shown: raw, marks: run.marks, at: at - raw.length }
    })
  })

/** Whether there are pictures, and nothing else. */
export const arePictures = (letters: Letter[]): boolean =>
  letters.some(({ kind }) => kind === 'picture') &&
  letters.every(({ kind, shown }) => kind === 'picture' || (kind !== 'break' && shown.trim() === ''))

const inBrackets = (text: string) => text.replace(/[[\]\\*_`<&$~=]/g, '\\$&')
const asTarget = (href: string) =>
  href.replace(/[\s<>\\"()|`]/g, (sign) =>
    /[()]/.test(sign) ? `%${sign.charCodeAt(0).toString(16)}` : encodeURIComponent(sign),
  )

export const linkTo = (href: string): Mark => ({ kind: 'a', open: '[', close: `](${asTarget(href)})`, href })

export function pictureLetter(picture: Picture, marks: Mark[] = []): Letter {
  const { href, alt, caption } = picture
  const title = caption.replace(/&(?=#?\w+;)|["\\|`]/g, (sign) =>
    sign === '"' ? '\\"' : `&#${sign.charCodeAt(0)};`,
  )
  const raw = `![${inBrackets(alt).replaceAll('|', '&#124;')}](${asTarget(href)}${title && ` "${title}"`})`
  return { ...letter(raw, marks, 'picture', ''), picture }
}

export const shownIn = (letters: Letter[]): string => letters.map(({ shown }) => shown).join('')
