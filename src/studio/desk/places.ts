/** Where in a post a problem is: at some words of its text, or at one of its details. */

import { unlessFaulty } from '../../base/errors.js'
import { decodeLink } from '../../post/links.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { oneLine } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import { fieldFor, type PostFields } from './document.js'

export interface Place {
  /** Of a place in the text box: where in the file's text `written` begins. */
  at?: number
  written?: string
  thing?: 'link' | 'picture'
  /** The address inside `written`, as it is spelled there. */
  href?: string
  /** Of a place in the head, which the text box does not show. Details may have a `field` for it. */
  key?: string
  field?: keyof PostFields
}

/** `[[a]]`, `[words](a)`, `<img src="a">` and `[1]: a`. One group has the address. */
const LINK = new RegExp(
  [
    /!?\[\[([^\]|\n]{1,600})(?:\|[^\]\n]{0,600})?\]\]/,
    /!?\[(?:[^[\]\n]|\[[^[\]\n]{0,600}\]){0,2000}\]\( ?(?:<([^>\n]{1,2000})>|((?:[^()\n"]|\([^()\n]{0,200}\)){1,2000}?))(?: "[^\n]{0,600}?")? ?\)/,
    /<(?:a|img|video|audio|source)\b[^<>\n]{0,600}?\b(?:href|src)=["']([^"'\n]{1,2000})["'][^<>\n]{0,600}>/,
    /^ {0,3}\[[^\]\n]{1,200}\]: *<?([^\s>]{1,2000})>?/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
)

/** Faults that may be about a detail which the file does not have yet. */
const FIELDS: Partial<Record<Problem['kind'], keyof PostFields>> = {
  slugTaken: 'slug',
  reservedSlug: 'slug',
  copy: 'title',
}

/** A problem quotes a long passage cut short, and on one line. */
const uncut = (quoted: string) => quoted.replace(/…$/, '')

/** How to tell the address that a problem is about. */
function addressTest(problem: Problem): ((href: string) => boolean) | undefined {
  switch (problem.kind) {
    case 'brokenLink':
    case 'linkToHeld':
    case 'namesakes':
    case 'foundElsewhere': {
      const { written } = problem.values
      // A link to a note is reported with the ending that it is read with.
      const forms = [written, written.replace(/\.md(?=#|$)/, '')]
      return (href) => (written.endsWith('…') ? href.startsWith(uncut(written)) : forms.includes(href))
    }
    case 'notAPicture':
    case 'largePhoto':
    case 'attachmentTooLarge':
    case 'pointer':
    case 'pictureBroken':
    case 'pictureMishap':
    case 'attachmentGone':
      return (href) => href.split('/').at(-1) === problem.values.name.split('/').at(-1)
    default:
      return undefined
  }
}

function linksIn(text: string, start: number): Place[] {
  return [...text.matchAll(LINK)].flatMap(({ 0: written, index, ...groups }) => {
    const href = [groups[1], groups[2], groups[3], groups[4], groups[5]].find(Boolean)
    const thing = /^(?:!|<img)/.test(written) ? 'picture' : 'link'
    // A picture may be the words of a link.
    const inner = written.startsWith('[!') ? linksIn(written.slice(1), start + index + 1) : []
    return [...inner, { at: start + index, written, thing, href }]
  })
}

function wordsOn(line: string, problem: Problem): string {
  const quoted = problem.values && 'written' in problem.values ? uncut(problem.values.written) : ''
  if (problem.kind === 'unclearPercents' && line.includes('%%')) return '%%'
  return quoted && line.includes(quoted) ? quoted : line.trim()
}

function outline(text: string) {
  const bodyStart = unlessFaulty(() => new FrontMatter(text).split.bodyStart) ?? 0
  const links = linksIn(text.slice(bodyStart), bodyStart).map((place) => ({
    place,
    to: oneLine(decodeLink(place.href ?? '')),
  }))
  return { text, bodyStart, lines: text.split('\n'), links }
}

/** An imported post may have hundreds of problems, and is gone through once for all of them. */
let latest: ReturnType<typeof outline> | undefined

export function placeOf(problem: Problem, text: string): Place {
  if (latest?.text !== text) latest = outline(text)
  const { bodyStart, lines, links } = latest
  const line = problem.line && lines[problem.line - 1]
  const start = lines.slice(0, (problem.line ?? 1) - 1).reduce((sum, each) => sum + each.length + 1, 0)
  const key = line && start < bodyStart ? keyAt(lines, problem.line as number) : undefined
  const field = FIELDS[problem.kind] ?? (key === undefined ? undefined : fieldFor(key))

  const isAsked = field === 'cover' ? undefined : addressTest(problem)
  const asked = links.filter(({ to }) => isAsked?.(to)).map(({ place }) => place)
  const link = asked.find(({ at = 0 }) => at >= start) ?? asked[0]
  if (link) return link
  if (!line || start < bodyStart) return { key, field }
  const written = wordsOn(line, problem)
  return { at: start + line.indexOf(written), written }
}

/** The key that a line of the head belongs to. An item of a list belongs to the key above it. */
function keyAt(lines: string[], line: number): string | undefined {
  const keys = lines
    .slice(0, line)
    .flatMap((each) => /^["']?([^\s"'#:=-][^"':=]*?)["']?\s*[:=]/.exec(each)?.[1] ?? [])
  return keys.at(-1)?.toLowerCase()
}
