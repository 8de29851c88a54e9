/** Takes a writer's comments out of a source before it is published, as location.ts does a photo's place. */

import { TextError } from '../text.js'
import { FrontMatter } from './front-matter.js'
import { matchesOutsideCode } from './outside-code.js'

/** HTML's, Obsidian's, Liquid's, Tera's, Hugo's and MDX's, and a link definition that is only there to hold text. */
const OPENER =
  /(?<!\\)(?:<!--|(?<!%)%%|\{%-?\s*comment\s*-?%\}|\{#(?=-?\s)|\{\{?-? ?\/\*(?![.,/])|(?<=^ {0,3})\[(?:\/\/|comment|_)\]: *(?:#|<>)(?=[ ("']))/gm
/** Every opener has one of these, which is far quicker to look for. */
const OPENER_PART = /<!--|%%|\{[%#]|\{-? ?\/\*|\]: *[#<]/
/** `%%` as a per cent sign or as an operator: "100%% sure", "5 %% 2". */
const LITERAL = /(?<=\d)%%(?!\p{L})|(?<=(?:\d|\b[a-z]|\)) )%%(?= (?:\d|[b-z]\b))/uy
const CLOSERS: [opener: RegExp, closer: RegExp][] = [
  [/^</, /--!?>/g],
  [/^%/, /%%/g],
  [/^\{%/, /\{%-?\s*endcomment\s*-?%\}/g],
  [/^\{#/, /#\}/g],
  [/^\{/, /\*\/ ?-?\}\}?/g],
  [/^\[/, /$/gm],
]
/** Where a summary ends, in Hugo, Zola, Hexo, Jekyll and Docusaurus. */
export const MORE_MARKER =
  /<!--\s*(?:more|truncate|break|excerpt|(?:end[-_ ]?(?:of[-_ ])?excerpt)|excerpt[-_ ]end|read[-_ ]?more)\s*-->/i
/** These hide no words. */
const MARKER = new RegExp(`^(?:<!--\\s*-->|${MORE_MARKER.source})$`, 'i')

export interface Uncommented {
  text: string
  /** The offset, in the given text, of a comment whose end cannot be told. The text is then not fit to publish. */
  unclear?: number
}

export function withoutComments(text: string, matter: FrontMatter): Uncommented {
  const { body, bodyStart, matterStart } = matter.split
  const kept = bodyWithoutComments(body)
  const top =
    text.slice(0, matterStart) +
    matterWithoutComments(matter) +
    text.slice(matterStart + matter.split.matter.length, bodyStart)
  return { text: top + kept.text, unclear: kept.unclear === undefined ? undefined : bodyStart + kept.unclear }
}

function bodyWithoutComments(body: string): Uncommented {
  if (!OPENER_PART.test(body)) return { text: body }
  const openersFrom = (start: number) =>
    matchesOutsideCode(body.slice(start), OPENER)
      .map((match) => ({ at: start + match.index, opener: match[0] }))
      .reverse()
  let [text, done] = ['', 0]
  let openers = openersFrom(0)
  for (let next = openers.pop(); next; next = openers.pop()) {
    const { at, opener } = next
    if (at < done) continue
    if (opener === '%%' && isLiteral(body, at)) {
      if (leavesOneOver(body, at)) return { text: body, unclear: at }
      continue
    }
    const closer = CLOSERS.find(([kind]) => kind.test(opener))?.[1] as RegExp
    closer.lastIndex = at + opener.length
    const isClosed = closer.test(body)
    const comment = body.slice(at, isClosed ? closer.lastIndex : undefined)
    const lineStart = body.lastIndexOf('\n', at) + 1
    const startsLine = /^[ \t>]*$/.test(body.slice(lineStart, at))
    if (!isClosed && (opener === '{#' || (opener === '%%' && /\S/.test(body.charAt(at - 1))))) continue
    // One that begins in a sentence and runs past its paragraph may as well be prose about comments.
    if (!isClosed || (!startsLine && /\n[ \t]*\n/.test(comment))) return { text: body, unclear: at }
    // Comments do not nest, so the rest of the outer one would be text.
    if (opener === '<!--' && comment.includes('<!--', 4)) return { text: body, unclear: at }
    if (MARKER.test(comment)) continue

    const end = at + comment.length
    const spaces = /^[ \t]*\n?/.exec(body.slice(end, end + 200))?.[0] ?? ''
    const endsLine = spaces.endsWith('\n') || end + spaces.length === body.length
    const ownsLines = startsLine && endsLine
    text += body.slice(done, ownsLines ? Math.max(done, lineStart) : at)
    // Spaces that are left over would break the line, or indent it.
    if (!startsLine && endsLine) text = text.slice(0, -200) + text.slice(-200).replace(/[ \t]+$/, '')
    done = startsLine ? end + spaces.length : end
    // A backtick in it has changed what looked like code after it.
    if (/`|~~~/.test(comment)) openers = openersFrom(done)
  }
  return { text: text + body.slice(done) }
}

function isLiteral(body: string, at: number): boolean {
  LITERAL.lastIndex = at
  return LITERAL.test(body)
}

/** Whether the rest of the paragraph has a `%%` with no partner, which may then be the end of a comment that began at `at`. */
function leavesOneOver(body: string, at: number): boolean {
  const rest = body.slice(at + 2, at + 2000).split(/\n[ \t]*\n/, 1)[0] ?? ''
  const marks = [...rest.matchAll(/%%/g)].filter(({ index }) => !isLiteral(body, at + 2 + index))
  return marks.length % 2 === 1
}

/** A `#` starts a comment if the fields are the same without the rest of its line. */
function matterWithoutComments({ split: { matter, format }, fields }: FrontMatter): string {
  if (!matter.includes('#')) return matter
  const fence = format === 'toml' ? '+++' : '---'
  const meaning = JSON.stringify([...fields])
  const meansTheSame = (lines: string[]) => {
    try {
      return JSON.stringify([...new FrontMatter(`${fence}\n${lines.join('')}${fence}\n`).fields]) === meaning
    } catch (error) {
      if (error instanceof TextError) return false
      throw error
    }
  }
  const lines = matter.split(/(?<=\n)/)
  for (const [i, line] of lines.entries()) {
    const shorter = [...line.matchAll(format === 'toml' ? /[ \t]*#/g : /(?:^|[ \t]+)#/g)]
      .slice(0, 20)
      .map(({ index }) => (index === 0 ? '' : `${line.slice(0, index)}\n`))
    lines[i] = shorter.find((candidate) => meansTheSame(lines.with(i, candidate))) ?? line
  }
  return lines.join('')
}
