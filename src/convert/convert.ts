/*
 * HTML to our Markdown, for imports and pastes. Rules turn the source into a plain tree of what it showed. Each block of
 * that is written, rendered as a post would be, and compared with the tree. So no rule has to know which signs our
 * dialect gives a meaning: a form that comes out wrong gives way to the next.
 */

import { type Element, isText, type ParentNode } from 'domhandler'
import { findComments } from '../post/find-comments.js'
import { LIMITS } from '../post/limits.js'
import { footnotePrefix, renderMarkdown } from '../post/render/markdown.js'
import { tooDeep } from '../post/render/sanitize.js'
import { escapeHtml, shorten, TextError } from '../post/text.js'
import type { Problem } from '../problems/problem.js'
import { Blocks } from './blocks.js'
import { isSame, missingFrom, type Outline, outlineOf } from './outline.js'
import { ADDRESSES } from './rules/addresses.js'
import { CODE, FORMULAS } from './rules/code.js'
import { DOCUMENTS } from './rules/documents.js'
import { all, apply, type Context, h, one, parseHtml, type Rule, wordsIn } from './rules/dom.js'
import { EMBEDS } from './rules/embeds.js'
import { gatherFootnotes, keepTargets } from './rules/footnotes.js'
import { UNSEEN } from './rules/unseen.js'
import { FORMS, type Form, Writer } from './write.js'

export interface ConvertOptions {
  /** For what a platform adds to its posts and no reader would miss, such as icons and buttons to subscribe. */
  tidy?: Rule[]
  /** For its own blocks. A word, link or picture that these lose is reported. */
  cards?: Rule[]
  /** A line end is a line break. */
  keepsLines?: boolean
  isPaste?: boolean
}

const SLUG = 'check'
const isComment = ({ name }: Element) => name === 'x-kept' || name === 'x-more'

/** What readers get of a text. `undefined` if publishing would cut a part of it out, hold it back or refuse it. */
async function shownOf(markdown: string): Promise<Outline | undefined> {
  const { comments, doubt } = findComments(markdown)
  if (comments.length > 0 || doubt) return undefined
  // These two are drawn, and would never look like their source.
  const text = markdown.replace(/(?<=`{3})(?:mermaid|math)$/gm, '')
  const { parts } = await renderMarkdown({ markdown: text, title: '', slug: SLUG, search: false })
  const html = parts.map((part) => {
    if (typeof part === 'string') return part
    const attributes = { ...part.attributes, [part.tag === 'a' ? 'href' : 'src']: escapeHtml(part.href) }
    return `<${part.tag}${Object.entries(attributes)
      .map(([name, value]) => ` ${name}="${value}"`)
      .join('')}>`
  })
  return outlineOf(parseHtml(html.join('')).children, footnotePrefix(SLUG))
}

async function isRight(blocks: Element[], texts: string[]): Promise<boolean> {
  const shown = await shownOf(texts.filter((_, i) => !isComment(blocks[i] as Element)).join('\n\n')).catch(
    (error) => (error instanceof TextError ? undefined : Promise.reject(error)),
  )
  return shown !== undefined && isSame(outlineOf(blocks), shown)
}

/** By itself, a footnote's mark needs a note, and a note a mark. */
function withPartners(block: Element): Element[] {
  const numbers = new Set(all(block, 'x-ref').map(({ attribs }) => attribs.n))
  const marked = block.name === 'x-note' ? [h('p', {}, 'Text', h('x-ref', block.attribs)), block] : [block]
  return [...marked, ...[...numbers].map((n) => h('x-note', { n }, h('p', {}, 'Note')))]
}

async function bestForm(block: Element, forms: readonly Form[]): Promise<string | undefined> {
  const blocks = withPartners(block)
  for (const form of forms) {
    const texts = blocks.map((each) => new Writer(each === block ? form : 'bare').block(each))
    if (isComment(block) || (await isRight(blocks, texts))) return texts[blocks.indexOf(block)]
  }
  return undefined
}

/** The text of each block, and those that no form says rightly. Blocks that are right alone may still spoil each other. */
async function written(blocks: Element[]): Promise<{ texts: string[]; wrong: Element[] }> {
  let texts = blocks.map((block) => new Writer('bare').block(block))
  let wrong: Element[] = []
  for (let first = 0; !(await isRight(blocks, texts)); first++) {
    if (first === FORMS.length) return { texts, wrong: blocks.slice(0, 1) }
    ;[texts, wrong] = [[], []]
    for (const block of blocks) {
      const text = await bestForm(block, FORMS.slice(first))
      if (text === undefined) wrong.push(block)
      texts.push(text ?? new Writer('html').block(block))
    }
    if (wrong.length > 0) break
  }
  return { texts, wrong }
}

function refuseDepth(root: ParentNode): void {
  let level = root.children
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > 4 * LIMITS.htmlNesting) throw tooDeep(4 * LIMITS.htmlNesting)
    level = level.flatMap((node) => (isText(node) || !('children' in node) ? [] : node.children))
  }
}

async function attempt(html: string, options: ConvertOptions, withFootnotes: boolean) {
  const { tidy = [], cards = [], keepsLines, isPaste = false } = options
  const notes: Problem[] = []
  const context: Context = { isPaste, note: (problem) => void notes.push(problem) }
  const root = parseHtml(html)
  refuseDepth(root)
  apply(root, [...tidy, ...FORMULAS, ...UNSEEN, ...ADDRESSES, ...DOCUMENTS, ...CODE], context)
  if (withFootnotes) gatherFootnotes(root)
  const source = outlineOf(root.children)
  apply(root, [...cards, ...EMBEDS], context)
  keepTargets(root)
  const blocks = [
    ...h('div', {}, new Blocks({ keepsLines, isPaste }).of(root.children)).children,
  ] as Element[]
  const { texts, wrong } = await written(blocks)
  const lost = missingFrom(source, outlineOf(blocks))
  if (lost.length > 0) notes.push({ kind: 'wordsLost', values: { words: shorten(lost.join(' '), 100) } })
  for (const block of wrong)
    notes.push({
      kind: 'blockDiffers',
      values: { words: shorten(wordsIn(block) || (one(block, 'x-tex')?.attribs.source ?? ''), 60) },
    })
  const blamesFootnotes = wrong.length > 0 && blocks.some((block) => one(block, 'x-ref'))
  return { markdown: texts.map((text) => `${text}\n`).join('\n'), notes, blamesFootnotes }
}

/** What Markdown cannot say stays HTML, and `note` hears of whatever is still lost. */
export async function htmlToMarkdown(
  html: string,
  note: Context['note'],
  options: ConvertOptions = {},
): Promise<string> {
  const first = await attempt(html, options, true)
  // A mark inside HTML is not read as one. The notes then stay where they were, with their ids.
  const { markdown, notes } = first.blamesFootnotes ? await attempt(html, options, false) : first
  for (const problem of notes) note(problem)
  return markdown
}
