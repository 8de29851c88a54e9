/** What the rules for tags with text inside them share. */

import type { Rule, Span, Syntax, Tag } from '../../post/tags/tag-parser.js'

export const asWritten: Rule = ({ source }) => source
export const dropped: Rule = () => ''
export const withheld: Rule = () => ({ withheld: true })

/** How far in a block's text stands. */
export const marginOf = ({ inner = '' }: Tag): number =>
  (inner.match(/^[ \t]*(?=\S)/gm) ?? ['']).reduce((least, { length }) => Math.min(least, length), Infinity)

export const outdented = (text: string, by: number): string =>
  text.replace(/^[ \t]+/gm, (indent) => indent.slice(Math.max(by, 0)))

/** A block's converted text, without the indent that Markdown would take for code. */
export const bodyOf = (tag: Tag): string =>
  outdented(tag.content(), marginOf(tag))
    .replace(/^(?:[ \t]*\n)+/, '')
    .trimEnd()

export const paragraphs = (...parts: (string | undefined)[]) => ({
  block: parts.filter(Boolean).join('\n\n'),
})

export const quoted = (text: string): string => text.replace(/^.*/gm, (line) => (line ? `> ${line}` : '>'))

/** Tabs follow each other, each below its label. */
export const tab = (label: string | undefined, tag: Tag) => paragraphs(label && `**${label}**`, bodyOf(tag))

/** The mark that closes what opens at `from`. `marks` finds both kinds, and has a group for the closing one. */
export function balancing(text: string, from: number, marks: RegExp): Span | undefined {
  let depth = 0
  for (const { 0: mark, 1: closes, index } of text.slice(from).matchAll(marks)) {
    depth += closes ? -1 : 1
    if (depth === 0) return { start: from + index, end: from + index + mark.length }
  }
  return undefined
}

/** The HTML elements whose attributes pass a test. */
export const elementsWith = (isWanted: (attributes: string) => boolean): Syntax => ({
  pattern: /<([a-z]+)(\s[^<>]*)>/dg,
  findEnd: (text, { 1: name, 2: attributes = '', index }) =>
    isWanted(attributes) ? balancing(text, index, new RegExp(`<(/)?${name}(?:\\s[^<>]*)?>`, 'g')) : undefined,
})

export const hasAttribute = (attributes: string, name: string): boolean =>
  attributes
    .replace(/"[^"]*"|'[^']*'/g, '')
    .split(/[\s=/]/)
    .includes(name)

/** A line that begins with `marker`, and all that is indented below it, as Python-Markdown has its blocks. */
export const indentedBelow = (marker: RegExp, becomes: Rule): Syntax => ({
  pattern: new RegExp(
    String.raw`(?=${marker.source})(?<=^(?<indent>[ \t]*))(?<args>.*)(?<inner>(?:\n(?:[ \t]*\n)*\k<indent>(?: {4}|\t).*)*)`,
    'dgm',
  ),
  nests: true,
  becomes,
})
