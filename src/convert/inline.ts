/*
 * The text of a paragraph, first as a flat list of runs, each with the marks that it has, and then nested again in the
 * plainest way. So neighbours with one mark join, spaces move outside of it, and it no longer matters whether a tag or
 * a style asked for it, or how the source nested them.
 */

import { type ChildNode, type Element, Text } from 'domhandler'
import { h, styleOf } from './rules/dom.js'

/** By the tag that says it. The value is a link's address and title, or an abbreviation's meaning. */
export type Marks = ReadonlyMap<string, Record<string, string | undefined>>

export interface Run {
  content: string | Element
  marks: Marks
}

const TAGS: Record<string, string> = {
  ...{ b: 'strong', strong: 'strong', i: 'em', em: 'em', cite: 'em', dfn: 'em', var: 'em' },
  ...{ s: 'del', strike: 'del', del: 'del', code: 'code', tt: 'code', samp: 'code' },
  ...Object.fromEntries(['kbd', 'sub', 'sup', 'mark', 'u', 'q'].map((name) => [name, name])),
}

const STYLES: [mark: string, property: string, on: RegExp, off?: RegExp][] = [
  ['strong', 'font', /\bbold\b/],
  ['strong', 'font-weight', /^(?:bold|[6-9]00)/, /^(?:normal|[1-4]00)/],
  ['em', 'font-style', /^(?:italic|oblique)/, /^normal/],
  ['del', 'text-decoration', /line-through/],
  ['u', 'text-decoration', /underline/],
  ['sup', 'vertical-align', /^super/],
  ['sub', 'vertical-align', /^sub/],
]

/** The marks inside an element, given those around it. */
export function marksIn(element: Element, around: Marks): Marks {
  const { name, attribs } = element
  const tag = Object.hasOwn(TAGS, name) ? TAGS[name] : undefined
  if (!tag && !attribs.style && !attribs.href && !attribs.title) return around
  const marks = new Map(around)
  if (tag) marks.set(tag, {})
  if (name === 'a' && attribs.href)
    marks.set('a', { href: attribs.href, title: attribs.title?.trim() || undefined })
  if (/^(?:abbr|acronym)$/.test(name) && attribs.title) marks.set('abbr', { title: attribs.title })
  for (const [mark, property, on, off] of attribs.style ? STYLES : []) {
    const value = styleOf(element, property) ?? ''
    if (on.test(value)) marks.set(mark, {})
    else if (off?.test(value)) marks.delete(mark)
  }
  if (marks.has('a')) marks.delete('u')
  return marks
}

export const without = (marks: Marks, ...names: string[]): Marks =>
  new Map([...marks].filter(([name]) => !names.includes(name)))

const shares = (run: Run | undefined, name: string, marks: Marks) =>
  run?.marks.has(name) && run.marks.get(name)?.href === marks.get(name)?.href

const isBreak = ({ content }: Run) => typeof content !== 'string' && content.name === 'br'
const isGap = (run: Run) =>
  isBreak(run) || (typeof run.content === 'string' && /^[\s\u200b]*$/.test(run.content))

function nest(runs: Run[]): ChildNode[] {
  const nodes: ChildNode[] = []
  for (let at = 0; at < runs.length; ) {
    const { content, marks } = runs[at] as Run
    const endOf = (name: string) => {
      let end = at
      while (shares(runs[end], name, marks)) end++
      // Code holds no other mark in Markdown.
      const inner = name === 'code' ? runs.slice(at, end).findIndex((run) => run.marks.size > 1) : -1
      return inner < 0 ? end : at + inner
    }
    const [longest] = [...marks.keys()]
      .map((name) => ({ name, end: endOf(name) }))
      .sort((a, b) => b.end - a.end)
    if (longest) {
      const inside = runs
        .slice(at, longest.end)
        .map((run) => ({ ...run, marks: without(run.marks, longest.name) }))
      nodes.push(h(longest.name, marks.get(longest.name) ?? {}, nest(inside)))
    } else if (typeof content !== 'string') nodes.push(content)
    else if (nodes.at(-1) instanceof Text) (nodes.at(-1) as Text).data += content
    else nodes.push(new Text(content))
    at = longest?.end ?? at + 1
  }
  return nodes
}

/** Two line breaks in a row end a paragraph. */
export function paragraphsOf(given: Run[]): Element[] {
  const runs = given.flatMap(({ content, marks }): Run[] =>
    typeof content === 'string'
      ? (/^(\s*)(.*\S)?(\s*)$/s.exec(content.replace(/[ \t\r\n\f]+/g, ' ')) ?? [])
          .slice(1)
          .flatMap((part) => (part ? { content: part, marks } : []))
      : [
          {
            content,
            marks:
              content.name === 'br'
                ? without(marks, 'code')
                : without(
                    marks,
                    ...[...marks.keys()].filter((name) => name !== 'a' || content.name !== 'img'),
                  ),
          },
        ],
  )
  const paragraphs: Run[][] = []
  let gap: Run[] = []
  for (const run of runs) {
    if (isGap(run)) {
      gap.push(run)
      continue
    }
    const [last, breaks] = [paragraphs.at(-1), gap.filter(isBreak)]
    const [between] = breaks.length > 0 ? breaks : gap.filter(({ content }) => /\s/.test(content as string))
    if (!last || breaks.length > 1) paragraphs.push([run])
    else if (between) {
      const marks = new Map(
        [...between.marks].filter(
          ([name]) => shares(run, name, between.marks) && shares(last.at(-1), name, between.marks),
        ),
      )
      last.push({ content: isBreak(between) ? between.content : ' ', marks }, run)
    } else last.push(run)
    gap = []
  }
  return paragraphs.map((each) => h('p', {}, nest(each)))
}
